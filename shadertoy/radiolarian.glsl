// A ray-marched cellular surface: a sphere, carved by 3D cells, around a glowing core.

#include "lib/cells.glsl"
#include "lib/paint.glsl"

#define SHELL 0 // 0=lattice, 1=plates

const float RADIUS = 1.0, BOUND = 1.12, CORE = 0.55;

// The distance along the sphere to the nearest wall. Seeds close to the sphere are pressed onto it,
// so that every wall stands upright.
float wallDistance(vec3 direction) {
    const float CELLS = 4.2; // in the radius
    vec3 first = -direction, second = first;
    for (int z = -1; z <= 1; z++)
    for (int y = -1; y <= 1; y++)
    for (int x = -1; x <= 1; x++) {
        vec3 cube = floor(CELLS * direction) + vec3(x, y, z), point = cube + 0.2 + 0.6 * hash(cube);
        if (abs(length(point) - CELLS) > 0.5) continue;
        point = normalize(point);
        if (dot(point - first, direction) > 0.0) {
            second = first;
            first = point;
        } else if (dot(point - second, direction) > 0.0) {
            second = point;
        }
    }
    return dot(normalize(first - second), direction);
}

// Roughly the distance to the shell.
float shell(vec3 p) {
    float wall = wallDistance(normalize(p)), skin = length(p) - RADIUS;
#if SHELL == 0
    return length(vec2(wall, 0.8 * skin)) - 0.02; // a rod along every wall
#else
    return length(vec2(max(0.04 - wall, 0.0), skin)) - 0.026; // all but the walls
#endif
}

// From the camera's axes to the shell's: from above, and circling.
vec3 turned(vec3 v) {
    v.yz = mat2(0.8, -0.6, 0.6, 0.8) * v.yz;
    float c = cos(0.8 + 0.2 * iTime), s = sin(0.8 + 0.2 * iTime);
    return vec3(c * v.x + s * v.z, v.y, c * v.z - s * v.x);
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec3 eye = turned(vec3(0.0, 0.0, 3.4)), light = turned(vec3(-0.55, 0.65, 0.52));
    vec3 ray = turned(normalize(vec3(centred(fragCoord, iResolution.xy), -1.42)));

    // The ray comes closest to the centre after `middle`, and misses it by `miss`.
    float middle = -dot(eye, ray), miss = length(eye + middle * ray);
    vec3 glow = ember(1.3 * exp(-miss * miss / (CORE * CORE)));
    vec3 colour = INK + vec3(0.02, 0.16, 0.24) * exp(-0.7 * miss * miss);

    // March only inside the bounding sphere.
    float chord = sqrt(max(BOUND * BOUND - miss * miss, 0.0)), t = middle - chord, d = 1.0;
    for (int i = 0; i < 48 && t < middle + chord; i++) {
        d = shell(eye + t * ray);
        if (d < 0.002) break;
        t += 0.85 * d;
    }
    if (d < 0.01 && t < middle + chord) {
        vec3 p = eye + t * ray;
        const vec2 E = vec2(0.004, 0.0);
        vec3 normal = normalize(vec3(shell(p + E.xyy), shell(p + E.yxy), shell(p + E.yyx)) - shell(p));
        float near = smoothstep(-0.6, 0.6, middle - t), facing = max(dot(normal, -ray), 0.0);
        colour = vec3(0.03, 0.1, 0.16) + vec3(0.75, 0.85, 0.85) * max(dot(normal, light), 0.0) * near;
        colour += vec3(0.05, 0.35, 0.45) * (1.0 - facing) * (1.0 - facing);
        colour += vec3(0.9, 0.33, 0.08) * max(0.2 - 0.8 * dot(normal, p), 0.0) * (0.4 + 0.6 * near);
        if (t < middle) glow *= 0.08; // The near side hides the core.
    }
    fragColor = vec4(colour + glow, 1.0);
}
