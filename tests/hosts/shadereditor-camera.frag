uniform vec2 resolution, cameraAddent;
uniform mat2 cameraOrientation;
uniform samplerExternalOES cameraBack;
void main() { gl_FragColor = texture2D(cameraBack, cameraAddent + gl_FragCoord.xy / resolution * cameraOrientation); }
