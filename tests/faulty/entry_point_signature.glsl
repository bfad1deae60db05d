vec4 mainImage(vec2 at) {
    return vec4(1);
}
