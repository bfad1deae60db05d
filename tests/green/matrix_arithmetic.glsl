// A matrix mixes with scalars, changes size, and is negated and stepped.
void mainImage(out vec4 color, in vec2 at) {
    float zero = min(iTime, 0.);
    mat2 m = mat2(2, 4, 6, 8) + zero;
    mat3 grown = mat3(m);
    mat2x3 cut = mat2x3(grown);
    mat2 n = -m / 2. - 1.;
    n++;
    color = n == mat2(-1, -2, -3, -4) && 8. / m == mat2(4, 2, 8. / m[1].x, 1) && grown[2] == vec3(0, 0, 1) && cut[1] == vec3(6, 8, 0) && vec3(m) == vec3(2, 4, 6) && vec3(1) * cut == vec2(6, 14) ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
