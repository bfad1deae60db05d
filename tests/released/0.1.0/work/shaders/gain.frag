precision mediump float;
uniform vec2 u_resolution;
uniform float gain;
uniform vec3 tint;
void main() { gl_FragColor = vec4(tint * gain + gl_FragCoord.xyx / u_resolution.xyx * 0.25, 1.0); }
