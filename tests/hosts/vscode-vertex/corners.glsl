out float level;
void main() {
    int corner = gl_VertexID % 3;
    level = 1.0;
    gl_Position = vec4(corner == 1 ? 3 : -1, corner == 2 ? 3 : -1, 0, 1);
}
