// What Processing gives a filter, or a white shape that fills the frame.
in vec4 vertTexCoord = vec4(shadeport_uv, 1.0, 1.0);
in vec4 vertColor = vec4(1.0);
in vec2 texOffset = 1.0 / iResolution.xy;
in vec2 resolution = iResolution.xy;
in vec4 viewport = vec4(0.0, 0.0, iResolution.xy);

// The sketch sets these, usually under these names.
in float time = iTime;
in vec2 mouse = shadeport_pointer;
