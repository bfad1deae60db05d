// Jump flooding finds the nearest of any number of seeds, anywhere, in nine passes.
//
// A texel holds the nearest seed that it knows of: the position in xy, a hue in z, and 1 in w.
// In a pass it asks eight texels a stride away for theirs, and the stride halves each time.

#include "../lib/cells.glsl"
#include "../lib/paint.glsl"

vec4 closer(vec4 a, vec4 b, vec2 p) {
    return b.w > 0.0 && (a.w == 0.0 || distance(b.xy, p) < distance(a.xy, p)) ? b : a;
}

vec4 known(sampler2D seeds, vec2 p) {
    return texelFetch(seeds, clamp(ivec2(p), ivec2(0), textureSize(seeds, 0) - 1), 0);
}

// Seeds are only ever added, so the strides can go round and round without a fresh start.
vec4 jump(sampler2D seeds, vec2 p, int pass) {
    float stride = float(256 >> (pass % 9));
    vec4 best = vec4(0.0);
    for (int y = -1; y <= 1; y++)
    for (int x = -1; x <= 1; x++) {
        best = closer(best, known(seeds, p + stride * vec2(x, y)), p);
    }
    return best;
}
