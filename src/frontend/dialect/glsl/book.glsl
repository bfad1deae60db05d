// The inputs of The Book of Shaders, glslCanvas and glslViewer.
in vec2 u_resolution = iResolution.xy;
in float u_time = iTime;
in float u_delta = iTimeDelta;
in int u_frame = iFrame;
in vec2 u_mouse = shadeport_pointer;
in vec4 u_date = iDate;
