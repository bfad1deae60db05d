// modf splits at the point, and the pack functions round-trip.
void mainImage(out vec4 color, in vec2 at) {
    float zero = min(iTime, 0.);
    vec2 whole, part = modf(vec2(2.75, -1.5) + zero, whole);
    vec2 v = vec2(.5, -1) + zero;
    color = whole == vec2(2, -1) && part == vec2(.75, -.5) && unpackHalf2x16(packHalf2x16(v)) == v && packUnorm2x16(v.yx * 2.) == 0xffff0000u && packSnorm2x16(vec2(1, 0)) == 32767u ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
