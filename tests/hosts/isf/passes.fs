/*{
    "INPUTS": [{ "NAME": "inputImage", "TYPE": "image" }, { "NAME": "share", "TYPE": "float", "DEFAULT": 0.25 }],
    "PASSES": [
        { "TARGET": "count", "PERSISTENT": true, "FLOAT": true, "WIDTH": "floor($WIDTH * $share)", "HEIGHT": 1 },
        { "TARGET": "passing" },
        {}
    ]
}*/
varying float fromVertex;
void main() {
    vec4 counted = IMG_THIS_PIXEL(count), passed = IMG_THIS_PIXEL(passing);
    if (PASSINDEX == 0) gl_FragColor = vec4(counted.x + 1.0, RENDERSIZE, IMG_THIS_PIXEL(inputImage).g);
    else if (PASSINDEX == 1) gl_FragColor = passed + vec4(0.2 * fromVertex);
    else gl_FragColor = counted == vec4(3, 4, 1, 1) && abs(passed.x - 0.4) < 0.01 ? vec4(0.0, 1.0, 0.0, 1.0) : vec4(1.0, 0.0, 0.0, 1.0);
}
