// A chain of more arms than one run holds still takes exactly one.
int twice(int n) {
    if (n == 0) return 0;
    else if (n == 1) return 2;
    else if (n == 2) return 4;
    else if (n == 3) return 6;
    else if (n == 4) return 8;
    else if (n == 5) return 10;
    else if (n == 6) return 12;
    else if (n == 7) return 14;
    else if (n == 8) return 16;
    else if (n == 9) return 18;
    else if (n == 10) return 20;
    else if (n == 11) return 22;
    else if (n == 12) return 24;
    else if (n == 13) return 26;
    else if (n == 14) return 28;
    else if (n == 15) return 30;
    else if (n == 16) return 32;
    else if (n == 17) return 34;
    else if (n == 18) return 36;
    else if (n == 19) return 38;
    else if (n == 20) return 40;
    else if (n == 21) return 42;
    else if (n == 22) return 44;
    else if (n == 23) return 46;
    else if (n == 24) return 48;
    else if (n == 25) return 50;
    else if (n == 26) return 52;
    else if (n == 27) return 54;
    else if (n == 28) return 56;
    else if (n == 29) return 58;
    else return -1;
}

void mainImage(out vec4 color, in vec2 at) {
    int zero = min(iFrame, 0);
    color = twice(zero + 3) == 6 && twice(zero + 24) == 48 && twice(zero + 29) == 58 && twice(zero + 30) == -1 ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
