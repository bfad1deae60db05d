/*{ "PASSES": [{ "TARGET": "dot1", "WIDTH": "1", "HEIGHT": "1" }] }*/
void main() { gl_FragColor = RENDERSIZE == vec2(1) ? vec4(0.0, 1.0, 0.0, 1.0) : vec4(1.0, 0.0, 0.0, 1.0); }
