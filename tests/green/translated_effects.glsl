// Each line would change its value if a temporary of the translation were inlined wrongly.
// As in Chromium, a plain variable is read after the operand to its right.

float counter;
float next() { return ++counter; }
float peek() { return counter; }
float bump(inout float x) { x += 1.0; return x; }

struct Pair { float x; float y; };
const Pair PAIRS[2] = Pair[2](Pair(1.0, 2.0), Pair(0.0, 0.0));
float zeros[3];

bool order(float one) {
    counter = 0.0;
    bool ok = next() - next() == -1.0;
    ok = ok && counter + next() == 6.0 && next() + counter == 8.0 && peek() * next() == 20.0;
    counter = counter + next();
    float a = one;
    ok = ok && counter == 12.0 && a + bump(a) == 4.0 && bump(a) * a == 9.0;
    float cells[3] = float[3](one, one, one);
    int i = 0;
    cells[i++] += 1.0;
    cells[i++] *= float(ok) + 2.0;
    return ok && cells[0] == 2.0 && cells[1] == 3.0 && a++ + a == 7.0;
}

bool chains(float one) {
    float a = one, b = 2.0, t = 0.0;
    t += a = a + b;
    t += (b = a * 2.0) + (b = one);
    vec3 p = vec3(one, 2, 3);
    p.zx = p.xz;
    p.xyz = p.yzx;
    Pair pair = Pair(one, 2.0);
    pair = Pair(pair.y, pair.x);
    ivec2 n = ivec2(one);
    n += 1;
    return t == 10.0 && p == vec3(2, 1, 3) && pair.x == 2.0 && n == ivec2(2) && one - (a - b) == -1.0;
}

bool loops(float one) {
    float carried, sum = 0.0;
    int i, j;
    for (i = 0, j = 6; i < j; i++, j--) {
        if (i == 1) continue;
        sum += carried;
        carried = float(j);
    }
    do {
        if (sum < 7.0) continue;
        sum += 0.5;
    } while ((sum += one) < 8.0);
    for (int k = 0; k < 9; k++) k += 3, sum += one;
    return sum == 11.5 && i == 3;
}

float local(float tmp, float d1) {
    float d1_ = 1.0, tmp_1 = 2.0, again = 4.0;
    {
        float d1 = d1 + 8.0, peek = peek();
        tmp += d1 + peek * 0.0;
    }
    return tmp + d1 + d1_ + tmp_1 + again + (next() - next());
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    float one = min(iResolution.x, 1.0);
    int index = int(one);
    bool ok = order(one) && chains(one) && loops(one) && local(one, one) == 17.0
        && PAIRS[index - 1].y + PAIRS[index].x + zeros[index] == 2.0;
    fragColor = ok ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
