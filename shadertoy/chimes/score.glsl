// The score that both passes read. On every beat one cell is struck, and its place is its note.

#include "../lib/cells.glsl"

const float BEAT = 0.3;  // seconds
const int RINGING = 10;  // beats until a note has died away

vec2 struck(float beat) {
    return floor(hash(vec2(beat, 3.0)).xy * vec2(8.0, 4.0)) - vec2(4.0, 2.0);
}

// Columns climb a pentatonic scale, in which no two notes clash. The upper rows are an octave up.
float hertz(vec2 square) {
    float degree = square.x + 4.0 + 5.0 * step(0.0, square.y);
    float semitones = floor(2.4 * degree + 0.1);
    return 220.0 * exp2(semitones / 12.0);
}

// A quick attack, and a decay that reaches zero before the note is dropped.
float loudness(float age) {
    return (1.0 - exp(-300.0 * age)) * exp(-1.4 * age) * (1.0 - age / (BEAT * float(RINGING)));
}
