#iKeyboard
void mainImage(out vec4 c, in vec2 p) { c = isKeyReleased(Key_F1) && !isKeyReleased(Key_A) ? vec4(0.0, 1.0, 0.0, 1.0) : vec4(1.0, 0.0, 0.0, 1.0); }
