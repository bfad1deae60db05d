void mainImage(out vec4 colour, vec2 at) {
    vec2 uv = at / iResolution.xy;
    colour = vec4(uv, fract(sin(dot(at, vec2(12.9, 78.2))) * 43758.5), 1);
}
