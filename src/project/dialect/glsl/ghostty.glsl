// Ghostty's own uniforms, for a focused terminal of 64 by 18 cells with y upwards.
const int CURSORSTYLE_BLOCK = 0, CURSORSTYLE_BLOCK_HOLLOW = 1, CURSORSTYLE_BAR = 2,
    CURSORSTYLE_UNDERLINE = 3, CURSORSTYLE_LOCK = 4;

in vec2 shadeport_cell = iResolution.xy / vec2(64, 18);

// The cursor's top left corner and size, in the cell at a column and a row from the top.
vec4 shadeport_cursor(vec2 cell) {
    return vec4(vec2(cell.x, 18.0 - cell.y) * shadeport_cell, shadeport_cell);
}

vec4 shadeport_cursorUnder(vec2 pixel) {
    vec2 cell = floor(pixel / shadeport_cell);
    return shadeport_cursor(vec2(cell.x, 17.0 - cell.y));
}

// Left alone, the cursor goes round these cells. It jumps 0.05 s before each half second, so
// that a picture at a round time catches its trail.
const vec2 shadeport_tour[8] = vec2[](
    vec2(2, 16), vec2(30, 16), vec2(12, 3), vec2(50, 9), vec2(50, 2), vec2(8, 12), vec2(44, 5), vec2(20, 14));
in int shadeport_jumps = int(max(2.0 * iTime + 0.1, 0.0));

// The pointer's latest hop, from and to, and when it was made. Zeros until the pointer moves.
uniform vec4 pointerHop;
uniform float pointerHopTime;
in bool shadeport_isLed = pointerHop != vec4(0.0);

in vec4 iCurrentCursor = shadeport_isLed
    ? shadeport_cursorUnder(pointerHop.zw)
    : shadeport_cursor(shadeport_tour[shadeport_jumps % 8]);
in vec4 iPreviousCursor = shadeport_isLed
    ? shadeport_cursorUnder(pointerHop.xy)
    : shadeport_cursor(shadeport_tour[max(shadeport_jumps - 1, 0) % 8]);
in float iTimeCursorChange = shadeport_isLed ? pointerHopTime : max(0.5 * float(shadeport_jumps) - 0.05, 0.0);

in vec4 iCurrentCursorColor = vec4(240, 198, 116, 255) / 255.0;
in vec4 iPreviousCursorColor = iCurrentCursorColor;
in int iCurrentCursorStyle = CURSORSTYLE_BLOCK;
in int iPreviousCursorStyle = CURSORSTYLE_BLOCK;
in int iCursorVisible = 1;
in int iFocus = 1;
in float iTimeFocus = 0.0;

// The colours of `builtin:terminal`.
in vec3 iBackgroundColor = vec3(16, 18, 24) / 255.0;
in vec3 iForegroundColor = vec3(220, 224, 230) / 255.0;
in vec3 iCursorColor = iCurrentCursorColor.rgb;
in vec3 iCursorText = iBackgroundColor;
in vec3 iSelectionForegroundColor = iBackgroundColor;
in vec3 iSelectionBackgroundColor = iForegroundColor;

// Sixteen named colours, a cube of six levels a side, then 24 greys.
vec3[256] shadeport_palette() {
    const int named[16] = int[](
        0x101218, 0xe06c6c, 0x8cc878, 0xf0c674, 0x6ca8f0, 0xc48ce0, 0x64c8c8, 0xc0c4cc,
        0x646a78, 0xf89090, 0xb0e8a0, 0xffe0a0, 0x98c4ff, 0xe0b0f8, 0x98e8e8, 0xffffff);
    vec3 colours[256];
    for (int i = 0; i < 256; i++) {
        ivec3 level = max(i - 16, 0) / ivec3(36, 6, 1) % 6;
        ivec3 bytes = sign(level) * 55 + level * 40;
        if (i < 16) bytes = ivec3(named[i]) >> ivec3(16, 8, 0) & 255;
        if (i >= 232) bytes = ivec3(8 + 10 * (i - 232));
        colours[i] = vec3(bytes) / 255.0;
    }
    return colours;
}

in vec3 iPalette[256] = shadeport_palette();
