void mainImage(out vec4 colour, vec2 at) {
    vec2 uv = at / iResolution.xy;
    float key = texelFetch(iChannel0, ivec2(32, 0), 0).x;
    colour = vec4(distance(at, iMouse.xy) / 16., distance(at, abs(iMouse.zw)) / 16., key, 1);
}
