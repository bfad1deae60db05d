void mainImage(out vec4 colour, vec2 at) {
    vec2 uv = at / iResolution.xy;
    colour = vec4(texture(iChannel0, uv).rg, uv.y, 1);
}
