#iVertex "file://corners.glsl"
in float level;
void mainImage(out vec4 c, in vec2 p) { c = vec4(0, level, 0, 1); }
