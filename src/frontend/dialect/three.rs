//! three.js `ShaderMaterial`, whose declarations also serve every other vertex shader.

use super::Harness;
use super::shadertoy::picture_inputs;
use super::webgl::main_entry;

pub(super) const FRAGMENT_PRELUDE: &str = "
    uniform mat4 viewMatrix;
    uniform vec3 cameraPosition;
    uniform bool isOrthographic;
    vec4 linearToOutputTexel(vec4 colour) { return colour; }
";

const VERTEX_PRELUDE: &str = "
    uniform mat4 modelMatrix, viewMatrix, modelViewMatrix, projectionMatrix;
    uniform mat3 normalMatrix;
    uniform vec3 cameraPosition;
    uniform bool isOrthographic;
    in vec3 position, normal;
    in vec2 uv;
    out vec4 gl_Position;
    float gl_PointSize;
";

const PLAIN_VERTEX_SHADER: &str = "
    out vec2 shadeport_uv;
    void main() {
        shadeport_uv = uv;
        gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
    }
";

pub(in crate::frontend) fn vertex_harness() -> Harness {
    let prelude = [VERTEX_PRELUDE, include_str!("glsl/book.glsl")].concat();
    let entry = main_entry("vec4 vs_main() { main(); return gl_Position; }".into());
    Harness { inputs: picture_inputs(), prelude, entries: vec![entry] }
}

/// Draws a mesh for a shader that has no vertex shader of its own.
pub(in crate::frontend) fn plain_vertex_harness() -> Harness {
    let mut harness = vertex_harness();
    harness.prelude += PLAIN_VERTEX_SHADER;
    harness
}
