float odd(float x);
float even(float x) { return odd(x - 1.); }
float odd(float x) { return even(x - 1.); }

void mainImage(out vec4 color, in vec2 at) {
    color.x = even(4.);
}
