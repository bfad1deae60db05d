// The vertex shader of a three.js ShaderMaterial, which supplies the attributes and matrices.

varying vec2 vUv;
varying vec3 vNormal;
varying vec3 vPosition;
varying float vFace;

void main() {
    vec4 seen = modelViewMatrix * vec4(position, 1.0);
    vUv = uv;
    vNormal = normalMatrix * normal;
    vPosition = seen.xyz;
    vFace = dot(normal, vec3(1.0, 2.0, 3.0));
    gl_Position = projectionMatrix * seen;
    gl_Position.xy = 1.15 * gl_Position.xy + vec2(0.0, 0.14 * gl_Position.w); // fill the frame
}
