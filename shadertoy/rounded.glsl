// Rounded borders: a soft minimum of a cell's sides turns polygons into drops of glass.

#include "lib/cells.glsl"
#include "lib/paint.glsl"

#define SCALE 4.5
#define CORNERS 1 // 0=sharp, 1=rounded, 2=pebbles

#if CORNERS == 0
const float SOFTNESS = 0.01;
#elif CORNERS == 1
const float SOFTNESS = 0.07;
#else
const float SOFTNESS = 0.13;
#endif

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    float pixel = SCALE / iResolution.y, time = 0.5 * iTime;
    vec2 p = SCALE * centred(fragCoord, iResolution.xy);
    Cell cell = nearest(p, time);
    float d = outline(p, cell, time, SOFTNESS) - 0.02;

    // The distance doubles as a height, steep at the rim and level in the middle.
    vec2 inwards = vec2(outline(p + vec2(0.01, 0.0), cell, time, SOFTNESS),
                        outline(p + vec2(0.0, 0.01), cell, time, SOFTNESS)) - 0.02 - d;
    float rim = exp(-7.0 * max(d, 0.0));
    vec3 normal = normalize(vec3(-inwards * 220.0 * rim, 1.0));

    // Light enters at the top left, and gathers on the far side.
    vec3 light = normalize(vec3(-0.6, 0.7, 0.45));
    vec3 tint = palette(0.5 + 0.3 * (cell.square.x - cell.square.y) / SCALE + 0.6 * (hash(cell.square).z - 0.5));
    vec3 glass = tint * (0.85 - 0.55 * dot(normal.xy, light.xy)) * mix(vec3(1.0), 0.6 * tint, rim * rim);
    glass += 0.8 * glint(normal, light, 70.0) + 0.1 * glint(normal, light, 6.0);

    vec3 table = INK + 0.2 * tint * exp(22.0 * min(d + 0.02, 0.0));
    fragColor = vec4(mix(glass, table, fill(d, pixel)), 1.0);
}
