void mainImage(out vec4 colour, vec2 at) {
    vec2 uv = at / iResolution.xy;
    colour = vec4(uv, sqrt(uv.x - 0.25), 1);
}
