// A struct may be declared in a block, without a name, or as an array.
struct Cell { float v; };
Cell[2] pair(Cell, Cell[1]) { return Cell[](Cell(1.), Cell(2.)); }

void mainImage(out vec4 color, in vec2 at) {
    struct { int n; } counter;
    Cell[2] cells = pair(Cell(0.), Cell[1](Cell(0.)));
    { struct Cell { int k; }; Cell inner = Cell(4); counter.n = inner.k; }
    color = counter.n == 4 && cells[1].v == 2. ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
