void mainimage(out vec4 color, in vec2 at) {
    color = vec4(1);
}
