#define PALETTE 0 // 0=rainbow, 1=embers

vec3 palette(float t) {
#if PALETTE == 0
    return 0.55 + 0.45 * cos(6.2832 * (t + vec3(0.0, 0.33, 0.67)));
#else
    return mix(vec3(1.0, 0.2, 0.05), vec3(1.0, 0.8, 0.3), t);
#endif
}

// From pixels to a space with 0 in the middle and y from -1 to 1.
vec2 centred(vec2 pixel, vec2 size) {
    return (2.0 * pixel - size) / size.y;
}
