// A compound assignment reads its target last, and evaluates its index once.
float total = 1.;
float bump() { total += 10.; return 100.; }

void mainImage(out vec4 color, in vec2 at) {
    int zero = min(iFrame, 0);
    total += bump();
    int i = zero, counts[2];
    counts[i++] += 5;
    vec3 v = vec3(1, 2, 3);
    v.zx[i] = 7.;
    color = total == 111. && i == 1 && counts[0] == 5 && v == vec3(7, 2, 3) ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
