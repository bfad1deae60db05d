// iCh0 describes its channel, and iChannelTime is a real array.
float sum(float times[4]) { return times[0] + times[3]; }

void mainImage(out vec4 color, in vec2 at) {
    int zero = min(iFrame, 0);
    color = texture(iCh1.sampler, at) == vec4(0, 0, 0, 1) && iCh1.size == vec3(0) && sum(iChannelTime) == iChannelTime[zero] ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
