shader_type canvas_item;
uniform vec4 tint : source_color;
uniform samplerCube sky : hint_default_black;
uniform sampler2D layers[2];
uniform int pace : hint_enum("Slow", "Fast") = 1;
void fragment() {
    float stops[2];
    stops = { 0.25, 0.5 };
    float red = texture(layers[pace], vec2(0.0)).r + texture(sky, vec3(1.0)).r;
    COLOR = tint.a == 1.0 && stops[1] == 0.5 && red == 0.0 && texture_sdf(UV) > 1e3 ? vec4(0.0, 1.0, 0.0, 1.0) : vec4(1.0, 0.0, 0.0, 1.0);
}
