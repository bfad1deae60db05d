#iChannel0 "file://lib/echo.glsl"
void mainImage(out vec4 colour, vec2 at) {
    vec2 uv = at / iResolution.xy;
    colour = texture(iChannel0, uv);
}
