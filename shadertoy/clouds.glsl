// Clouds from 3D Worley noise that tiles on all three axes, ready to bake into a volume texture.

#include "lib/cells.glsl"
#include "lib/paint.glsl"

#define VIEW 0 // 0=sky, 1=tiles

// Upside down, F1 is a heap of round billows. Every octave fits the unit cube a whole number of
// times, so their sum repeats with it.
float billows(vec3 p, int octaves) {
    float sum = 0.0, strength = 0.6, cells = 4.0;
    for (int octave = 0; octave < octaves; octave++) {
        sum += strength * (0.52 - worley(p * cells, cells).x);
        strength *= 0.48;
        cells = 2.0 * cells + 1.0;
    }
    return sum;
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
#if VIEW == 1
    // One slice, two tiles high, which comes round again after 16 seconds.
    vec3 colour = vec3(0.5 + 1.4 * billows(vec3(2.0 * fragCoord / iResolution.y, iTime / 16.0), 5));
#else
    vec2 view = centred(fragCoord, iResolution.xy);
    vec3 p = vec3(0.85 * vec2(view.x, 1.0) / (view.y + 1.1) + vec2(0.012 * iTime, 0.0), 0.3 + 0.005 * iTime);
    float density = billows(p, 5) + 0.05;

    // The more cloud there is towards the sun, the deeper the shade.
    float shade = billows(p + vec3(0.008, -0.02, 0.0), 3) - 0.25 * density;
    vec3 cloud = mix(vec3(1.0, 0.97, 0.92), vec3(0.56, 0.62, 0.78), smoothstep(-0.1, 0.25, shade));
    vec3 sky = mix(vec3(0.5, 0.72, 0.93), vec3(0.13, 0.36, 0.76), view.y + 0.5);
    vec3 colour = mix(sky, cloud, smoothstep(-0.02, 0.08, density));
    colour = mix(colour, vec3(1.0, 0.9, 0.8), 0.75 * exp(-6.0 * (view.y + 0.5)));
#endif
    fragColor = vec4(colour, 1.0);
}
