// Processing's names for the mesh and its matrices.
in vec3 vertex = position;
in vec4 color = vec4(1.0);
in vec2 texCoord = uv;
in mat4 modelview = modelViewMatrix;
in mat4 modelviewMatrix = modelViewMatrix;
in mat4 projection = projectionMatrix;
in mat4 transform = projectionMatrix * modelViewMatrix;
in mat4 transformMatrix = transform;
in mat4 texMatrix = mat4(1.0);
