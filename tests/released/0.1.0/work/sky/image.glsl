void mainImage(out vec4 colour, vec2 at) {
    vec2 uv = at / iResolution.xy;
    colour = texture(iChannel0, vec3(uv * 4. - 2., 1));
}
