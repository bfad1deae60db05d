// Inputs that are read and then never used, beside one that is.

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    bool isOdd = (iFrame & 1) == 1;
    vec4 today = iDate;
    fragColor = vec4(fragCoord / iResolution.xy, 0.5, 1.0);
}
