// Each pane shines for as long as its note sounds, and sends a ring across the others.

#include "../lib/paint.glsl"

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    const float SCALE = 5.0;
    vec2 p = SCALE * centred(fragCoord, iResolution.xy);
    Cell cell = nearest(p, 0.0);
    float d = outline(p, cell, 0.0, 0.04) - 0.015;

    vec3 pane = vec3(0.05, 0.065, 0.14) * (0.7 + hash(cell.square).z), halo = vec3(0.0);
    int now = int(iTime / BEAT);
    for (int beat = max(now - RINGING + 1, 0); beat <= now; beat++) {
        vec2 square = struck(float(beat));
        float age = max(iTime - BEAT * float(beat), 0.0), away = distance(p, seed(square, 0.0));
        vec3 light = palette((square.x + 4.0) / 7.0) * sqrt(max(loudness(age), 0.0));
        if (square == cell.square) pane += light * (0.75 + 1.6 * d + 0.07 * cos(60.0 * d - 12.0 * age));
        halo += light * (0.55 * exp(-1.1 * away) + 0.16 * exp(-12.0 * abs(away - 1.6 * age)));
    }
    fragColor = vec4(mix(pane + halo, INK + 0.3 * halo, fill(d, SCALE / iResolution.y)), 1.0);
}
