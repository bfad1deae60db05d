varying float fromVertex;
void main() {
    isf_vertShaderInit();
    fromVertex = float(PASSINDEX + 1);
}
