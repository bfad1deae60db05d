#define BANDS 8
//#define SOFT 0.25
#define DEBUG
void mainImage(out vec4 colour, vec2 at) {
    vec2 uv = at / iResolution.xy;
    colour = vec4(floor(uv * float(BANDS)) / float(BANDS), SOFT, 1);
#ifdef DEBUG
    colour = vec4(1);
#endif
}
