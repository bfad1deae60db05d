//! Vertex shaders. three.js's declarations serve every host, which may add its own.

use super::detect::expects_unit_square;
use super::shadertoy::picture_inputs;
use super::webgl::main_entry;
use super::{Geometry, Harness, Setting, isf};
use crate::project::{Dialect, Mesh};

const PRELUDE: &str = "
    uniform mat4 modelMatrix, viewMatrix, modelViewMatrix, projectionMatrix;
    uniform mat3 normalMatrix;
    uniform vec3 cameraPosition;
    uniform bool isOrthographic;
    in vec3 position, normal;
    in vec2 uv;
    out vec4 gl_Position;
    float gl_PointSize;
";

/// Numbers the corners so that each of the quad's triangles has 0, 1 and 2, once divided by 3.
const VERTEX_ID: &str = "
    in int gl_VertexID = uv.x == uv.y ? 2 * int(uv.x) : 1 + 3 * int(uv.y);
    const int gl_InstanceID = 0;
";

/// Draws a mesh for a shader that has no vertex shader of its own.
const PLAIN_SHADER: &str = "
    out vec2 shadeport_uv;
    void main() {
        shadeport_uv = uv;
        gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
    }
";

pub(super) fn harness(setting: &Setting) -> Harness {
    let Setting { dialect, project, survey, .. } = *setting;
    let mut prelude = [PRELUDE, include_str!("glsl/book.glsl")].concat();
    if survey.has("gl_VertexID") || survey.has("gl_InstanceID") {
        prelude += VERTEX_ID;
    }
    if dialect == Dialect::P5 {
        let is_unit = project.mesh == Mesh::Quad && expects_unit_square(survey, project);
        prelude += &format!("const bool shadeport_isUnitSquare = {is_unit};\n");
    }
    prelude += match setting.geometry {
        Geometry::Authored => dialect.host().vertex_prelude,
        _ => PLAIN_SHADER,
    };
    if dialect == Dialect::Isf && setting.geometry == Geometry::Authored {
        prelude += &isf::pass_prelude(setting);
    }
    let entry = main_entry("vec4 vs_main() { main(); return gl_Position; }".into());
    Harness { inputs: picture_inputs(), prelude, entries: vec![entry] }
}
