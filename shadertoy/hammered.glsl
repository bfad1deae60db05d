// Bump lighting: cells as a height map, whose slope tilts the normal. Drag to move the lamp.

#include "lib/cells.glsl"
#include "lib/paint.glsl"

#define SCALE 7.0
#define SURFACE 0 // 0=copper, 1=scales

const mat2 TURN = mat2(0.8, 0.6, -0.6, 0.8); // hides the rows of the grid

float height(vec2 p) {
    Cell cell = nearest(TURN * p, 0.0);
#if SURFACE == 0
    // F1 squared is a bowl around each seed: one blow of the hammer. The ridges are worn smooth.
    float wear = max(0.12 - (cell.f2 * cell.f2 - cell.f1 * cell.f1), 0.0);
    return 0.22 * (cell.f1 * cell.f1 - wear * wear / 0.48) + 0.0008 * noise(p * vec2(3.0, 20.0)).x;
#else
    // F2 - F1 is zero in the grooves.
    return 0.13 * (1.0 - exp(-5.0 * (cell.f2 - cell.f1))) - 0.2 * cell.f1 * cell.f1;
#endif
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 p = SCALE * centred(fragCoord, iResolution.xy);
    vec2 nudge = vec2(SCALE / iResolution.y, 0.0);
    float here = height(p);
    vec3 normal = normalize(vec3(here - height(p + nudge), here - height(p + nudge.yx), nudge.x));

    vec2 lamp = 0.3 * vec2(-cos(0.5 * iTime), 0.5 * cos(0.7 * iTime));
    if (iMouse.z > 0.0) lamp = centred(iMouse.xy, iResolution.xy);
    vec3 light = normalize(vec3(SCALE * lamp - p, 0.7 * SCALE));
    const vec3 WINDOW = vec3(0.75, -0.45, 0.48);

#if SURFACE == 0
    vec3 base = vec3(0.95, 0.42, 0.2);
#else
    vec3 base = palette(0.15 + 0.35 * hash(nearest(TURN * p, 0.0).square).z) * vec3(0.4, 0.8, 0.5);
    base *= smoothstep(-0.08, 0.1, here);
#endif
    vec3 colour = base * (0.12 * max(dot(normal, light), 0.0) + 1.1 * glint(normal, light, 18.0));
    colour += (base + 0.5) * glint(normal, light, 140.0) + vec3(0.05, 0.12, 0.2) * glint(normal, WINDOW, 40.0);
    fragColor = vec4(pow(1.0 - exp(-1.3 * colour), vec3(0.8)), 1.0);
}
