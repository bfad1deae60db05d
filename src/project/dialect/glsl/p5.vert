// p5.js's attributes and matrices. Its `rect()` is a square from 0 to 1, which the matrices
// spread over the canvas with y downwards.
in vec3 aPosition = shadeport_isUnitSquare ? vec3(uv, 0.0) : position;
in vec2 aTexCoord = uv;
in vec3 aNormal = normal;
in vec4 aVertexColor = vec4(1.0);

const mat4 shadeport_spread = mat4(2, 0, 0, 0, 0, -2, 0, 0, 0, 0, 1, 0, -1, 1, 0, 1);
in mat4 uModelMatrix = shadeport_isUnitSquare ? shadeport_spread : modelMatrix;
in mat4 uViewMatrix = viewMatrix;
in mat4 uModelViewMatrix = uViewMatrix * uModelMatrix;
in mat4 uProjectionMatrix = projectionMatrix;
in mat4 uModelViewProjectionMatrix = uProjectionMatrix * uModelViewMatrix;
in mat3 uNormalMatrix = normalMatrix;

in float time = iTime;
in float uTime = iTime;
in float uFrameCount = float(iFrame + 1);
