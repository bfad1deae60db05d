// What an ISF vertex shader calls first.
out vec2 isf_FragNormCoord;

void isf_vertShaderInit() {
    isf_FragNormCoord = uv;
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
    if (isOrthographic) gl_Position.z = 0.0;
}

