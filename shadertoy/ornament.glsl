// Decorated borders. Each side of a cell gets coordinates of its own, across it and along it, and
// any pattern can then follow the outline.

#include "lib/cells.glsl"
#include "lib/paint.glsl"

#define SCALE 2.6
#define TRIM 0 // 0=pearls, 1=stitches, 2=lace

// x: the distance to the nearest side. y: the place along it. Both cells agree on y up to its sign.
vec2 sideCoordinates(vec2 p, Cell cell, float time) {
    vec2 best = vec2(9.0);
    for (int y = -2; y <= 2; y++)
    for (int x = -2; x <= 2; x++) {
        if (x == 0 && y == 0) continue;
        vec2 other = seed(cell.square + vec2(x, y), time);
        vec2 across = normalize(other - cell.centre), to = 0.5 * (cell.centre + other) - p;
        vec2 place = vec2(dot(to, across), dot(to, vec2(-across.y, across.x)));
        if (place.x < best.x) best = place;
    }
    return best;
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    float pixel = SCALE / iResolution.y, time = 0.2 * iTime;
    vec2 p = SCALE * centred(fragCoord, iResolution.xy) + vec2(3.0, 1.0);
    Cell cell = nearest(p, time);
    vec2 side = sideCoordinates(p, cell, time);
    vec2 repeat = vec2(side.x, mod(side.y + 0.04, 0.08) - 0.04); // from the middle of one motif
    vec2 spoke = p - cell.centre;
    float angle = atan(spoke.y, spoke.x), choice = hash(cell.square).z;

#if TRIM == 0
    // Enamel over an engraved sunburst, between gold wires that hold a row of pearls.
    const vec3 GOLD = vec3(0.95, 0.74, 0.36);
    vec3 colour = palette(0.4 * choice) * (0.25 + 1.7 * side.x + 0.06 * sin(36.0 * angle + 5.0 * cos(30.0 * cell.f1)));
    colour = mix(colour, 0.22 * GOLD, fill(side.x - 0.05, pixel));
    colour = mix(colour, GOLD * (0.85 + 0.2 * sin(3.0 * angle)), fill(abs(side.x - 0.052) - 0.009, pixel));
    colour = mix(colour, GOLD, 0.7 * fill(abs(side.x - 0.09) - 0.002, pixel));
    vec3 pearl = vec3(1.0, 0.97, 0.92) * (1.05 - 500.0 * dot(repeat, repeat));
    colour = mix(colour, pearl, fill(length(repeat) - 0.033, pixel));
#elif TRIM == 1
    // Padded patches of striped cloth, sewn together.
    float stripes = sin(70.0 * dot(spoke, vec2(cos(40.0 * choice), sin(40.0 * choice))));
    vec3 colour = palette(choice) * (0.9 + 0.06 * stripes) * (1.0 - 0.75 * exp(-22.0 * side.x));
    float thread = length(vec2(side.x - 0.075, max(abs(repeat.y) - 0.018, 0.0)));
    thread = min(thread, length(vec2(max(side.x - 0.028, 0.0), repeat.y)));
    colour *= 1.0 - 0.5 * exp(-70.0 * thread);
    colour = mix(colour, vec3(0.98, 0.95, 0.86), fill(thread - 0.006, pixel));
#else
    // Scallops along every side, and a flower on a web in the middle.
    float thread = min(side.x - 0.008, abs(length(repeat - vec2(0.025, 0.0)) - 0.04));
    float flower = abs(cell.f1 - 0.07 - 0.07 * abs(sin(4.0 * angle)));
    float web = max(cell.f1 * abs(sin(8.0 * angle)) / 8.0, 0.14 - cell.f1);
    float inside = min(min(flower, cell.f1 - 0.03), min(web + 0.002, abs(side.x - 0.1)));
    thread = min(thread, max(inside, 0.1 - side.x));
    vec3 colour = mix(vec3(0.3, 0.04, 0.14) * (0.6 + choice), vec3(0.98, 0.94, 0.88), fill(thread - 0.004, pixel));
#endif
    fragColor = vec4(colour, 1.0);
}
