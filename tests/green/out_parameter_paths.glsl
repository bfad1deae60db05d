// An out parameter is zero on a path that returns before assigning it.
void maybe(bool skip, out float x) { if (skip) return; x = 2.; }

void mainImage(out vec4 color, in vec2 at) {
    float x = 5.;
    maybe(at.x > 0., x);
    color = x == 0. ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
