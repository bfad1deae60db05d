//! `reflection.json`: all that a host needs to run the translated passes.
//!
//! docs/translating.md describes each field. Fields may be added; any other change takes a new
//! version.

mod block;
mod channel;

use std::collections::BTreeMap;

use naga::ShaderStage;
use serde::Serialize;

use super::{Target, glsl};
use crate::lower::{BLOCK_BINDING, Origin, SOUND_BLOCK_SIDE, TextureSlot};
use crate::program::{CompiledPass, Program, TargetSampling};
use crate::project::{Dimension, Mesh, PassKind};
use block::Member;
#[cfg(feature = "cli")]
pub(crate) use block::camera_name;
use channel::Channel;

const VERSION: u32 = 1;
const CUBE_SIDE: u32 = 1024;

/// Something that each target has its own way to name.
type PerTarget<T> = BTreeMap<Target, T>;

#[derive(Serialize)]
pub(crate) struct Reflection<'p> {
    version: u32,
    name: &'p str,
    origin: &'static str,
    /// In the order in which they run.
    passes: Vec<Pass<'p>>,
}

impl<'p> Reflection<'p> {
    pub fn new(program: &'p Program, targets: &[Target]) -> Self {
        let (order, sampling) = (program.passes_in_order(), TargetSampling::of(program));
        let passes =
            order.iter().map(|pass| Pass::new(program, pass, &sampling, targets)).collect();
        let origin = match program.origin {
            Origin::BottomLeft => "bottom-left",
            Origin::TopLeft => "top-left",
        };
        Self { version: VERSION, name: &program.name, origin, passes }
    }
}

#[derive(Serialize)]
struct Pass<'p> {
    name: &'static str,
    dialect: &'static str,
    output: Output,
    /// `None` for three vertices without a buffer.
    mesh: Option<&'static str>,
    stages: PerTarget<Stages>,
    uniforms: Block<'p>,
    textures: Vec<Texture<'p>>,
    channels: Vec<Channel<'p>>,
}

impl<'p> Pass<'p> {
    fn new(
        program: &'p Program,
        pass: &'p CompiledPass,
        sampling: &TargetSampling,
        targets: &[Target],
    ) -> Self {
        let stage = |target: Target, stage| Stage {
            file: target.file_name(pass.kind, stage),
            entry_point: target.entry_point(stage),
        };
        let texture = |slot: &'p TextureSlot| Texture {
            name: &slot.name,
            index: slot.index,
            dimension: match slot.dimension {
                Dimension::Flat => "2d",
                Dimension::Cube => "cube",
                Dimension::Volume => "3d",
            },
            slots: per_target(targets, |target| TextureSlots::new(slot, target)),
        };
        Self {
            name: pass.kind.key(),
            dialect: pass.dialect.key(),
            output: Output::new(pass.kind, sampling.has_mipmaps(pass.kind)),
            mesh: pass.takes_mesh.then_some(match program.mesh {
                Mesh::Quad => "quad",
                Mesh::Cube => "cube",
            }),
            stages: per_target(targets, |target| Stages {
                vertex: stage(target, ShaderStage::Vertex),
                fragment: stage(target, ShaderStage::Fragment),
            }),
            uniforms: Block {
                size: pass.block_size,
                slots: per_target(targets, BlockSlot::new),
                members: block::members(program, pass),
            },
            textures: pass.textures.iter().map(texture).collect(),
            channels: channel::channels(program, pass, sampling),
        }
    }
}

fn per_target<T>(targets: &[Target], value: impl Fn(Target) -> T) -> PerTarget<T> {
    targets.iter().map(|&target| (target, value(target))).collect()
}

/// The texture that a pass draws into.
#[derive(Serialize)]
struct Output {
    /// As WebGPU names it.
    format: &'static str,
    /// `None` for the size of the frame.
    size: Option<[u32; 2]>,
    layers: u32,
    /// Whether some pass reads it through mipmaps, which the host then rebuilds after each draw.
    mipmaps: bool,
}

impl Output {
    fn new(kind: PassKind, mipmaps: bool) -> Self {
        let (format, side, layers) = match kind {
            PassKind::Sound => ("rgba8unorm", Some(SOUND_BLOCK_SIDE), 1),
            PassKind::Buffer(_) => ("rgba32float", None, 1),
            PassKind::Cube => ("rgba16float", Some(CUBE_SIDE), 6),
            PassKind::Image => ("rgba8unorm", None, 1),
        };
        Self { format, size: side.map(|side| [side; 2]), layers, mipmaps }
    }
}

#[derive(Serialize)]
struct Stages {
    vertex: Stage,
    fragment: Stage,
}

#[derive(Serialize)]
struct Stage {
    file: String,
    entry_point: &'static str,
}

#[derive(Serialize)]
struct Block<'p> {
    size: u32,
    slots: PerTarget<BlockSlot>,
    members: Vec<Member<'p>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum BlockSlot {
    Grouped { group: u32, binding: u32 },
    Metal { buffer: u32 },
    Direct3d { register: u32 },
    OpenGl { block: &'static str, binding: u32 },
}

impl BlockSlot {
    fn new(target: Target) -> Self {
        match target {
            Target::Spirv | Target::Wgsl => Self::Grouped { group: 0, binding: BLOCK_BINDING },
            Target::Msl => Self::Metal { buffer: 0 },
            Target::Hlsl => Self::Direct3d { register: 0 },
            Target::Glsl | Target::Glsl450 => Self::OpenGl { block: glsl::BLOCK_NAME, binding: 0 },
        }
    }
}

#[derive(Serialize)]
struct Texture<'p> {
    name: &'p str,
    /// Below 4, its place in `iChannelResolution` and `iChannelTime`.
    index: u32,
    dimension: &'static str,
    slots: PerTarget<TextureSlots>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum TextureSlots {
    Grouped { group: u32, texture: u32, sampler: u32 },
    Indexed { texture: u32, sampler: u32 },
    OpenGl { uniform: String, unit: u32 },
}

impl TextureSlots {
    fn new(slot: &TextureSlot, target: Target) -> Self {
        match target {
            Target::Spirv | Target::Wgsl => Self::Grouped {
                group: 0,
                texture: slot.texture_binding(),
                sampler: slot.sampler_binding(),
            },
            Target::Msl | Target::Hlsl => {
                Self::Indexed { texture: slot.index, sampler: slot.index }
            }
            Target::Glsl | Target::Glsl450 => {
                Self::OpenGl { uniform: glsl::sampler_name(slot), unit: slot.index }
            }
        }
    }
}
