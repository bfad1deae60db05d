shader_type canvas_item;
uniform float level : hint_range(0, 1) = 0.5;
void fragment() { COLOR = vec4(UV, level, 1.0); }
