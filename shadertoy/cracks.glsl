// Layered cracks: wide ones split the ground into plates, and finer ones split each plate.

#include "lib/cells.glsl"
#include "lib/paint.glsl"

#define SCALE 2.6
#define GROUND 0 // 0=lava, 1=mud

// 0 at the bottom of the widest cracks, and 1 on top of a plate.
float crust(vec2 p) {
    float height = 1.0, width = 0.2, depth = 1.0;
    for (int layer = 0; layer < 3; layer++) {
        vec3 rough = noise(2.5 * p) + 0.35 * noise(8.0 * p);
        Cell cell = nearest(p + 0.13 * rough.xy, 0.0);
        float wall = min((cell.f2 - cell.f1) / (width * (1.0 + 0.9 * rough.z)), 1.0);
        height *= 1.0 - depth * (1.0 - wall) * (1.0 - wall);

        // Each plate has a pattern of its own, so a fine crack ends where it meets a wider one.
        p = 2.3 * p + 40.0 * hash(cell.square).xy;
        width *= 0.8;
        depth *= 0.5;
    }
    return height;
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 view = centred(fragCoord, iResolution.xy);
    vec2 p = SCALE * view / (1.0 - 0.55 * view.y) + vec2(0.0, 0.05 * iTime); // a tilted plane
    float height = crust(p);
    float lit = tanh(4.0 * (height - crust(p + vec2(-0.008, 0.01))));
    vec3 mottle = noise(3.0 * p) + 0.5 * noise(25.0 * p) + 0.5 * noise(70.0 * p);

#if GROUND == 0
    float pulse = 1.15 + 0.9 * noise(0.9 * p + 0.3 * iTime).x;
    vec3 colour = vec3(0.11, 0.095, 0.11) * (1.0 + 0.6 * mottle.x + 0.8 * lit) * height;
    colour += ember(pulse * (1.05 - height));
#else
    vec3 clay = mix(vec3(0.76, 0.55, 0.36), vec3(0.88, 0.74, 0.55), 0.5 + 0.7 * mottle.x + view.y);
    vec3 colour = mix(vec3(0.1, 0.05, 0.04), clay * (1.0 + 0.22 * lit), smoothstep(0.2, 1.0, height));
#endif
    fragColor = vec4(colour * (1.0 - 0.35 * dot(view, view)), 1.0);
}
