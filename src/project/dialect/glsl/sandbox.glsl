// The inputs of GLSL Sandbox. The view is never panned or zoomed.
in vec2 resolution = iResolution.xy;
in float time = iTime;
in vec2 mouse = shadeport_pointer / iResolution.xy;
in vec2 surfaceSize = vec2(iResolution.x / iResolution.y, 1.0);
in vec2 surfacePosition = (shadeport_uv - 0.5) * surfaceSize;
uniform sampler2D backbuffer;
