// At a round time the cursor has just jumped.
void mainImage(out vec4 o, in vec2 p) {
    bool jumped = iCurrentCursor.xy != iPreviousCursor.xy && abs(iTime - iTimeCursorChange - 0.05) < 1e-3;
    bool palette = distance(iPalette[196], vec3(1, 0, 0)) + distance(iPalette[0], iBackgroundColor) < 1e-3;
    o = jumped && palette && iFocus == 0 && textureSize(iChannel0, 0) == ivec2(iResolution) ? vec4(0.0, 1.0, 0.0, 1.0) : vec4(1.0, 0.0, 0.0, 1.0);
}
