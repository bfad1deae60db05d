// An operand that only names a variable is read after the effects of the operands to its right.
float raise(inout float x) { x += 1.; return 0.; }
float first(float x, float y) { return x; }

void mainImage(out vec4 color, in vec2 at) {
    float a = 1. + min(iTime, 0.);
    vec2 v = vec2(a);
    float sum = a + raise(a);
    float argument = first(a, a++);
    float component = vec2(v.x, raise(v.x)).x;
    float computed = (a += 0.) + raise(a);
    color = sum == 2. && argument == 3. && component == 2. && computed == 3. ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
