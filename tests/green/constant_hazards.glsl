// What WGSL refuses in a constant expression is legal in GLSL.
void mainImage(out vec4 color, in vec2 at) {
    int zero = min(iFrame, 0);
    float x, far = (x = 1.) / 0., farther = (x, 1e38) * 1e38;
    int unused = zero / 0 + (zero << 40);
    if (zero > 0) x = float(unused);
    color = far > 1e38 && farther > 1e38 && x == 1. ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
