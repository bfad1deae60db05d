#include "lib/rings.glsl"
#define MODE 0 // 0=ramp, 1=rings, 2=also rings
//#define GRID
void mainImage(out vec4 colour, vec2 at) {
    vec2 uv = at / iResolution.xy;
#if MODE == 0
    colour = vec4(uv, 0, 1);
#else
    colour = vec4(rings(uv, 3.));
#endif
#ifdef GRID
    colour.b = mod(floor(at.x), 2.);
#endif
}
