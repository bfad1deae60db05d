// The names of three.js's `packing` chunk, with the byte order of its release 167 and later.
vec3 packNormalToRGB(vec3 direction) { return 0.5 + 0.5 * normalize(direction); }
vec3 unpackRGBToNormal(vec3 colour) { return colour * 2.0 - 1.0; }

// A depth's first bytes, the highest first, and then what is left of it after `count` of them.
vec4 shadeport_digits(float depth, int count) {
    if (depth <= 0.0 || depth >= 1.0) return vec4(depth >= 1.0);
    vec4 digits;
    for (int place = 0; place < count; place++) {
        digits[place] = floor(256.0 * depth) / 255.0;
        depth = fract(256.0 * depth);
    }
    digits[count] = depth;
    return digits;
}

vec4 packDepthToRGBA(float depth) { return shadeport_digits(depth, 3); }
vec3 packDepthToRGB(float depth) { return shadeport_digits(depth, 2).rgb; }
vec2 packDepthToRG(float depth) { return shadeport_digits(depth, 1).rg; }
float unpackRGToDepth(vec2 digits) { return (255.0 * digits.r + digits.g) / 256.0; }
float unpackRGBToDepth(vec3 digits) { return unpackRGToDepth(vec2(digits.r, unpackRGToDepth(digits.gb))); }
float unpackRGBAToDepth(vec4 digits) { return unpackRGToDepth(vec2(digits.r, unpackRGBToDepth(digits.gba))); }

vec4 pack2HalfToRGBA(vec2 pair) {
    vec2 low = fract(255.0 * pair);
    return vec4(pair - low / 255.0, low).xzyw;
}
vec2 unpackRGBATo2Half(vec4 digits) { return digits.xz + digits.yw / 255.0; }

// In view space z is negative in front of the camera. A depth is 0 at `near` and 1 at `far`.
float viewZToOrthographicDepth(float z, float near, float far) { return (-z - near) / (far - near); }
float orthographicDepthToViewZ(float depth, float near, float far) { return -mix(near, far, depth); }
float viewZToPerspectiveDepth(float z, float near, float far) { return far * (z + near) / (z * (far - near)); }
float perspectiveDepthToViewZ(float depth, float near, float far) { return -near * far / mix(far, near, depth); }
