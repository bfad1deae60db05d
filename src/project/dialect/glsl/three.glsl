// What three.js puts before a `ShaderMaterial`'s fragment shader, when it draws to the canvas.
uniform mat4 viewMatrix;
uniform vec3 cameraPosition;
uniform bool isOrthographic;

float luminance(vec3 linear) { return dot(linear, vec3(0.2126729, 0.7151522, 0.0721750)); }
