// Structs, arrays and matrices compare whole.
struct Pair { vec2 a; int b[2]; };

void mainImage(out vec4 color, in vec2 at) {
    int zero = min(iFrame, 0);
    Pair p = Pair(vec2(1, 2), int[](3, zero)), q = p;
    q.b[1]++;
    color = p == p && p != q && p.b != q.b && mat2(zero + 1) == mat2(1) && mat2(zero) != mat2(1) ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
