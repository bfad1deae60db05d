// Globals that change, overloads, a prototype, and a `discard` inside a helper.
const float GAIN = 0.75; // [0, 1]
vec3 tally;
float phase = 0.25;
vec2 centre = iResolution.xy / 2.0;

float ring(vec2 p);
void add(float level) { tally.r += level; phase += 0.125; }
void add(vec2 levels) { tally.gb += levels * phase; }
void clip(vec2 p) { if (p.x < 8.0) discard; }

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    clip(fragCoord);
    add(ring(fragCoord) * GAIN);
    add(gl_FragCoord.xy / iResolution.xy);
    fragColor = vec4(tally, 1.0);
}

float ring(vec2 p) { return 0.5 + 0.5 * cos(distance(p, centre) / 4.0 - iTime); }
