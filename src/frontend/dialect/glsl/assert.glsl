// A failed `st_assert` paints the pixel red, green, blue or yellow. The later colour wins.

int shadeport_failure = -1;

void st_assert(bool holds, int colour) {
    if (!holds) shadeport_failure = max(shadeport_failure, int(min(uint(colour), 3u)));
}

void st_assert(bool holds) {
    st_assert(holds, 0);
}

vec4 shadeport_verdict(vec4 colour) {
    if (shadeport_failure == 0) return vec4(1, 0, 0, 1);
    if (shadeport_failure == 1) return vec4(0, 1, 0, 1);
    if (shadeport_failure == 2) return vec4(0, 0, 1, 1);
    if (shadeport_failure == 3) return vec4(1, 1, 0, 1);
    return colour;
}
