// One function reads a picture that the site flips. `dFdy` must keep its sign.

vec3 read(sampler2D picture, vec2 uv) { return textureLodOffset(picture, uv, 0.0, ivec2(0, 7)).rgb; }

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 uv = fragCoord / iResolution.xy;
    vec3 texel = texelFetch(iChannel0, ivec2(uv * iChannelResolution[0].xy), 0).rgb;
    fragColor = vec4(uv.x < 0.5 ? read(iChannel0, uv) : texel, 1.0) * (0.5 + 0.5 * dFdy(fragCoord.y));
}
