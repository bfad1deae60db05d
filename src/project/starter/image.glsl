// Shows Buffer A, with its bright values squeezed into the screen's range.

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec3 light = texture(iChannel0, fragCoord / iResolution.xy).rgb;
    fragColor = vec4(1.0 - exp(-light), 1.0);
}
