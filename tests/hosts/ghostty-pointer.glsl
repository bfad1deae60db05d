// The cursor's corner is the top left of the cell under the pointer.
void mainImage(out vec4 o, in vec2 p) {
    vec2 inside = (vec2(5.1, 2.1) - iCurrentCursor.xy) * vec2(1, -1);
    o = all(lessThan(abs(inside - 0.5 * iCurrentCursor.zw), iCurrentCursor.zw)) ? vec4(0.0, 1.0, 0.0, 1.0) : vec4(1.0, 0.0, 0.0, 1.0);
}
