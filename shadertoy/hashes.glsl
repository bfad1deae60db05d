// Jitter, from a plain grid on the left to living tissue on the right, with three kinds of hash.

#include "lib/cells.glsl"
#include "lib/paint.glsl"

#define SCALE 9.0
#define HASH 1 // 0=sine, 1=integer, 2=texture

vec3 random(vec2 square) {
#if HASH == 0
    // The shortest to write. It magnifies rounding, so each device draws its own picture.
    return fract(sin(square.x * vec3(71.3, 157.9, 233.1) + square.y * vec3(191.7, 43.1, 109.3) + 1.0) * 27183.1);
#elif HASH == 1
    return hash(square);
#else
    // One fetch from a texture of noise, which repeats after 256 squares.
    return texelFetch(iChannel0, ivec2(square) & 255, 0).rgb;
#endif
}

vec2 jittered(vec2 square) {
    float jitter = smoothstep(-0.8, 0.5, square.x / SCALE + 0.15 * sin(0.6 * iTime));
    return square + 0.5 + jitter * (random(square).xy - 0.5);
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    float pixel = SCALE / iResolution.y;
    vec2 p = SCALE * centred(fragCoord, iResolution.xy);

    // Keep the two nearest seeds: the nearest border lies between them, or close to it.
    vec2 square, first = vec2(1e3), second = first;
    for (int y = -2; y <= 2; y++)
    for (int x = -2; x <= 2; x++) {
        vec2 here = floor(p) + vec2(x, y), to = jittered(here) - p;
        if (length(to) < length(first)) {
            second = first;
            first = to;
            square = here;
        } else if (length(to) < length(second)) {
            second = to;
        }
    }
    float border = dot(0.5 * (first + second), normalize(second - first));

    const vec3 PAPER = vec3(0.97, 0.94, 0.87);
    vec3 tint = palette(0.5 + 0.5 * square.x / SCALE + 0.4 * (random(square).z - 0.5));
    vec3 colour = mix(tint, PAPER, 0.3 * exp(-5.0 * dot(first, first)));
    colour = mix(colour, PAPER, fill(border - 0.025, pixel));
    fragColor = vec4(mix(colour, 0.3 * tint, fill(length(first) - 0.055, pixel)), 1.0);
}
