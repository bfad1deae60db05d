// The frame's first jump, and new seeds: a scattering at the start, then one under the mouse.

vec4 plant(vec4 best, vec2 p, vec2 place, float hue) {
    return distance(p, place) < 1.0 ? vec4(place, hue, 1.0) : best;
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    fragColor = jump(iChannel0, fragCoord, 3 * iFrame);
    for (int i = 0; i < 28 && iFrame == 0; i++) {
        vec3 random = hash(vec2(i, 8));
        fragColor = plant(fragColor, fragCoord, random.xy * iResolution.xy, 0.35 * random.z);
    }
    if (iMouse.z > 0.0) {
        fragColor = plant(fragColor, fragCoord, iMouse.xy, 0.78 - 0.22 * cos(0.3 * float(iFrame)));
    }
}
