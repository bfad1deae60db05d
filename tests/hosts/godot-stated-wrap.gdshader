shader_type canvas_item;
// The user asks for a texture that repeats, so a quarter before its left edge is green.
void fragment() { COLOR = texture(TEXTURE, vec2(-0.25, 0.5)); }
