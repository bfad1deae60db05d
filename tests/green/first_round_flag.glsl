// The author's own flag for the first round looks like the one in a translated `for`.
int rounds() {
    bool loop_init = true;
    while (true) {
        if (!loop_init) { return 2; }
        loop_init = false;
        if (loop_init) { return 1; }
    }
}

void mainImage(out vec4 color, in vec2 at) {
    color = rounds() == 2 ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
