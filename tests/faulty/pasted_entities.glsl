void mainImage(out vec4 color, in vec2 at) {
    if (at.x &lt; 1.) color = vec4(1);
}
