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
