// Voronoise: squares, cells and smooth noise are one pattern with two dials.
//
// Every seed has a random value, and a pixel takes their weighted mean. Jitter moves the seeds off
// the grid. Blur decides whether the nearest seed takes all the weight or shares it.

#include "lib/cells.glsl"
#include "lib/paint.glsl"

#define SCALE 11.0
#define PATTERN 0 // 0=chart, 1=squares, 2=cells, 3=noise, 4=voronoise

float voronoise(vec2 p, float jitter, float blur) {
    float sum = 0.0, total = 0.0, falloff = 3.0 * exp2(7.0 * (1.0 - blur)), least = 99.0;
    for (int y = -2; y <= 2; y++)
    for (int x = -2; x <= 2; x++) {
        vec2 square = floor(p) + vec2(x, y);
        vec3 random = hash(square);
        vec2 to = square + 0.5 + jitter * (random.xy - 0.5) - p;

        // Weights are relative to the nearest seed so far, or a steep falloff would underflow.
        float squared = dot(to, to), closer = min(least, squared);
        float old = exp(falloff * (closer - least)), weight = exp(falloff * (closer - squared));
        sum = sum * old + weight * (0.5 + 0.5 * sin(TAU * random.z + 0.5 * iTime));
        total = total * old + weight;
        least = closer;
    }
    return sum / total;
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
#if PATTERN == 0
    // Jitter grows to the right, and blur upwards.
    vec2 dials = smoothstep(0.05, 0.9, fragCoord / iResolution.xy);
#elif PATTERN == 1
    vec2 dials = vec2(0.0, 0.0);
#elif PATTERN == 2
    vec2 dials = vec2(1.0, 0.0);
#elif PATTERN == 3
    vec2 dials = vec2(0.0, 1.0);
#elif PATTERN == 4
    vec2 dials = vec2(1.0, 1.0);
#endif
    vec2 p = SCALE * centred(fragCoord, iResolution.xy);
    float value = voronoise(p, dials.x, dials.y);

    // Seen as a height map at dusk, lit from the top left.
    float slope = voronoise(p + vec2(0.03, -0.03), dials.x, dials.y) - value;
    vec3 colour = mix(vec3(0.1, 0.09, 0.3), vec3(0.75, 0.25, 0.5), smoothstep(0.0, 0.6, value));
    colour = mix(colour, vec3(1.0, 0.8, 0.5), smoothstep(0.45, 1.05, value));
    fragColor = vec4(colour * (1.0 + 0.25 * tanh(20.0 * slope)), 1.0);
}
