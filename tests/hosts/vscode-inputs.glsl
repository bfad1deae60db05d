#iChannel7::MinFilter 'Nearest'
#iChannel7 'file://green.png'
#iUniform vec2 shift in { vec2(1, 2), vec2(3, 4) }
#iFirstPersonControls
void mainImage(out vec4 c, in vec2 p) {
    bool inputs = iChannelResolution[7].x == 2. && iViewMatrix[1].y == 1. && iMouseButton.x == 0. && shift.y == 2.;
    c = inputs ? texture(iChannel7, p) : vec4(1, 0, 0, 1);
}
