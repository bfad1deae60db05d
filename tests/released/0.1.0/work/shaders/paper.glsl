void mainImage(out vec4 colour, vec2 at) {
    vec2 uv = at / iResolution.xy;
    colour = texture(iChannel0, uv * 2.) * 0.75 + texture(iChannel1, uv) * 0.25;
}
