float ring(vec2 p, float radius) { return length(p) - radius; }
float ring(vec3 p, vec2 radii) { return length(p) - radii.x; }

void mainImage(out vec4 color, in vec2 at) {
    float d = ring(at);
    color = mix(vec4(0), vec3(1), 0.5);
    color.x = lerp(0., 1., d);
}
