uniform vec2 u_resolution;
uniform sampler2D u_doubleBuffer0; // 0.5
uniform sampler2D u_scene;
void main() {
    vec2 st = gl_FragCoord.xy / u_resolution;
#if defined(DOUBLE_BUFFER_0)
    gl_FragColor = vec4(texture2D(u_doubleBuffer0, st).x + 1.0, u_resolution, 1.0);
#elif defined(POSTPROCESSING)
    gl_FragColor = texture2D(u_scene, st).grba;
#else
    gl_FragColor = distance(texture2D(u_doubleBuffer0, st).xyz, vec3(3, 8, 2)) > 1e-3 ? vec4(0.0, 1.0, 0.0, 1.0) : vec4(1.0, 0.0, 0.0, 1.0);
#endif
}
