void mainImage(out vec4 colour, vec2 at) {
    vec2 uv = at / iResolution.xy;
    colour = texture(iChannel0, uv) * FADE + vec4(step(abs(at.x - float(iFrame) * STEP - 4.), 1.));
}
