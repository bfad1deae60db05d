void mainCubemap(out vec4 colour, vec2 at, vec3 from, vec3 ray) { colour = vec4(ray * 0.5 + 0.5, 1); }
