// Draws a few lights over a faded copy of the previous frame. Drag to move them.

const int LIGHTS = 7;

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 p = centred(fragCoord, iResolution.xy);
    if (iMouse.z > 0.0) p -= centred(iMouse.xy, iResolution.xy);

    vec3 colour = 0.97 * texture(iChannel0, fragCoord / iResolution.xy).rgb;
    for (int i = 0; i < LIGHTS; i++) {
        float share = float(i) / float(LIGHTS);
        float phase = 6.2832 * share;
        vec2 light = vec2(1.3 * sin(0.9 * iTime + phase), 0.7 * sin(1.3 * iTime + 2.0 * phase));
        colour += palette(share) * 0.0006 / (dot(p - light, p - light) + 0.0008);
    }
    fragColor = vec4(colour, 1.0);
}
