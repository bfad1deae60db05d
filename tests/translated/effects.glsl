// Calls that change things, whose order has to survive, and control flow.

float seed;

float next() {
    seed = fract(seed * 7.3 + 0.19);
    return seed;
}

void turn(inout vec2 p, float angle) {
    p = mat2(cos(angle), sin(angle), -sin(angle), cos(angle)) * p;
}

float band(int index) {
    switch (index) {
        case 0:
        case 1:
            return 0.25;
        default:
            return 1.0;
    }
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec3 p = vec3(fragCoord / iResolution.xy, iTime);
    seed = p.x;
    float first = next() * 2.0;
    float gap = next() - next();
    float both = seed + next();
    turn(p.xz, first);
    p.yx = p.xy * 0.5;

    int steps = 0;
    while (p.x < 1.0 && next() < 0.9) {
        p.x += 0.1;
        steps++;
    }
    do {
        gap *= 0.5;
    } while (abs(gap) > 0.1);

    if (p.y < 0.0) {
        discard;
    } else if (p.y < 0.2) {
        both = texture(iChannel0, p.xy).r;
    } else {
        both = mod(both, 0.3);
    }
    fragColor = vec4(gap, both, band(steps), 1.0);
}
