// Draws what the flood found: ripples around each seed, and a line where neighbours disagree.

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec4 own = known(iChannel0, fragCoord);
    float d = distance(own.xy, fragCoord) / iResolution.y, border = 9.0;
    for (int i = 0; i < 4; i++) {
        vec2 other = known(iChannel0, fragCoord + 4.0 * vec2(i & 1, i >> 1) - 2.0).xy;
        if (other == own.xy) continue;
        border = min(border, abs(dot(0.5 * (own.xy + other) - fragCoord, normalize(other - own.xy))));
    }

    vec3 colour = palette(own.z) * (0.35 + 0.8 * exp(-7.0 * d)) * (0.93 + 0.07 * cos(220.0 * d - 3.0 * iTime));
    colour = mix(colour, INK, fill(border - 0.7, 0.8));
    colour = mix(colour, vec3(1.0), fill(d - 0.006, 1.0 / iResolution.y));
    fragColor = vec4(mix(INK, colour, own.w), 1.0);
}
