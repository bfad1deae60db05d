// Flutter counts pixels from the top left.
vec2 FlutterFragCoord() { return vec2(shadeport_uv.x, 1.0 - shadeport_uv.y) * iResolution.xy; }

// The application sets every uniform. These are the names that it usually gives the size and the clock.
in vec2 uSize = iResolution.xy;
in vec2 u_size = iResolution.xy;
in vec2 uResolution = iResolution.xy;
in vec2 resolution = iResolution.xy;
in float uTime = iTime;
in float time = iTime;
