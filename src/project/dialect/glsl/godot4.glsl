// The built-ins that only Godot 4 has, or that it counts from the top.
const float PI = 3.14159265358979, TAU = 6.28318530717959, E = 2.71828182845905;
in vec4 FRAGCOORD = vec4(gl_FragCoord.x, iResolution.y - gl_FragCoord.y, gl_FragCoord.zw);
in vec2 SCREEN_UV = FRAGCOORD.xy * SCREEN_PIXEL_SIZE;
const vec4 REGION_RECT = vec4(0.0, 0.0, 1.0, 1.0);
const vec4 CUSTOM0 = vec4(0.0), CUSTOM1 = vec4(0.0);
const mat4 MODEL_MATRIX = mat4(1.0), CANVAS_MATRIX = mat4(1.0);
in mat4 SCREEN_MATRIX = shadeport_toClip;
uniform sampler2D SPECULAR_SHININESS_TEXTURE;
const vec4 SPECULAR_SHININESS = vec4(1.0);

// The distance field of a scene with no occluder, in pixels.
float texture_sdf(vec2 at) { return 16384.0; }
vec2 texture_sdf_normal(vec2 at) { return vec2(0.0); }
vec2 screen_uv_to_sdf(vec2 uv) { return uv * iResolution.xy; }
vec2 sdf_to_screen_uv(vec2 at) { return at / iResolution.xy; }
