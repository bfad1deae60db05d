// Comments, line breaks, and the names in lengths and labels.

#define BANDS 3 // more than four get muddy
const int WARM = 0, COLD = 1;

// One band of the palette.
struct Band {
    vec3 tint; // linear
    float width;
};

const Band PALETTE[BANDS] = Band[](
    Band(vec3(1, .5, .2), .3), // sand
    Band(vec3(.1, .4, .8), .5), // sea
    Band(vec3(1), .2));

/* Mixes the bits of `n`.
 * The product is meant to overflow. */
float hash(int n) {
    n = (n << 13) ^ n;
    return float((n * n * 0x3d73 + 11) & 0xffff) / 65535.;
}

// The colour at `x`, from 0 to 1.
vec3 shade(float x, int mood) {
    vec3 sum;
    for (int i = 0; i < BANDS; i++) {
        // Each band fades in over its own width.
        sum += PALETTE[i].tint
             * smoothstep(0., PALETTE[i].width, x - float(i) / float(BANDS));
    }

    switch (mood) {
        case WARM: return sum.rgb; // as it is
        case COLD: return sum.bgr;
    }
    return vec3(0);
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    float x = fragCoord.x / iResolution.x;
#ifdef FLAT
    // Not compiled, so not printed.
    x = .5;
#endif
    fragColor = vec4(shade(x, iFrame & 1) * (.4 + .1 * hash(int(fragCoord.y))), 1);
}
