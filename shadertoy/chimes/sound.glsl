// A struck bar has overtones that are no multiples of its note, and the high ones fade first.

float bar(float hertz, float age) {
    vec3 partials = sin(TAU * hertz * age * vec3(1.0, 2.756, 5.404));
    return dot(partials, vec3(1.0, 0.35, 0.15) * exp(-age * vec3(0.0, 3.0, 9.0)));
}

vec2 mainSound(int samp, float time) {
    // Counting whole samples keeps the phase exact, where `time` grows coarse after a minute.
    int period = int(BEAT * iSampleRate + 0.5), now = samp / period;
    vec2 sound = vec2(0.0);
    for (int beat = max(now - RINGING + 1, 0); beat <= now; beat++) {
        vec2 square = struck(float(beat));
        float age = float(samp - beat * period) / iSampleRate, pan = (square.x + 0.5) / 5.0;
        sound += bar(hertz(square), age) * loudness(age) * vec2(1.0 - pan, 1.0 + pan);
    }
    return 0.13 * sound;
}
