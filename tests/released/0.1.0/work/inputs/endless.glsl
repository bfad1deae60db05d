void mainImage(out vec4 colour, vec2 at) {
    vec2 uv = at / iResolution.xy;
    while (iTime >= 0.) colour.x += 1.;
}
