#include <common>
#include <packing>
#include <fog_pars_fragment>
varying vec2 vUv;
void main() {
    float depth = 0.25 + 0.5 * vUv.x;
    bool packs = abs(unpackRGBAToDepth(packDepthToRGBA(depth)) - depth) < 1e-6 && packDepthToRG(0.5).r == 128.0 / 255.0;
    bool depths = abs(perspectiveDepthToViewZ(viewZToPerspectiveDepth(-3.0, 1.0, 9.0), 1.0, 9.0) + 3.0) < 1e-4;
    bool tones = ReinhardToneMapping(vec3(1.0)).r == 0.5 && abs(ACESFilmicToneMapping(vec3(0.18)).g - 0.2131) < 1e-3;
    gl_FragColor = packs && depths && tones && saturate(vec2(2.0)).y == 1.0 ? vec4(0.0, 1.0, 0.0, 1.0) : vec4(1.0, 0.0, 0.0, 1.0);
    #include <tonemapping_fragment>
}
