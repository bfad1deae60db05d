// Colour and light, shared by the gallery.

const vec3 INK = vec3(0.03, 0.03, 0.08);

// Deep blue through teal and gold to coral, as t goes from 0 to 1.
vec3 palette(float t) {
    vec3 colour = mix(vec3(0.16, 0.22, 0.62), vec3(0.05, 0.68, 0.72), smoothstep(0.0, 0.35, t));
    colour = mix(colour, vec3(1.0, 0.8, 0.36), smoothstep(0.42, 0.62, t));
    return mix(colour, vec3(0.95, 0.26, 0.36), smoothstep(0.62, 1.0, t));
}

// Black through red and yellow to white, as heat goes from 0 to about 1.
vec3 ember(float heat) {
    heat = max(heat, 0.0);
    return 1.0 - exp(-vec3(5.0, 2.6, 1.0) * heat * vec3(sqrt(heat), heat * heat, heat * heat * heat));
}

// 1 where the signed distance d is negative and 0 elsewhere, blurred over a pixel.
float fill(float d, float pixel) {
    return 1.0 - smoothstep(-pixel, pixel, d);
}

// The highlight of a surface seen from straight above.
float glint(vec3 normal, vec3 light, float polish) {
    return pow(max(dot(normal, normalize(light + vec3(0.0, 0.0, 1.0))), 0.0), polish);
}

// The position in a frame that is 1 high, from its middle.
vec2 centred(vec2 fragCoord, vec2 resolution) {
    return (fragCoord - 0.5 * resolution) / resolution.y;
}
