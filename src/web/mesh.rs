//! The mesh in a page, with its camera.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::emit::camera_name;
use crate::lower::Camera;
use crate::project;
use crate::runtime::mesh;

#[derive(Serialize)]
pub(super) struct Mesh {
    /// Position, normal and uv of each corner of each triangle.
    vertices: Vec<f32>,
    /// For a square frame, by the names that reflection gives them.
    camera: BTreeMap<&'static str, Vec<f64>>,
}

impl Mesh {
    pub fn new(shape: project::Mesh) -> Self {
        use Camera::{Model, ModelView, Normal, Orthographic, Position, Projection, View};
        let uniforms = [Model, View, ModelView, Projection, Normal, Position, Orthographic];
        Self {
            vertices: bytemuck::cast_slice(&mesh::triangles(shape)).to_vec(),
            camera: uniforms.map(|each| (camera_name(each), mesh::camera(each, shape, 1.0))).into(),
        }
    }
}
