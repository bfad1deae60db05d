//! What a lowered module expects of whoever runs it.
//!
//! Row 0 of every target and texture is the *bottom* row of the picture, so the built-in position,
//! derivatives and texture coordinates all mean what they mean in WebGL. Whoever shows or saves
//! the Image flips it once.

use bytemuck::{Pod, Zeroable};

use crate::frontend::inputs::FrameInput;
use crate::frontend::types::{Scalar, Type};
use crate::project::Dimension;

/// The name of the fragment entry point. It writes one `vec4` to location 0.
pub(crate) const FRAGMENT_ENTRY: &str = "fs_main";

/// The name of the vertex entry point.
///
/// Without a vertex shader it takes no buffer, and three vertices cover the target. With one, it
/// takes `position: vec3`, `normal: vec3` and `uv: vec2` at locations 0, 1 and 2, and it maps
/// WebGL's clip space to rows from the bottom and a depth of 0 to 1.
pub(crate) const VERTEX_ENTRY: &str = "vs_main";

/// What a mesh gives each vertex, by location.
pub(crate) const ATTRIBUTES: [(&str, Type); 3] =
    [("position", Type::vec(3)), ("normal", Type::vec(3)), ("uv", Type::vec(2))];

/// The site's channels, which keep their numbers.
pub(crate) const CHANNELS: [&str; 4] = ["iChannel0", "iChannel1", "iChannel2", "iChannel3"];

/// The binding of the uniform block. Every resource is in group 0.
pub(crate) const BLOCK_BINDING: u32 = 0;

/// The start of the uniform block, byte for byte. Custom uniforms follow it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct FrameInputs {
    pub resolution: [f32; 3],
    pub time: f32,
    pub mouse: [f32; 4],
    pub date: [f32; 4],
    pub time_delta: f32,
    pub frame_rate: f32,
    pub frame: i32,
    pub sample_rate: f32,
    pub channel_time: [f32; 4],
    /// The fourth component of each is padding.
    pub channel_resolution: [[f32; 4]; 4],
    /// Added to the pixel's position, for drawing a picture in tiles.
    pub tile_offset: [f32; 2],
    /// Where the pointer is, pressed or not, in pixels from the bottom left.
    pub pointer: [f32; 2],
    /// The face that a Cube A pass draws: +X, -X, +Y, -Y, +Z, -Z.
    pub cube_face: i32,
    /// The first frame of the block that a Sound pass draws.
    pub sample_offset: i32,
    /// The same in seconds.
    pub time_offset: f32,
    pub padding: f32,
}

/// One of the frame's inputs in a block.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FrameSlot {
    pub input: FrameInput,
    pub offset: u32,
    /// As the block holds it: the four channels' times are one vector.
    pub ty: UniformType,
}

/// The type of a custom uniform's components. In the block a `Bool` is a `u32` of 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Component {
    Float,
    Int,
    Uint,
    Bool,
}

/// The type of a custom uniform. A struct is split into one uniform a field, named `a.b` or `a[0].b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct UniformType {
    pub component: Component,
    /// Components in a vector or a matrix's column; 1 for a scalar.
    pub rows: u32,
    /// 1 unless it is a matrix.
    pub columns: u32,
    /// The length, if it is an array.
    pub elements: Option<u32>,
}

impl UniformType {
    /// The type of the value, or of its elements.
    pub fn element(self) -> Type {
        let scalar = match self.component {
            Component::Float => Scalar::Float,
            Component::Int => Scalar::Int,
            Component::Uint => Scalar::Uint,
            Component::Bool => Scalar::Bool,
        };
        match self.columns {
            1 => Type::Vector(scalar, self.rows as u8),
            columns => Type::Matrix(columns as u8, self.rows as u8),
        }
    }

    /// How many numbers make a value: elements, then columns, then rows.
    pub fn count(self) -> usize {
        (self.rows * self.columns * self.elements.unwrap_or(1)) as usize
    }

    /// Where the number at `index` lies, from the uniform's start. As in std140, every column and
    /// every element takes 16 bytes.
    #[cfg(feature = "cpu")]
    pub fn offset_of(self, index: usize) -> usize {
        let rows = self.rows as usize;
        index / rows * 16 + index % rows * 4
    }
}

/// A custom uniform that a pass declares.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct UniformSlot {
    pub name: String,
    pub ty: UniformType,
    /// Where it starts in the block, or `None` if the pass never reads it.
    pub offset: Option<u32>,
    /// The value that the source gives it.
    pub default: Option<Vec<f64>>,
    pub hint: Hint,
    /// The declaration.
    pub span: naga::Span,
}

/// What the source or the dialect says that a uniform means.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Hint {
    #[default]
    None,
    Colour,
    Range {
        min: f64,
        max: f64,
        step: Option<f64>,
    },
    /// The runtime supplies it, not the user.
    Camera(Camera),
}

/// The uniforms that the runtime supplies: those that place a mesh, as three.js defines them, and
/// those that move a terminal's cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Camera {
    /// `mat4 modelMatrix`
    Model,
    /// `mat4 viewMatrix`
    View,
    /// `mat4 modelViewMatrix`
    ModelView,
    /// `mat4 projectionMatrix`, to WebGL's clip space.
    Projection,
    /// `mat3 normalMatrix`
    Normal,
    /// `vec3 cameraPosition`
    Position,
    /// `bool isOrthographic`
    Orthographic,
    /// `vec4 pointerHop`: where the pointer last jumped from and to, in pixels. Zeros until it moves.
    PointerHop,
    /// `float pointerHopTime`: the `iTime` of that jump.
    PointerHopTime,
}

/// A sampler that a pass reads: a float texture and a filtering sampler, always used as a pair.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TextureSlot {
    /// The sampler's name in the shader.
    pub name: String,
    /// 0 to 3 for the site's channels; other samplers count up from 4.
    pub index: u32,
    pub dimension: Dimension,
    /// Its first use.
    pub span: naga::Span,
}

impl TextureSlot {
    pub fn texture_binding(&self) -> u32 {
        1 + 2 * self.index
    }

    pub fn sampler_binding(&self) -> u32 {
        2 + 2 * self.index
    }
}

/// Where row 0 of the Image pass's target lies in the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Origin {
    /// As in WebGL. The Image is upright in OpenGL, and needs one flip elsewhere.
    #[default]
    BottomLeft,
    /// The Image is upright in Vulkan, Metal, Direct3D and WebGPU. Buffers are not affected.
    TopLeft,
}
