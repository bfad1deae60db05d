// Neither an input that is never read nor a parameter's name makes this another host's.
uniform vec2 resolution, touch;
float wave(float u_time) { return sin(u_time); }
void main() {
    float x = 0.0, RENDERSIZE = resolution.x;
    gl_FragColor = RENDERSIZE == 16.0 && wave(x) == 0.0 ? vec4(0.0, 1.0, 0.0, 1.0) : vec4(1.0, 0.0, 0.0, 1.0);
}
