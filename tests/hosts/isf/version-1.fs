/*{ "PERSISTENT_BUFFERS": { "sum": { "FLOAT": true } }, "PASSES": [{ "TARGET": "sum" }] }*/
// The last pass draws into the buffer that it reads.
void main() {
    float before = IMG_NORM_PIXEL(sum, vv_FragNormCoord).a;
    gl_FragColor = vec4(before != 4.0, before == 4.0, 0.0, before + 2.0);
}
