// Lookups take offsets, levels, gradients and projections. Only an extension reserves `average`.
vec4 average;

void mainImage(out vec4 color, in vec2 at) {
    average += textureOffset(iChannel0, at, ivec2(1)) + textureLodOffset(iChannel0, at, 0., ivec2(0));
    average += textureGradOffset(iChannel0, at, vec2(0), vec2(0), ivec2(-8, 7)) + textureProj(iChannel0, vec3(at, 2));
    color = average / 4. == vec4(0, 0, 0, 1) ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
