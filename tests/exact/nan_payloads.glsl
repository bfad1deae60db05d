// The bits that each operation makes of one NaN or infinity. Processors could differ in all of these.

void mainImage(out vec4 colour, vec2 at) {
    // Quiet and signalling NaNs of either sign, the NaN of each processor, and the infinities.
    const uint ODD[9] = uint[](0x7fc01234u, 0xffc04321u, 0x7f801234u, 0xff804321u, 0x7fc00000u,
        0xffc00000u, 0x7fffffffu, 0x7f800000u, 0xff800000u);
    float x = uintBitsToFloat(ODD[int(at.y) % 9]), y = floor(at.y / 9.) - 1.;
    float results[] = float[](
        x + y, y - x, x - y, x * y, x / y, y / x, x * x, x - x, -x, abs(x), sign(x), sqrt(x),
        floor(x), ceil(x), trunc(x), round(x), fract(x), mod(x, y), min(x, y), max(y, x),
        clamp(x, 0., 1.), step(x, y), smoothstep(0., 1., x), mix(x, y, .25), inversesqrt(x),
        sin(x), cos(x), tan(x), asin(x), acos(x), atan(x), atan(x, y), atan(y, x), exp2(x), exp(x),
        log2(x), log(x), pow(x, y), pow(y, x), sinh(x), cosh(x), tanh(x), length(vec2(x, y)),
        normalize(vec2(x, y)).y, float(int(x)), float(uint(x)), dFdx(x),
        unpackHalf2x16(packHalf2x16(vec2(x, y))).x, float(packUnorm2x16(vec2(x, y))));
    uint bits = floatBitsToUint(results[int(at.x) % results.length()]);
    colour = vec4(bits >> 16, bits >> 8 & 255u, bits & 255u, 1);
}
