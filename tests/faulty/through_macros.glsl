#define SQUARE(v) ((v) * (v))
#define FALLOFF(p) (1. / SQUARE(p.xyz))

void mainImage(out vec4 color, in vec2 at) {
    color.rgb = FALLOFF(at);
}
