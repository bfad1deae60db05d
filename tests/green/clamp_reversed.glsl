// clamp with reversed bounds is min(max(x, low), high), and tanh of a large value is 1.
void mainImage(out vec4 color, in vec2 at) {
    float zero = min(iTime, 0.);
    color = clamp(zero + .5, 1., 0.) == 0. && clamp(int(zero), 5, 3) == 3 && abs(tanh(zero + 200.) - 1.) < 1e-6 && abs(tanh(vec2(zero - 1e9)).y + 1.) < 1e-6 ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
