void mainImage(out vec4 colour, vec2 at) {
    vec2 uv = at / iResolution.xy;
    colour = textureLod(iChannel0, uv + 0.5, 1.);
}
