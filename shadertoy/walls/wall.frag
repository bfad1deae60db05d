// A stone wall on each face of a cube. The project file draws the uniforms at random.

#include "../lib/cells.glsl"

uniform vec3 stone;
uniform vec3 mortar;
uniform float courses;   // rows of stones on a face
uniform float roundness;
uniform vec2 quarry;     // where in the endless pattern the stones are cut from

varying vec2 vUv;
varying vec3 vNormal;
varying vec3 vPosition;
varying float vFace;

void main() {
    vec2 p = vUv * courses * vec2(0.75, 1.0) + quarry + 20.0 * vFace;
    p += 0.06 * noise(4.0 * p).xy;
    Cell cell = nearest(p, 0.0);
    float inside = outline(p, cell, 0.0, roundness) - 0.015;
    vec3 grain = noise(5.0 * p) + 0.6 * noise(17.0 * p), random = hash(cell.square + 500.0);

    // Stones bulge. Screen derivatives turn that height into a normal without any tangents.
    float height = (0.1 * (1.0 - exp(-11.0 * max(inside, 0.0))) + 0.012 * grain.x) / courses;
    vec3 flatNormal = normalize(vNormal), dx = dFdx(vPosition), dy = dFdy(vPosition);
    vec3 slope = dFdx(height) * cross(dy, flatNormal) + dFdy(height) * cross(flatNormal, dx);
    vec3 bumped = normalize(flatNormal - slope / dot(dx, cross(dy, flatNormal)));

    vec3 colour = mix(stone, vec3(0.78, 0.74, 0.68), 0.7 * random.x) * (0.75 + 0.35 * random.y + 0.15 * grain.y);
    colour = mix(mortar * (1.0 + 0.6 * grain.z), colour, smoothstep(-0.01, 0.03, inside));
    float sun = max(dot(bumped, normalize(vec3(-0.45, 0.7, 0.65))), 0.0);
    gl_FragColor = vec4(colour * (vec3(0.3, 0.33, 0.42) + vec3(0.95, 0.88, 0.75) * sun), 1.0);
}
