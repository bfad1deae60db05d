// The built-ins that only Godot 3 has, or that it counts from the bottom.
uniform sampler2D SCREEN_TEXTURE;
in vec4 FRAGCOORD = gl_FragCoord;
in vec2 SCREEN_UV = FRAGCOORD.xy * SCREEN_PIXEL_SIZE;
vec4 MODULATE = vec4(1.0);
mat4 WORLD_MATRIX = mat4(1.0), EXTRA_MATRIX = mat4(1.0);
mat4 PROJECTION_MATRIX = mat4(1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1) * shadeport_toClip;
