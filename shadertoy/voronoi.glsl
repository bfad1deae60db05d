// Animated cellular noise, drawn three ways and with three metrics.
//
// Every square of a grid holds one seed, and a pixel belongs to the nearest seed. F1 is the
// distance to that seed and F2 the distance to the runner-up. This file has no includes, so it
// can be pasted into the site as it is.

#define SCALE 6.0     // cells from the bottom of the frame to the top
#define ANIMATE 1     // 0=still, 1=moving
#define MODE 0        // 0=fill, 1=edges, 2=borders
#define DIST_METRIC 0 // 0=euclidean, 1=manhattan, 2=chebyshev

const float TAU = 6.2831853;
const vec3 INK = vec3(0.03, 0.03, 0.08);

// Three numbers in 0..1 for a square. Integer arithmetic gives the same ones on every device.
vec3 hash(vec2 square) {
    uvec2 q = uvec2(ivec2(square));
    uvec3 h = uvec3(q.x * 0x9e3779b1u ^ q.y * 0x7f4a7c15u) + uvec3(0x1b873593u, 0x52dce729u, 0xe6546b64u);
    h = (h ^ h >> 16) * 0x85ebca6bu;
    h = (h ^ h >> 13) * 0xc2b2ae35u;
    return vec3(h >> 8) / 16777216.0;
}

// Where a square's seed is. It never leaves its square, which keeps the search small.
vec2 seed(vec2 square) {
    vec3 random = hash(square);
    vec2 phase = TAU * random.xy;
#if ANIMATE
    phase += iTime * (0.4 + 0.6 * random.yx);
#endif
    return square + 0.5 + 0.4 * sin(phase);
}

float metric(vec2 v) {
#if DIST_METRIC == 1 && MODE != 2
    return 0.75 * (abs(v.x) + abs(v.y));
#elif DIST_METRIC == 2 && MODE != 2
    return 1.1 * max(abs(v.x), abs(v.y));
#else
    return length(v); // The exact borders below hold for this metric only.
#endif
}

struct Cell {
    vec2 square; // the square of the nearest seed
    float f1, f2;
};

Cell nearest(vec2 p) {
    Cell cell = Cell(vec2(0.0), 9.0, 9.0);
    for (int y = -2; y <= 2; y++)
    for (int x = -2; x <= 2; x++) {
        vec2 square = floor(p) + vec2(x, y);
        float d = metric(seed(square) - p);
        if (d < cell.f1) cell = Cell(square, d, cell.f1);
        else cell.f2 = min(cell.f2, d);
    }
    return cell;
}

// The true distance to the cell's outline: each side lies halfway between two seeds.
float border(vec2 p, vec2 square) {
    vec2 own = seed(square);
    float d = 9.0;
    for (int y = -2; y <= 2; y++)
    for (int x = -2; x <= 2; x++) {
        if (x == 0 && y == 0) continue;
        vec2 other = seed(square + vec2(x, y));
        d = min(d, dot(0.5 * (own + other) - p, normalize(other - own)));
    }
    return d;
}

// Deep blue through teal and gold to coral, as t goes from 0 to 1.
vec3 palette(float t) {
    vec3 colour = mix(vec3(0.16, 0.22, 0.62), vec3(0.05, 0.68, 0.72), smoothstep(0.0, 0.35, t));
    colour = mix(colour, vec3(1.0, 0.8, 0.36), smoothstep(0.42, 0.62, t));
    return mix(colour, vec3(0.95, 0.26, 0.36), smoothstep(0.62, 1.0, t));
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    float pixel = SCALE / iResolution.y;
    vec2 p = (fragCoord - 0.5 * iResolution.xy) * pixel;
    Cell cell = nearest(p);

    // Hue drifts across the frame, and each cell strays a little from it.
    float drift = dot(cell.square + 0.5, vec2(0.5, 0.25)) / SCALE;
    vec3 tint = palette(0.5 + drift + 0.5 * (hash(cell.square).z - 0.5));

#if MODE == 0
    // Lit from the seed, so the shading shows the metric's "circles".
    vec3 colour = mix(tint * tint * 0.3, tint * 1.1, exp(-2.6 * cell.f1 * cell.f1));
    colour = mix(colour, vec3(1.0), 0.3 * exp(-7.0 * cell.f1));
    colour = mix(INK, colour, smoothstep(-pixel, 3.0 * pixel, cell.f2 - cell.f1));
#elif MODE == 1
    // F2 - F1 is zero on the outline. It is cheap, but no distance: the lines swell and thin.
    float gap = cell.f2 - cell.f1;
    vec3 colour = INK + tint * (0.08 + 0.9 * exp(-7.0 * gap)) + 0.7 * exp(-gap / (0.015 + pixel));
#else
    // A true distance gives lines of one width, and evenly spaced contours inside them.
    float d = border(p, cell.square);
    vec3 colour = tint * (0.62 + 0.9 * d + 0.07 * cos(TAU * 12.0 * d));
    colour = mix(INK, colour, smoothstep(-pixel, pixel, d - 0.025));
#endif

    colour = mix(vec3(1.0), colour, smoothstep(-pixel, pixel, cell.f1 - 0.025));
    fragColor = vec4(colour, 1.0);
}
