float first(float x) {
    float y = x * 2.
    return y;
}

float second(float x) { return (x + 1.; }

float third(float x) { return x * ; }

void mainImage(out vec4 color, in vec2 at) {
    color = vec4(first(1.), second(2.), third(3.), 1);
}
