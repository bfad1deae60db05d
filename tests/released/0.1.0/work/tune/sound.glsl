vec2 mainSound(int samp, float time) { return vec2(sin(2764.6 * time), 0.25) * 0.5; }
