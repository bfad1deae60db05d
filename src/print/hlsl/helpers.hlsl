// GLSL's built-in functions that HLSL lacks. One that takes a T is written once for each type.

T acosh(T x) {
    return log(x + sqrt(x * x - 1.0));
}

T asinh(T x) {
    return sign(x) * log(abs(x) + sqrt(x * x + 1.0));
}

T atanh(T x) {
    return 0.5 * log((1.0 + x) / (1.0 - x));
}

uint packHalf2x16(float2 v) {
    return f32tof16(v.x) | f32tof16(v.y) << 16;
}

uint packSnorm2x16(float2 v) {
    uint2 halves = uint2(int2(round(clamp(v, -1.0, 1.0) * 32767.0))) & 0xffffu;
    return halves.x | halves.y << 16;
}

uint packUnorm2x16(float2 v) {
    uint2 halves = uint2(round(saturate(v) * 65535.0));
    return halves.x | halves.y << 16;
}

float2 unpackHalf2x16(uint bits) {
    return float2(f16tof32(bits & 0xffffu), f16tof32(bits >> 16));
}

float2 unpackSnorm2x16(uint bits) {
    return max(float2(int2(bits << 16, bits) >> 16) / 32767.0, -1.0);
}

float2 unpackUnorm2x16(uint bits) {
    return float2(bits & 0xffffu, bits >> 16) / 65535.0;
}

int2 textureSize(Texture2D<float4> source, int level) {
    uint width, height, levels;
    source.GetDimensions(uint(level), width, height, levels);
    return int2(width, height);
}

int2 textureSize(TextureCube<float4> source, int level) {
    uint width, height, levels;
    source.GetDimensions(uint(level), width, height, levels);
    return int2(width, height);
}

int3 textureSize(Texture3D<float4> source, int level) {
    uint width, height, depth, levels;
    source.GetDimensions(uint(level), width, height, depth, levels);
    return int3(width, height, depth);
}
