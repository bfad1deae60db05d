// Named constants, a struct, loops, and variables that share their names across functions.

const float SCALE = 6.0;
const vec3 INK = vec3(0.1, 0.1, 0.2);

struct Nearest {
    float d1;
    vec2 cell;
};

vec2 hash2(vec2 p) {
    p = vec2(dot(p, vec2(17.3, 91.7)), dot(p, vec2(53.1, 29.9)));
    return fract(sin(p) * 4096.5);
}

float unused(float x) {
    return x * x;
}

Nearest search(vec2 p) {
    Nearest nearest = Nearest(8.0, vec2(0.0));
    for (int j = -1; j <= 1; j++) {
        for (int i = -1; i <= 1; i++) {
            vec2 cell = floor(p) + vec2(i, j);
            float d = distance(p, cell + 0.5 + 0.5 * sin(iTime + 6.0 * hash2(cell)));
            if (d >= nearest.d1) continue;
            nearest = Nearest(d, cell);
        }
    }
    return nearest;
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 p = SCALE * fragCoord / iResolution.y;
    Nearest nearest = search(p);
    vec3 colour = vec3(hash2(nearest.cell), 0.7);
    colour *= 1.0 - 0.5 * nearest.d1;
    fragColor = vec4(nearest.d1 < 0.05 ? INK : colour, 1.0);
}
