uniform vec2 mouse;
void main() { gl_FragColor = mouse == vec2(0.0) ? vec4(0.0, 1.0, 0.0, 1.0) : vec4(1.0, 0.0, 0.0, 1.0); }
