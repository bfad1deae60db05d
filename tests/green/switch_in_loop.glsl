// continue and break inside a falling switch reach the right statement.
void mainImage(out vec4 color, in vec2 at) {
    int zero = min(iFrame, 0);
    int sum = 0;
    for (int i = zero; i < 4; i++) {
        switch (i) {
            case 0: int step = 1; sum += step;
            case 1: step = 10; sum += step; continue;
            case 2: if (sum > 0) break; sum = -1;
        }
        sum += 100;
    }
    color = sum == 221 ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
