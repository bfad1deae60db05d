// Columns, swizzles and arrays inside structs are written through variable indices, in a real loop.
struct Cell { float list[3]; mat2 turn; };
void raise(inout float x) { x += 1.; }

void mainImage(out vec4 color, in vec2 at) {
    int zero = min(iFrame, 0);
    Cell cells[2];
    vec3 v;
    float old = 0.;
    for (int i = zero; i < zero + 2; i++) {
        cells[i].list[i + 1] = 2.;
        cells[i].turn[i][1 - i] += 3.;
        raise(v[i]);
        old += v.zy[i]++;
    }
    bool right = cells[0].list[1] == 2. && cells[1].list[2] == 2. && cells[1].turn[1].x == 3.;
    color = right && v == vec3(1, 2, 1) && old == 1. ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
