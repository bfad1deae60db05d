// `continue` leaves both switches, so the outer one does not fall through.
void mainImage(out vec4 color, in vec2 at) {
    int zero = int(min(at.x, 0.)), reached = 0;
    for (int i = 0; i < 3; i++) {
        switch (zero) {
        case 0:
            switch (zero + 1) { case 1: continue; case 2: break; }
        default:
            reached++;
        }
    }
    color = reached == 0 ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
