// The built-ins of a Godot `canvas_item` shader, on one sprite that fills the frame.
in float TIME = mod(iTime, 3600.0);
in vec2 SCREEN_PIXEL_SIZE = 1.0 / iResolution.xy;
in vec2 POINT_COORD = vec2(0.0);
in bool AT_LIGHT_PASS = false;

uniform sampler2D TEXTURE;
in vec2 TEXTURE_PIXEL_SIZE = 1.0 / vec2(textureSize(TEXTURE, 0));

vec2 UV = vec2(shadeport_uv.x, 1.0 - shadeport_uv.y);
vec2 VERTEX = UV * iResolution.xy;

// These matter only to lights, and there are none.
vec3 NORMAL = vec3(0.0, 0.0, 1.0);
vec3 NORMAL_MAP, NORMALMAP, LIGHT_VERTEX;
float NORMAL_MAP_DEPTH, NORMALMAP_DEPTH;
vec2 SHADOW_VERTEX;
uniform sampler2D NORMAL_TEXTURE;

// What is left of `vertex()` when nothing moves and there is one instance.
const vec4 INSTANCE_CUSTOM = vec4(0.0);
const int INSTANCE_ID = 0, VERTEX_ID = 0;
float POINT_SIZE = 1.0;
in mat4 shadeport_toClip = mat4(
    2.0 / iResolution.x, 0, 0, 0, 0, 2.0 / iResolution.y, 0, 0, 0, 0, 1, 0, -1, -1, 0, 1);

vec4 COLOR = vec4(1.0);

vec4 shadeport_over_black(vec4 colour) {
    return vec4(colour.rgb * clamp(colour.a, 0.0, 1.0), 1.0);
}

void shadeport_tint() { COLOR *= texture(TEXTURE, UV); }
