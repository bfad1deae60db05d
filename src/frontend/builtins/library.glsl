// Built-in functions that some target lacks, or defines otherwise. A function is checked anew for
// each type that a shader calls it with. T is the type of the widest numeric argument; TB and TU
// are its `bool` and `uint` forms; S is the type of the first argument.

// Takes the divisor's sign, unlike `%` and `fmod`.
T mod(T x, T y) {
    return x - y * floor(x / y);
}

// Takes the divisor's sign, unlike `%` and `fmod`.
T mod_by_number(T x, float y) {
    return x - y * floor(x / y);
}

T modf(T x, out T whole) {
    whole = trunc(x);
    return x - whole;
}

// Reversed edges follow the plain formula, and equal edges make a step.
T smoothstep(T low, T high, T x) {
    T ramp = clamp((x - low) / (high - low), 0.0, 1.0);
    T t = mix(max(sign(x - low), 0.0), ramp, TB(high - low));
    return t * (t * (3.0 - 2.0 * t));
}

// These test bits, because fast-math compilers assume that `x == x`.
bool isnan(float x) {
    return (floatBitsToUint(x) & 0x7fffffffu) > 0x7f800000u;
}

TB isnan_each(T x) {
    return greaterThan(floatBitsToUint(x) & 0x7fffffffu, TU(0x7f800000u));
}

bool isinf(float x) {
    return (floatBitsToUint(x) & 0x7fffffffu) == 0x7f800000u;
}

TB isinf_each(T x) {
    return equal(floatBitsToUint(x) & 0x7fffffffu, TU(0x7f800000u));
}

float distance(float a, float b) {
    return abs(a - b);
}

float dot(float a, float b) {
    return a * b;
}

float faceforward(float normal, float incident, float reference) {
    return reference * incident < 0.0 ? normal : -normal;
}

float reflect(float incident, float normal) {
    return incident - 2.0 * (normal * incident) * normal;
}

float refract(float incident, float normal, float eta) {
    float cosine = normal * incident;
    float k = 1.0 - eta * eta * (1.0 - cosine * cosine);
    return k < 0.0 ? 0.0 : eta * incident - (eta * cosine + sqrt(k)) * normal;
}

mat2 inverse_2(mat2 m) {
    return mat2(m[1].y, -m[0].y, -m[1].x, m[0].x) / determinant(m);
}

// The rows of the inverse are the cross products of the columns.
mat3 inverse_3(mat3 m) {
    vec3 first = cross(m[1], m[2]);
    return transpose(mat3(first, cross(m[2], m[0]), cross(m[0], m[1]))) / dot(first, m[0]);
}

// The same idea, with the last row of `m` set apart.
mat4 inverse_4(mat4 m) {
    vec3 a = m[0].xyz, b = m[1].xyz, c = m[2].xyz, d = m[3].xyz;
    vec3 s = cross(a, b), t = cross(c, d);
    vec3 u = a * m[1].w - b * m[0].w, v = c * m[3].w - d * m[2].w;
    mat4 rows = mat4(
        cross(b, v) + t * m[1].w, -dot(b, t),
        cross(v, a) - t * m[0].w, dot(a, t),
        cross(d, u) + s * m[3].w, -dot(d, s),
        cross(u, c) - s * m[2].w, dot(c, s));
    return transpose(rows) / (dot(s, v) + dot(t, u));
}

// WebGL promises zero outside the texture. Other APIs promise nothing.
vec4 texelFetch(S source, T at, int level) {
    bool inside = all(lessThan(TU(at), TU(textureSize(source, level))));
    vec4 texel = shadeport_load(source, inside ? at : T(0), level);
    return inside ? texel : vec4(0.0);
}

vec4 texelFetchOffset(S source, T at, int level, T offset) {
    return texelFetch(source, at + offset, level);
}
