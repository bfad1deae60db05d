uniform sampler2D u_buffer0;
uniform vec2 u_resolution;
void main() {
    vec2 st = gl_FragCoord.xy / u_resolution;
#ifdef BUFFER_0
    gl_FragColor = vec4(st.x, 0.0, 0.0, 1.0);
#else
    gl_FragColor = texture2D(u_buffer0, st) + vec4(0.0, st.y, 0.0, 0.0);
#endif
}
