#version 420 core
// The template declares compute images, and helpers for them that this shader never calls.
uniform vec2 v2Resolution;
uniform sampler1D texFFT, texFFTIntegrated;
uniform sampler2D texPreviousFrame, texChecker;
layout(r32ui) uniform coherent uimage2D[3] computeTex;
layout(location = 0) out vec4 out_color;
void add(ivec2 at) { imageAtomicAdd(computeTex[0], at, 1); }
void splat() { add(ivec2(0)); }
void main() {
    double level = 1;
    level.x += texture(texFFT, 0.01).r;
    bool sound = level > 1 && texture(texFFTIntegrated, 0.01).r > level;
    bool pictures = texelFetch(texPreviousFrame, ivec2(0), 0).r == 1 && texture(texChecker, vec2(0.06)).r == 1;
    out_color = sound && pictures ? vec4(0.0, 1.0, 0.0, 1.0) : vec4(1.0, 0.0, 0.0, 1.0);
}
