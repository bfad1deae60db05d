//! `reflection.json`: all that a host needs to run the translated passes.
//!
//! docs/translating.md describes each field. Fields may be added; any other change takes a new
//! version.

mod block;
mod channel;
mod parameter;

use std::collections::BTreeMap;
use std::sync::Arc;

use naga::ShaderStage;
use serde::Serialize;

use super::Target;
use crate::lower::{BLOCK_BINDING, Extent, Origin, TextureSlot};
use crate::print::{BLOCK_NAME, sampler_name};
use crate::program::{CompiledPass, Program, TargetSampling};
use crate::project::{Dimension, Mesh, PassId, Role, Size, TargetId};
use block::Member;
#[cfg(feature = "cpu")]
pub(crate) use block::camera_name;
use channel::Channel;
use parameter::Described;

/// What the format can describe. The oldest version that will do is written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Version {
    /// The site's tabs.
    Tabs = 1,
    /// Any passes and targets.
    Graph = 2,
}

impl Version {
    fn of(program: &Program) -> Self {
        let is_tab = |pass: &Arc<CompiledPass>| {
            let read = pass.channels.iter().filter_map(|channel| channel.input.target());
            pass.target == pass.id.into()
                && read.chain([pass.target]).all(|it| program.targets.is_as_on_the_site(it))
        };
        if program.passes.iter().all(is_tab) { Self::Tabs } else { Self::Graph }
    }
}

/// Something that each target has its own way to name.
type PerTarget<T> = BTreeMap<Target, T>;

#[derive(Serialize)]
pub(crate) struct Reflection<'p> {
    version: u32,
    name: &'p str,
    origin: &'static str,
    /// In the order in which they run.
    passes: Vec<Pass<'p>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    parameters: Vec<Described<'p>>,
}

impl<'p> Reflection<'p> {
    pub fn new(program: &'p Program, targets: &[Target], prefix: &str) -> Self {
        let (order, sampling) = (program.passes_in_order(), TargetSampling::of(program));
        let version = Version::of(program);
        let passes = order
            .iter()
            .map(|pass| Pass::new(program, pass, &sampling, targets, prefix, version))
            .collect();
        let origin = match program.origin {
            Origin::BottomLeft => "bottom-left",
            Origin::TopLeft => "top-left",
        };
        let parameters = program.parameters.iter().map(Described::new).collect();
        Self { version: version as u32, name: &program.name, origin, passes, parameters }
    }
}

#[derive(Serialize)]
struct Pass<'p> {
    name: PassId,
    #[serde(skip_serializing_if = "Option::is_none")]
    role: Option<Role>,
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
        prefix: &str,
        version: Version,
    ) -> Self {
        let stage = |target: Target, stage| Stage {
            file: target.file_name(pass.id, stage),
            entry_point: target.entry_point(stage, prefix),
        };
        let texture = |slot: &'p TextureSlot| Texture {
            name: &slot.name,
            index: slot.index,
            dimension: match slot.dimension {
                Dimension::Flat => "2d",
                Dimension::Cube => "cube",
                Dimension::Volume => "3d",
            },
            slots: per_target(targets, |target| TextureSlots::new(slot, target, prefix)),
        };
        Self {
            name: pass.id,
            role: (version == Version::Graph).then_some(pass.role),
            dialect: pass.dialect.key(),
            output: Output::new(program, pass.target, sampling, version),
            mesh: pass.takes_mesh.then_some(match program.mesh {
                Mesh::Quad => "quad",
                Mesh::Cube => "cube",
            }),
            stages: per_target(targets, |target| Stages {
                vertex: (pass.extent == Extent::Whole).then(|| stage(target, ShaderStage::Vertex)),
                fragment: stage(target, ShaderStage::Fragment),
            }),
            uniforms: Block {
                size: pass.block_size,
                slots: per_target(if pass.block_size > 0 { targets } else { &[] }, |target| {
                    BlockSlot::new(target, prefix)
                }),
                members: block::members(program, pass),
            },
            textures: pass.textures.iter().map(texture).collect(),
            channels: channel::channels(program, pass, sampling, version),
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
    /// `None` if it follows from the size of the frame.
    size: Option<[u32; 2]>,
    layers: u32,
    /// Whether some pass reads it through mipmaps, which the host then rebuilds after each draw.
    mipmaps: bool,
    #[serde(flatten)]
    graph: Option<GraphOutput>,
}

/// What version 2 adds to an [`Output`].
#[derive(Serialize)]
struct GraphOutput {
    target: TargetId,
    scale: Option<f64>,
    formulas: Option<[serde_json::Value; 2]>,
    lasts: bool,
}

impl Output {
    fn new(
        program: &Program,
        target: TargetId,
        sampling: &TargetSampling,
        version: Version,
    ) -> Self {
        let spec = program.targets.get(target);
        let (mut size, mut scale, mut formulas) = (None, None, None);
        match &spec.size {
            Size::Frame => {}
            Size::Fixed(sides) => size = Some(*sides),
            Size::Scaled(factor) => scale = Some(*factor),
            Size::Computed(sides) => formulas = Some(sides.each_ref().map(|side| side.to_json())),
        }
        let graph = GraphOutput { target, scale, formulas, lasts: spec.lasts };
        Self {
            format: spec.format.key(),
            size,
            layers: target.layers(),
            mipmaps: sampling.has_mipmaps(target),
            graph: (version == Version::Graph).then_some(graph),
        }
    }
}

#[derive(Serialize)]
struct Stages {
    /// `None` if the pass is trimmed.
    #[serde(skip_serializing_if = "Option::is_none")]
    vertex: Option<Stage>,
    fragment: Stage,
}

#[derive(Serialize)]
struct Stage {
    file: String,
    entry_point: String,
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
    OpenGl { block: String, binding: u32 },
}

impl BlockSlot {
    fn new(target: Target, prefix: &str) -> Self {
        match target {
            Target::Spirv | Target::Wgsl => Self::Grouped { group: 0, binding: BLOCK_BINDING },
            Target::Msl => Self::Metal { buffer: 0 },
            Target::Hlsl => Self::Direct3d { register: 0 },
            Target::Glsl | Target::Glsl450 => {
                Self::OpenGl { block: [prefix, BLOCK_NAME].concat(), binding: 0 }
            }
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
    fn new(slot: &TextureSlot, target: Target, prefix: &str) -> Self {
        match target {
            Target::Spirv | Target::Wgsl => Self::Grouped {
                group: 0,
                texture: slot.texture_binding(),
                sampler: slot.sampler_binding(),
            },
            Target::Msl | Target::Hlsl => {
                Self::Indexed { texture: slot.index, sampler: slot.index }
            }
            Target::Glsl | Target::Glsl450 => Self::OpenGl {
                uniform: prefix.to_owned() + &sampler_name(slot.index),
                unit: slot.index,
            },
        }
    }
}
