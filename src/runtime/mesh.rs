//! The quad and the cube that a vertex shader is given, and the camera that looks at them.
//!
//! Only `libm` and basic operations are used, so the numbers are the same on every machine.

use bytemuck::{Pod, Zeroable};

use crate::lower::Camera;
use crate::project::Mesh;

/// The attributes of one vertex, at locations 0, 1 and 2.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Vertex {
    pub position: [f32; 3],
    pub normal: [f32; 3],
    pub uv: [f32; 2],
}

/// Columns of a 4x4 matrix.
type Matrix = [[f64; 4]; 4];

const X: [f32; 3] = [1.0, 0.0, 0.0];
const Y: [f32; 3] = [0.0, 1.0, 0.0];
const Z: [f32; 3] = [0.0, 0.0, 1.0];

const CUBE_DISTANCE: f64 = 2.4;
const FIELD_OF_VIEW_DEGREES: f64 = 45.0;
/// The cube's turn about the vertical and then towards the camera, which shows three faces.
const CUBE_YAW_AND_PITCH: (f64, f64) = (-0.6, 0.45);
const NEAR_AND_FAR: (f64, f64) = (0.1, 100.0);

/// The mesh as a list of triangles, anticlockwise from outside.
///
/// The quad is three.js's `PlaneGeometry(2, 2)`, and the cube its `BoxGeometry(1, 1, 1)`.
pub(crate) fn triangles(mesh: Mesh) -> Vec<Vertex> {
    let minus = |axis: [f32; 3]| axis.map(|c| 0.0 - c);
    match mesh {
        Mesh::Quad => face([X, Y, Z], 1.0, 0.0).to_vec(),
        Mesh::Cube => [
            [minus(Z), Y, X],
            [Z, Y, minus(X)],
            [X, minus(Z), Y],
            [X, Z, minus(Y)],
            [X, Y, Z],
            [minus(X), Y, minus(Z)],
        ]
        .into_iter()
        .flat_map(|axes| face(axes, 0.5, 0.5))
        .collect(),
    }
}

fn face([right, up, normal]: [[f32; 3]; 3], half_side: f32, lift: f32) -> [Vertex; 6] {
    [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|uv| {
        let [a, b] = uv.map(|c: f32| (2.0 * c - 1.0) * half_side);
        let position = std::array::from_fn(|i| right[i] * a + up[i] * b + normal[i] * lift);
        Vertex { position, normal, uv }
    })
}

/// The value of a camera uniform, column by column, in a frame `aspect` times as wide as high.
pub(crate) fn camera(uniform: Camera, mesh: Mesh, aspect: f64) -> Vec<f64> {
    let (model, distance, projection) = match mesh {
        Mesh::Quad => (translation(0.0), 1.0, orthographic()),
        Mesh::Cube => (turned(), CUBE_DISTANCE, perspective(aspect)),
    };
    let view = translation(-distance);
    match uniform {
        Camera::Model => model.concat(),
        Camera::View => view.concat(),
        Camera::ModelView => [model[0], model[1], model[2], view[3]].concat(),
        Camera::Projection => projection.concat(),
        // A rotation is its own inverse transpose.
        Camera::Normal => model[..3].iter().flat_map(|column| &column[..3]).copied().collect(),
        Camera::Position => vec![0.0, 0.0, distance],
        Camera::Orthographic => vec![f64::from(mesh == Mesh::Quad)],
        // As they are until the pointer moves.
        Camera::PointerHop => vec![0.0; 4],
        Camera::PointerHopTime => vec![0.0],
    }
}

fn translation(z: f64) -> Matrix {
    [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, z, 1.0]]
}

fn turned() -> Matrix {
    let (yaw, pitch) = CUBE_YAW_AND_PITCH;
    let ((sy, cy), (sp, cp)) = (libm::sincos(yaw), libm::sincos(pitch));
    [
        [cy, sp * sy, -cp * sy, 0.0],
        [0.0, cp, sp, 0.0],
        [sy, -sp * cy, cp * cy, 0.0],
        [0.0, 0.0, 0.0, 1.0],
    ]
}

/// Sees -1 to 1 across and up, and 0 to 2 ahead.
fn orthographic() -> Matrix {
    let mut matrix = translation(-1.0);
    matrix[2][2] = -1.0;
    matrix
}

fn perspective(aspect: f64) -> Matrix {
    let (near, far) = NEAR_AND_FAR;
    // The angle spans the shorter side, so that the whole cube is seen in an upright frame too.
    let focal = aspect.min(1.0) / libm::tan(FIELD_OF_VIEW_DEGREES.to_radians() / 2.0);
    [
        [focal / aspect, 0.0, 0.0, 0.0],
        [0.0, focal, 0.0, 0.0],
        [0.0, 0.0, (far + near) / (near - far), -1.0],
        [0.0, 0.0, 2.0 * far * near / (near - far), 0.0],
    ]
}
