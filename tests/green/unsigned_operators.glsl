// Unsigned values negate, and shifts take either kind of count.
void mainImage(out vec4 color, in vec2 at) {
    int zero = min(iFrame, 0);
    uint one = uint(zero + 1);
    ivec2 v = ivec2(-8, 8) >> one;
    color = -one == 0xffffffffu && v == ivec2(-4, 4) && (uvec2(one) << ivec2(1, 2)) == uvec2(2, 4) && (7 + zero) % 4 == 3 ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
