// What `#pragma header` declares in HaxeFlixel, for an untinted sprite that fills the frame.
uniform sampler2D bitmap;
in vec2 openfl_TextureCoordv = vec2(shadeport_uv.x, 1.0 - shadeport_uv.y);
in vec2 openfl_TextureSize = iResolution.xy;
in float openfl_Alphav = 1.0;
in vec4 openfl_ColorMultiplierv = vec4(1.0);
in vec4 openfl_ColorOffsetv = vec4(0.0);
in bool openfl_HasColorTransform = false;
in bool hasTransform = false;
in bool hasColorTransform = false;

vec4 flixel_texture2D(sampler2D picture, vec2 at) { return texture(picture, at); }

// The game sets the clock, usually under one of these names.
in float uTime = iTime;
in float time = iTime;
