float wave(float x) { return sin(x); }

void mainImage(out vec4 color, in vec2 at) {
    vec2 uv = at / iResolutoin.xy;
    float height = wav(uv.x);
    vec3 tint = vec4(1);
    color = vec4(tint, uv.z);
}
