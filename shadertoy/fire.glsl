// Fire from octaves of 3D cellular noise. The third axis is time, so the flames churn as they rise.

#include "lib/cells.glsl"
#include "lib/paint.glsl"

#define OCTAVES 4
#define FUEL 0 // 0=wood, 1=gas

// Each octave is finer, fainter and faster than the last, and is pushed aside by it.
float turbulence(vec2 p) {
    float sum = 0.0, strength = 0.55;
    for (int octave = 0; octave < OCTAVES; octave++) {
        p.y -= 0.55 * iTime;
        float f1 = worley(vec3(p, 0.5 * iTime + 7.3 * float(octave))).x;
        sum += strength * f1;
        p = 2.0 * p + vec2(1.1, 0.5) * f1;
        strength *= 0.52;
    }
    return sum;
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 p = centred(fragCoord, iResolution.xy) + vec2(0.0, 0.5);
    vec2 sway = 0.25 * p.y * noise(3.0 * p - vec2(0.0, 1.5 * iTime)).xy;

    // F1 peaks in thin sheets between the cells: stretched upwards, those are the tongues.
    float tongues = turbulence((p + sway) * vec2(5.0, 2.0));
    float heat = 1.8 * tongues - 0.02 - 1.2 * p.y - 0.6 * p.x * p.x;
    vec3 colour = ember(heat) + ember(0.16 * exp(-2.5 * dot(p, p)));

    // One cell in five of a rising layer holds a spark.
    vec2 q = (p + 0.6 * sway) * vec2(14.0, 6.0) - vec2(0.0, 3.5 * iTime);
    Cell spark = nearest(q, 3.0 * iTime);
    colour += ember(step(0.8, hash(spark.square).z) * (1.8 - p.y) * exp(-22.0 * spark.f1));

#if FUEL == 1
    colour = colour.bgr;
#endif
    fragColor = vec4(colour + 0.3 * INK, 1.0);
}
