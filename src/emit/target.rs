//! The languages that a shader can be translated to.

use std::fmt;

use naga::ShaderStage;

use crate::lower::{FRAGMENT_ENTRY, VERTEX_ENTRY};
use crate::project::PassId;

/// A language to translate to. `Display` gives its name on the command line and in JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Target {
    /// SPIR-V 1.3 for Vulkan 1.1: `PASS.spv`.
    Spirv,
    /// WGSL for WebGPU: `PASS.wgsl`.
    Wgsl,
    /// Metal Shading Language 2.1: `PASS.metal`.
    Msl,
    /// HLSL for shader model 5.0: `PASS.hlsl`.
    Hlsl,
    /// GLSL ES 3.00 for WebGL2 and OpenGL ES: `PASS.frag` and `PASS.vert`.
    Glsl,
    /// GLSL 4.50 for desktop OpenGL: `PASS.450.frag` and `PASS.450.vert`.
    Glsl450,
}

impl Target {
    /// What `--target all` stands for: each language once.
    pub const ALL: &[Self] = &[Self::Spirv, Self::Wgsl, Self::Msl, Self::Hlsl, Self::Glsl];

    /// The file that holds a stage of `pass`. Only GLSL has a file for each stage.
    pub(crate) fn file_name(self, pass: PassId, stage: ShaderStage) -> String {
        let extension = match (self, stage) {
            (Self::Spirv, _) => "spv",
            (Self::Wgsl, _) => "wgsl",
            (Self::Msl, _) => "metal",
            (Self::Hlsl, _) => "hlsl",
            (Self::Glsl, ShaderStage::Vertex) => "vert",
            (Self::Glsl, _) => "frag",
            (Self::Glsl450, ShaderStage::Vertex) => "450.vert",
            (Self::Glsl450, _) => "450.frag",
        };
        format!("{}.{extension}", pass.key())
    }

    pub(super) fn entry_point(self, stage: ShaderStage, prefix: &str) -> String {
        match (self, stage) {
            (Self::Glsl | Self::Glsl450, _) => "main".to_owned(),
            (_, ShaderStage::Vertex) => [prefix, VERTEX_ENTRY].concat(),
            _ => [prefix, FRAGMENT_ENTRY].concat(),
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Spirv => "spirv",
            Self::Wgsl => "wgsl",
            Self::Msl => "msl",
            Self::Hlsl => "hlsl",
            Self::Glsl => "glsl",
            Self::Glsl450 => "glsl450",
        })
    }
}
