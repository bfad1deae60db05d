#define SWAP 0
void mainImage(out vec4 colour, vec2 at) {
    vec2 uv = at / iResolution.xy;
#if SWAP
    uv = uv.yx;
#endif
    colour = vec4(uv, 0.25, 1);
}
