// A Sound pass draws blocks of 512 by 512 stereo frames, row by row.

float shadeport_index(vec2 fragCoord) {
    return (fragCoord.x - 0.5) + (fragCoord.y - 0.5) * 512.0;
}

int shadeport_sample(vec2 fragCoord) {
    return iSampleOffset + int(shadeport_index(fragCoord));
}

float shadeport_seconds(vec2 fragCoord) {
    return iTimeOffset + shadeport_index(fragCoord) / iSampleRate;
}

// Sixteen bits a side, low byte first. As on the site, only the high byte saturates.
vec4 shadeport_encode(vec2 level) {
    vec2 steps = floor((0.5 + 0.5 * level) * 65536.0);
    vec2 high = floor(steps / 256.0);
    vec2 low = steps - 256.0 * high;
    return vec4(low.x, high.x, low.y, high.y) / 255.0;
}
