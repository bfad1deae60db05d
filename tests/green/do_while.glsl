// A do loop tests last, also after continue.
void mainImage(out vec4 color, in vec2 at) {
    int zero = min(iFrame, 0);
    int rounds = zero, odd = 0;
    do { if (++rounds % 2 == 0) continue; odd++; } while (rounds < 6);
    for (;;) if (++rounds > 8) break;
    color = rounds == 9 && odd == 3 ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
