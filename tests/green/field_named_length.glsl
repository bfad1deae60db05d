// A field may have the name of the one method.
struct Stick { float length; float marks[2]; };

void mainImage(out vec4 color, in vec2 at) {
    Stick stick = Stick(at.x + 2., float[](0., 1.));
    stick.length -= at.x;
    color = stick.length > 1.5 && stick.marks.length() == 2 ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
