void mainImage(out vec4 colour, vec2 at) { colour = texture(iChannel0, at / 8.) + vec4(0, at.y / 8., 0, 0); }
