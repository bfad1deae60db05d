// ISF's built-ins, in both stages.
in float TIME = iTime;
in float TIMEDELTA = iFrame == 0 ? 0.0 : iTimeDelta;
in int FRAMEINDEX = iFrame;
in vec2 RENDERSIZE = iResolution.xy;
in vec4 DATE = iDate + vec4(0, 1, 0, 0);

vec2 IMG_SIZE(sampler2D image) { return vec2(textureSize(image, 0)); }
vec4 IMG_NORM_PIXEL(sampler2D image, vec2 at) { return textureLod(image, at, 0.0); }
vec4 IMG_PIXEL(sampler2D image, vec2 at) { return IMG_NORM_PIXEL(image, at / IMG_SIZE(image)); }
vec4 IMG_THIS_NORM_PIXEL(sampler2D image) { return IMG_NORM_PIXEL(image, isf_FragNormCoord); }
vec4 IMG_THIS_PIXEL(sampler2D image) { return IMG_THIS_NORM_PIXEL(image); }

// The same for sound, which is one row of a channel's two. `view` is that row's place, then the
// number of samples that the shader asked for.
vec2 IMG_SIZE(vec2 view, sampler2D sound) { return vec2(view.y, 1.0); }

vec4 IMG_NORM_PIXEL(vec2 view, sampler2D sound, vec2 at) {
    return vec4(textureLod(sound, vec2(at.x, view.x), 0.0).rrr, 1.0);
}

vec4 IMG_PIXEL(vec2 view, sampler2D sound, vec2 at) { return IMG_NORM_PIXEL(view, sound, at / view.y); }
vec4 IMG_THIS_NORM_PIXEL(vec2 view, sampler2D sound) { return IMG_NORM_PIXEL(view, sound, isf_FragNormCoord); }
vec4 IMG_THIS_PIXEL(vec2 view, sampler2D sound) { return IMG_THIS_NORM_PIXEL(view, sound); }
