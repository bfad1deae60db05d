void mainImage(out vec4 colour, vec2 at) { colour = vec4(at.x / 8., 0, 0, 1); }
