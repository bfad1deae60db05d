// Domain warping: bend the plane before looking up the cells, and their contours flow like agate.

#include "lib/cells.glsl"
#include "lib/paint.glsl"

#define SCALE 2.0
#define WARP 2 // 0=none, 1=once, 2=twice

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 p = SCALE * centred(fragCoord, iResolution.xy) + vec2(5.0, 2.0);
#if WARP >= 1
    p += 0.65 * noise(1.3 * p + 0.06 * iTime).xy;
#endif
#if WARP >= 2
    // The second warp looks up noise in the plane that the first has bent.
    p += 0.2 * noise(3.5 * p - 0.08 * iTime).yz + 0.035 * noise(13.0 * p).xy;
#endif
    Cell cell = nearest(p, 0.0);
    float depth = outline(p, cell, 0.0, 0.05), choice = hash(cell.square).z;

    // Bands of uneven width, laid down from the wall inwards.
    vec3 bands = noise(vec2(22.0 * depth, 90.0 * choice)) + 0.5 * noise(vec2(75.0 * depth, 90.0 * choice));
    vec3 colour = palette(0.15 + 0.6 * choice * choice + 0.5 * bands.x);
    colour = mix(colour * colour * 0.55, colour, smoothstep(-0.4, 0.1, bands.y));
    colour = mix(colour, vec3(0.98, 0.96, 0.92), smoothstep(0.1, 0.5, bands.y));
    colour = mix(INK, colour, smoothstep(-0.005, 0.05, depth));
    fragColor = vec4(colour, 1.0);
}
