#iChannel0 "file://table.dds"
void mainImage(out vec4 c, in vec2 p) { c = texelFetch(iChannel0, ivec2(0, 1), 0).r == 9. ? vec4(0.0, 1.0, 0.0, 1.0) : vec4(1.0, 0.0, 0.0, 1.0); }
