/*{ "INPUTS": [{ "NAME": "level", "TYPE": "float" }] }*/
// The header is a leftover: the code has moved to GLSL Sandbox.
uniform vec2 resolution;
#define RENDERSIZE resolution
float level = 1.0;
void main() { gl_FragColor = vec4(0.0, level, 0.0, RENDERSIZE.x); }
