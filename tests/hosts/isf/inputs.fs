/*{
    "INPUTS": [
        { "NAME": "inputImage", "TYPE": "image" },
        { "NAME": "on", "TYPE": "bool", "DEFAULT": 1 },
        { "NAME": "reset", "TYPE": "event" },
        { "NAME": "mode", "TYPE": "long", "LABEL": "Mode", "VALUES": [3, 7], "LABELS": ["Few", "Many"] },
        { "NAME": "amount", "TYPE": "float", "MIN": 2, "MAX": 4 },
        { "NAME": "centre", "TYPE": "point2D", "DEFAULT": [0.25, -1] },
        { "NAME": "tint", "TYPE": "color", "DEFAULT": [0, 0.5, 0, 1] },
        { "NAME": "bands", "TYPE": "audioFFT", "MAX": 16 },
    ],
    "IMPORTED": { "leaf": { "PATH": "../green.png" } }
}*/
void main() {
    bool numbers = on && !reset && mode == 3 && amount == 3.0 && centre.y == -1.0 && tint.g == 0.5;
    bool pictures = IMG_SIZE(inputImage) == RENDERSIZE && IMG_PIXEL(leaf, vec2(1)).g == 1.0 && _leaf_imgRect.z == 2.0;
    bool sound = IMG_SIZE(bands).x == 16.0 && IMG_NORM_PIXEL(bands, vec2(0.1, 1.0)).g > 0.0;
    gl_FragColor = numbers && pictures && sound ? vec4(0.0, 1.0, 0.0, 1.0) : vec4(1.0, 0.0, 0.0, 1.0);
}
