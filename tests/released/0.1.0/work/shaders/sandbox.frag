precision mediump float;
uniform float time;
uniform vec2 resolution;
void main() { gl_FragColor = vec4(gl_FragCoord.xy / resolution, cos(time), 1.0); }
