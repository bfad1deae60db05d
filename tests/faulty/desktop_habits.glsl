float speed = iTime * 2.;

void mainImage(out vec4 color, in vec2 at) {
    float sample = 1;
    color = texture2D(iChannel0, at) * iGlobalTime * sample * speed;
    color = 1;
}
