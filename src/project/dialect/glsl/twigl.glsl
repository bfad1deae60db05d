// twigl's inputs, under their classic names and their short ones.
in vec2 resolution = iResolution.xy;
in vec2 mouse = shadeport_pointer / iResolution.xy;
in float time = iTime;
in float frame = float(iFrame + 1);
in float sound = 0.0;
in vec2 r = resolution;
in vec2 m = mouse;
in float t = time;
in float f = frame;
in float s = sound;
in vec4 FC = gl_FragCoord;
uniform sampler2D b, b0, b1, backbuffer, backbuffer0, backbuffer1;
out vec4 o, o0, o1;

// The helpers of the geekest modes.
const float PI = 3.141592653589793, PI2 = 2.0 * PI;

float fsnoise(vec2 at) { return fract(43758.5453 * sin(dot(at, vec2(12.9898, 78.233)))); }
float fsnoiseDigits(vec2 at) { return fract(437.585453 * sin(dot(at, vec2(0.129898, 0.78233)))); }

vec3 hsv(float hue, float saturation, float value) {
    vec3 pure = clamp(abs(6.0 * fract(hue + vec3(3, 2, 1) / 3.0) - 3.0) - 1.0, 0.0, 1.0);
    return value * mix(vec3(1.0), pure, saturation);
}

mat2 rotate2D(float angle) {
    vec2 x = vec2(cos(angle), sin(angle));
    return mat2(x, -x.y, x.x);
}

// Rodrigues' formula.
mat3 rotate3D(float angle, vec3 axis) {
    vec3 unit = normalize(axis), turn = unit * sin(angle);
    mat3 crossing = mat3(0.0, turn.z, -turn.y, -turn.z, 0.0, turn.x, turn.y, -turn.x, 0.0);
    return outerProduct(unit, unit) * (1.0 - cos(angle)) + mat3(cos(angle)) + crossing;
}

// Simplex noise with the hash and the gradients of McEwan, Sheets, Gustavson and Richardson (2012),
// which decide its values: each corner of the simplex adds a ramp that fades with distance.
float shadeport_wrap(float whole) { return whole - 289.0 * floor(whole * (1.0 / 289.0)); }

float shadeport_stir(float hash, float cell, float corner) {
    float sum = hash + shadeport_wrap(cell) + corner;
    return shadeport_wrap((34.0 * sum + 1.0) * sum);
}

float shadeport_ramp(vec4 gradient, vec4 away, float reach) {
    float fade = max(reach - dot(away, away), 0.0);
    fade *= fade;
    return fade * fade * dot(gradient, away) * (1.79284291400159 - 0.85373472095314 * dot(gradient, gradient));
}

float snoise2D(vec2 at) {
    const float skew = 0.366025403784439, unskew = 0.211324865405187;
    vec2 cell = floor(at + dot(at, vec2(skew))), inside = at - cell + dot(cell, vec2(unskew));
    vec2 rank = inside.x > inside.y ? vec2(0, 1) : vec2(1, 0);
    float sum = 0.0;
    for (float steps = 0.0; steps < 3.0; steps++) {
        vec2 corner = step(rank + 0.5, vec2(steps));
        float hash = shadeport_stir(shadeport_stir(0.0, cell.y, corner.y), cell.x, corner.x);
        float along = 2.0 * fract(hash * 0.024390243902439) - 1.0;
        vec4 gradient = vec4(along - floor(along + 0.5), abs(along) - 0.5, 0, 0);
        sum += shadeport_ramp(gradient, vec4(inside - corner + steps * unskew, 0, 0), 0.5);
    }
    return 130.0 * sum;
}

float snoise3D(vec3 at) {
    vec3 cell = floor(at + dot(at, vec3(1.0 / 3.0))), inside = at - cell + dot(cell, vec3(1.0 / 6.0));
    vec3 leads = step(inside.yzx, inside), rank = 1.0 - leads + leads.zxy;
    float sum = 0.0;
    for (float steps = 0.0; steps < 4.0; steps++) {
        vec3 corner = step(rank + 0.5, vec3(steps));
        float hash = 0.0;
        for (int axis = 2; axis >= 0; axis--) hash = shadeport_stir(hash, cell[axis], corner[axis]);
        // One of 7 by 7 points of a square, folded onto an octahedron.
        int point = int(hash) % 49;
        vec2 onSquare = vec2(point / 7, point % 7) * (2.0 * 0.142857142857) + (0.5 * 0.142857142857 - 1.0);
        float height = 1.0 - abs(onSquare.x) - abs(onSquare.y);
        if (height <= 0.0) onSquare -= 2.0 * floor(onSquare) + 1.0;
        sum += shadeport_ramp(vec4(onSquare, height, 0), vec4(inside - corner + steps / 6.0, 0), 0.6);
    }
    return 42.0 * sum;
}

float snoise4D(vec4 at) {
    const float skew = 0.309016994374947451, unskew = 0.138196601125011;
    vec4 cell = floor(at + dot(at, vec4(skew))), inside = at - cell + dot(cell, vec4(unskew)), rank;
    for (int first = 0; first < 3; first++) {
        for (int second = first + 1; second < 4; second++) rank[inside[first] < inside[second] ? first : second]++;
    }
    float sum = 0.0;
    for (float steps = 0.0; steps < 5.0; steps++) {
        vec4 corner = step(rank + 0.5, vec4(steps));
        float hash = 0.0;
        for (int axis = 3; axis >= 0; axis--) hash = shadeport_stir(hash, cell[axis], corner[axis]);
        // One of 7 by 7 by 6 points of a cube, folded onto a cross polytope.
        vec3 inCube = floor(7.0 * fract(hash * (1.0 / vec3(294, 49, 7)))) * (1.0 / 7.0) - 1.0;
        float height = 1.5 - dot(abs(inCube), vec3(1.0));
        if (height < 0.0) inCube += 2.0 * vec3(lessThan(inCube, vec3(0.0))) - 1.0;
        sum += shadeport_ramp(vec4(inCube, height), inside - corner + steps * unskew, 0.6);
    }
    return 49.0 * sum;
}
