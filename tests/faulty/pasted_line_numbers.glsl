1 void mainImage(out vec4 color, in vec2 at) {
2     color = vec4(1);
3 }
