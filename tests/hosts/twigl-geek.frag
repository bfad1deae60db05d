precision highp float;
uniform vec2 r;
uniform float t, f;
uniform sampler2D b;
void main() {
    float before = texture2D(b, gl_FragCoord.xy / r).a;
    gl_FragColor = vec4(before != 3.0, before == 3.0 && f == 3.0, 0.0, before + f);
}
