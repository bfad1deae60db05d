// Hashes and cellular noise, shared by the gallery.

const float TAU = 6.2831853;

// Three numbers in 0..1 for a point of the whole-number lattice, the same on every device.
vec3 hash(vec3 lattice) {
    uvec3 q = uvec3(ivec3(lattice));
    uint mixed = q.x * 0x9e3779b1u ^ q.y * 0x7f4a7c15u ^ q.z * 0x2c1b3c6du;
    uvec3 h = mixed + uvec3(0x1b873593u, 0x52dce729u, 0xe6546b64u);
    h = (h ^ h >> 16) * 0x85ebca6bu;
    h = (h ^ h >> 13) * 0xc2b2ae35u;
    return vec3(h >> 8) / 16777216.0;
}

vec3 hash(vec2 lattice) {
    return hash(vec3(lattice, 0.0));
}

// Three smooth, unrelated noises in -0.5..0.5.
vec3 noise(vec2 p) {
    vec2 corner = floor(p), t = smoothstep(0.0, 1.0, p - corner);
    vec3 below = mix(hash(corner), hash(corner + vec2(1, 0)), t.x);
    vec3 above = mix(hash(corner + vec2(0, 1)), hash(corner + vec2(1, 1)), t.x);
    return mix(below, above, t.y) - 0.5;
}

// Each square of the grid has one seed, which wanders inside it as time passes.
vec2 seed(vec2 square, float time) {
    vec2 random = hash(square).xy;
    return square + 0.5 + 0.36 * sin(TAU * random + time * (0.4 + 0.6 * random.yx));
}

struct Cell {
    vec2 square; // the square of the nearest seed: the cell's name
    vec2 centre; // that seed
    float f1;    // the distance to it
    float f2;    // the distance to the runner-up
};

Cell nearest(vec2 p, float time) {
    Cell cell = Cell(p, p, 9.0, 9.0);
    for (int y = -1; y <= 1; y++)
    for (int x = -1; x <= 1; x++) {
        vec2 square = floor(p) + vec2(x, y), centre = seed(square, time);
        float d = distance(centre, p);
        if (d < cell.f1) cell = Cell(square, centre, d, cell.f1);
        else cell.f2 = min(cell.f2, d);
    }
    return cell;
}

// The distance from p to the cell's outline, whose sides lie halfway to the other seeds. Taking a
// soft minimum of the sides rounds the corners: the greater the softness, the rounder.
float outline(vec2 p, Cell cell, float time, float softness) {
    float hard = 9.0, sum = 0.0;
    for (int y = -2; y <= 2; y++)
    for (int x = -2; x <= 2; x++) {
        if (x == 0 && y == 0) continue;
        vec2 other = seed(cell.square + vec2(x, y), time);
        float side = dot(0.5 * (cell.centre + other) - p, normalize(other - cell.centre));
        hard = min(hard, side);
        if (softness > 0.0) sum += exp(-side / softness);
    }
    return softness > 0.0 ? -softness * log(sum) : hard;
}

// F1 and F2 in space. Cubes `period` apart have the same seed, so the noise tiles.
vec2 worley(vec3 p, float period) {
    vec3 home = floor(p);
    vec2 f = vec2(9.0);
    for (int z = -1; z <= 1; z++)
    for (int y = -1; y <= 1; y++)
    for (int x = -1; x <= 1; x++) {
        vec3 cube = vec3(x, y, z);
        // The half keeps the division inside mod away from whole numbers, where devices differ.
        vec3 to = cube + hash(mod(home + cube + 0.5, period)) - (p - home);
        float squared = dot(to, to);
        f = vec2(min(f.x, squared), clamp(squared, f.x, f.y));
    }
    return sqrt(f);
}

vec2 worley(vec3 p) {
    return worley(p, 1024.0);
}
