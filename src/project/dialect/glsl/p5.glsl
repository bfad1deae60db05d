// What p5.js gives a filter. Its coordinates run from the top left.
in vec2 vTexCoord = vec2(shadeport_uv.x, 1.0 - shadeport_uv.y);
in vec2 vVertTexCoord = vTexCoord;
in vec4 vColor = vec4(1.0);
in vec2 canvasSize = iResolution.xy;
in vec2 texelSize = 1.0 / iResolution.xy;

// The sketch sets these, usually under these names.
in vec2 resolution = iResolution.xy;
in vec2 uResolution = iResolution.xy;
in float time = iTime;
in float uTime = iTime;
in float uFrameCount = float(iFrame + 1);
