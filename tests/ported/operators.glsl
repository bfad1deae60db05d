// Constructors, operators and loops that Godot's language lacks, and names that the hosts keep.
#define PI 3.14159265
float Hash(uint x) { x ^= x >> 15; return float(x * 0x9e3779b1u >> 24) / 255.0; }

void mainImage(out vec4 COLOR, in vec2 UV) {
    vec2 p = UV / iResolution.y * mat2(cos(0.4 + vec4(0, 3, 1, 0) * PI / 2.0));
    mat2 m = -mat2(p, 1, 2) / 4.0 + 0.5;
    float light = 0.0, shade;
    for (int i = 0, j = 3; i < j; i++, j--) {
        if (i == 1) continue;
        light += (shade = m[i][j & 1]) * 0.5 - -shade * 0.25;
    }
    vec3 c = vec3(light, Hash(uint(UV.x / 16.0)), reflect(p, vec2(0.6, 0.8)));
    switch (int(UV.y) / 24) {
        case 0: c[int(UV.x) / 64] = 1.0;
        case 1: c.b = p.x > 0.5 ^^ p.y > 0.5 ? 0.0 : p.x > 0.2 ? 0.5 : 1.0; break;
    }
    COLOR = vec4(c, 1);
}
