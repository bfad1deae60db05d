// Built-in functions of desktop GLSL that GLSL ES 3.00 lacks. A paragraph is declared only if the
// shader names its first function. It is declared once for each size if it has genF, genI, genU or
// genB, which stand for the scalar and the vectors of `float`, `int`, `uint` and `bool`.

genF fma(genF a, genF b, genF c) { return a * b + c; }

genF ldexp(genF x, genI exponent) { return x * exp2(genF(exponent)); }

genF frexp(genF x, out genI exponent) {
    exponent = ((floatBitsToInt(x) >> 23 & 255) - 126) * genI(genB(x));
    return x * exp2(genF(-exponent));
}

genI bitCount(genU x) {
    genU count = genU(0);
    for (int bit = 0; bit < 32; bit++) count += x >> bit & 1u;
    return genI(count);
}
genI bitCount(genI x) { return bitCount(genU(x)); }

genI findMSB(genU x) {
    genI highest = genI(-1);
    for (int bit = 0; bit < 32; bit++) highest += genI(genB(x >> bit));
    return highest;
}
genI findMSB(genI x) { return findMSB(genU(x ^ x >> 31)); }

genI findLSB(genU x) {
    genI lowest = genI(-1);
    for (int bit = 0; bit < 32; bit++) lowest += genI(genB((x & ~x + 1u) >> bit));
    return lowest;
}
genI findLSB(genI x) { return findLSB(genU(x)); }

genU bitfieldReverse(genU x) {
    genU reversed = genU(0);
    for (int bit = 0; bit < 32; bit++) reversed = reversed << 1 | x >> bit & 1u;
    return reversed;
}
genI bitfieldReverse(genI x) { return genI(bitfieldReverse(genU(x))); }

genU bitfieldExtract(genU x, int first, int bits) { return bits == 0 ? genU(0) : x << 32 - first - bits >> 32 - bits; }
genI bitfieldExtract(genI x, int first, int bits) { return bits == 0 ? genI(0) : x << 32 - first - bits >> 32 - bits; }

genU bitfieldInsert(genU x, genU field, int first, int bits) {
    uint mask = bits == 0 ? 0u : ~0u >> 32 - bits << first;
    return x & ~mask | field << first & mask;
}
genI bitfieldInsert(genI x, genI field, int first, int bits) {
    return genI(bitfieldInsert(genU(x), genU(field), first, bits));
}

genU uaddCarry(genU a, genU b, out genU carry) {
    carry = (a & b | (a | b) & ~(a + b)) >> 31;
    return a + b;
}

genU usubBorrow(genU a, genU b, out genU borrow) {
    borrow = (~a & b | (~a | b) & a - b) >> 31;
    return a - b;
}

void umulExtended(genU a, genU b, out genU high, out genU low) {
    genU first = (a >> 16) * (b & 65535u) + ((a & 65535u) * (b & 65535u) >> 16);
    genU second = (a & 65535u) * (b >> 16) + (first & 65535u);
    high = (a >> 16) * (b >> 16) + (first >> 16) + (second >> 16);
    low = a * b;
}

void imulExtended(genI a, genI b, out genI high, out genI low) {
    genI first = (a >> 16) * (b & 65535) + genI(genU(a & 65535) * genU(b & 65535) >> 16);
    genI second = (a & 65535) * (b >> 16) + (first & 65535);
    high = (a >> 16) * (b >> 16) + (first >> 16) + (second >> 16);
    low = a * b;
}

uint packUnorm4x8(vec4 x) {
    uvec4 bytes = uvec4(round(clamp(x, 0.0, 1.0) * 255.0)) << uvec4(0, 8, 16, 24);
    return bytes.x | bytes.y | bytes.z | bytes.w;
}

uint packSnorm4x8(vec4 x) {
    uvec4 bytes = uvec4(ivec4(round(clamp(x, -1.0, 1.0) * 127.0)) & 255) << uvec4(0, 8, 16, 24);
    return bytes.x | bytes.y | bytes.z | bytes.w;
}

vec4 unpackUnorm4x8(uint bytes) { return vec4(uvec4(bytes) >> uvec4(0, 8, 16, 24) & 255u) / 255.0; }

vec4 unpackSnorm4x8(uint bytes) { return max(vec4(ivec4(bytes) << ivec4(24, 16, 8, 0) >> 24) / 127.0, -1.0); }

vec4 textureGather(sampler2D source, vec2 at, int component) {
    vec2 size = vec2(textureSize(source, 0)), low = (floor(at * size - 0.5) + 0.5) / size, high = low + 1.0 / size;
    return vec4(
        textureLod(source, vec2(low.x, high.y), 0.0)[component], textureLod(source, high, 0.0)[component],
        textureLod(source, vec2(high.x, low.y), 0.0)[component], textureLod(source, low, 0.0)[component]);
}
vec4 textureGather(sampler2D source, vec2 at) { return textureGather(source, at, 0); }

int textureQueryLevels(sampler2D source) {
    ivec2 size = textureSize(source, 0);
    return 1 + int(log2(float(max(size.x, size.y)) + 0.5));
}

vec2 textureQueryLod(sampler2D source, vec2 at) {
    vec2 texel = at * vec2(textureSize(source, 0));
    float level = log2(max(length(dFdx(texel)), length(dFdy(texel))));
    return vec2(max(level, 0.0), level);
}

vec4 texture2DRect(sampler2D source, vec2 at) { return textureLod(source, at / vec2(textureSize(source, 0)), 0.0); }

float noise1(genF at) { return 0.0; }

vec2 noise2(genF at) { return vec2(0.0); }

vec3 noise3(genF at) { return vec3(0.0); }

vec4 noise4(genF at) { return vec4(0.0); }
