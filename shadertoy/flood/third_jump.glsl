void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    fragColor = jump(iChannel0, fragCoord, 3 * iFrame + 2);
}
