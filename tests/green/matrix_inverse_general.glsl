// inverse is right for full matrices, at run time and as a constant.
const mat4 m = mat4(2, 1, 0, 3, 1, 4, 2, 0, 5, 0, 3, 1, 0, 2, 1, 6);
float error(mat4 d) { return length(d[0]) + length(d[1]) + length(d[2]) + length(d[3]); }

void mainImage(out vec4 color, in vec2 at) {
    float zero = min(iTime, 0.);
    mat4 n = m + zero;
    float worst = max(error(n * inverse(n) - mat4(1)), error(inverse(m) - inverse(n)));
    worst = max(worst, error(mat4(mat3(n) * inverse(mat3(n))) - mat4(1)));
    worst = max(worst, error(mat4(mat2(n) * inverse(mat2(n))) - mat4(1)));
    color = worst < 1e-4 ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
