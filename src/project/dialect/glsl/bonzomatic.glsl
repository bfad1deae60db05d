// Bonzomatic's inputs.
in float fGlobalTime = iTime;
in float fFrameTime = iTimeDelta;
in vec2 v2Resolution = iResolution.xy;
in vec2 out_texcoord = shadeport_uv;

// Its three spectra are views of one channel, which takes the name of the first.
uniform sampler2D texFFT;
struct sampler1D { float integration; };
const sampler1D shadeport_spectrum = sampler1D(0.0);
const sampler1D shadeport_smoothed = sampler1D(0.0);
const sampler1D shadeport_integrated = sampler1D(1.0);

// The channel holds the lower half of the bins, as 70 decibels from 0 to 1. Bonzomatic's are
// linear, and a loud bass reaches about a half.
float shadeport_magnitude(float level) { return 0.5 * pow(10.0, 3.5 * (level - 1.0)); }

vec4 texture(sampler1D spectrum, float at) {
    float column = min(2.0 * fract(at), 1.0);
    float now = shadeport_magnitude(textureLod(texFFT, vec2(column, 0.25), 0.0).r);
    // A sum over all frames grows at the pace of the bin's usual level, and jumps with the beat.
    float sum = 60.0 * iTime * shadeport_magnitude(0.75 * exp(-3.0 * column)) + now;
    return vec4(mix(now, sum, spectrum.integration), 0.0, 0.0, 1.0);
}

vec4 texture(sampler1D spectrum, float at, float bias) { return texture(spectrum, at); }
vec4 texture1D(sampler1D spectrum, float at) { return texture(spectrum, at); }
vec4 textureLod(sampler1D spectrum, float at, float level) { return texture(spectrum, at); }
int textureSize(sampler1D spectrum, int level) { return 1024; }

vec4 texelFetch(sampler1D spectrum, int bin, int level) {
    return bin < 0 || bin > 1023 ? vec4(0.0) : texture(spectrum, (float(bin) + 0.5) / 1024.0);
}
