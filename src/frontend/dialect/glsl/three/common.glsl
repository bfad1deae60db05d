// The names of three.js's `common` chunk.
const float PI = 3.141592653589793, PI2 = 2.0 * PI, PI_HALF = 0.5 * PI;
const float RECIPROCAL_PI = 0.3183098861837907, RECIPROCAL_PI2 = 0.5 * RECIPROCAL_PI, EPSILON = 1e-6;

struct IncidentLight { vec3 color, direction; bool visible; };
struct ReflectedLight { vec3 directDiffuse, directSpecular, indirectDiffuse, indirectSpecular; };

float pow2(float base) { return base * base; }
vec3 pow2(vec3 base) { return base * base; }
float pow3(float base) { return pow2(base) * base; }
float pow4(float base) { return pow2(pow2(base)); }
float max3(vec3 parts) { return max(max(parts.r, parts.g), parts.b); }
float average(vec3 parts) { return dot(parts, vec3(0.3333333)); }
float precisionSafeLength(vec3 vector) { return length(vector); }
float linearToRelativeLuminance(vec3 linear) { return dot(linear, vec3(0.2126, 0.7152, 0.0722)); }
float rand(vec2 at) { return fract(43758.5453 * sin(mod(dot(at, vec2(12.9898, 78.233)), PI))); }

mat3 transposeMat3(mat3 matrix) { return transpose(matrix); }
bool isPerspectiveMatrix(mat4 projection) { return projection[2].w == -1.0; }
vec3 transformDirection(vec3 direction, mat4 by) { return normalize(mat3(by) * direction); }
vec3 inverseTransformDirection(vec3 direction, mat4 by) { return normalize(direction * mat3(by)); }

vec2 equirectUv(vec3 unit) {
    vec2 angles = vec2(atan(unit.z, unit.x), asin(clamp(unit.y, -1.0, 1.0)));
    return angles * vec2(RECIPROCAL_PI2, RECIPROCAL_PI) + 0.5;
}

vec3 BRDF_Lambert(vec3 albedo) { return albedo * RECIPROCAL_PI; }

// Schlick's term, with the power as a spherical Gaussian.
vec3 F_Schlick(vec3 facing, float grazing, float cosine) {
    return mix(facing, vec3(grazing), exp2(cosine * (-5.55473 * cosine - 6.98316)));
}
float F_Schlick(float facing, float grazing, float cosine) { return F_Schlick(vec3(facing), grazing, cosine).x; }
