const float limit = 1.;

void mainImage(out vec4 color, in vec2 at) {
    limit = 2.;
    iTime += 1.;
    color.xx = at;
    if (at.x = 1.) discard;
    color.x = at.x % 2.;
}
