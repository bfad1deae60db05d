//! A pass as code, and its vertex stage.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use fearless_simd::Simd;
use naga::{Binding, BuiltIn};

use super::code::Code;
use super::error::CpuError;
use super::machine::{Halt, Machine, Mask, Setup, scalars_of_draw};
use super::math::Numbers;
use super::native;
use super::raster::Shape;
use super::texture::Sampler;
use super::translate::{MOST_WORDS, Meter, Port, Ports, translate_with};
use super::tuning::Tuning;
use crate::lower::{FRAGMENT_ENTRY, VERTEX_ENTRY};
use crate::program::CompiledPass;
use crate::runtime::Vertex;

/// One entry point as code.
pub(super) struct Stage {
    pub code: Code,
    pub ports: Ports,
}

pub(crate) struct Pipeline {
    pub(super) pass: Arc<CompiledPass>,
    pub(super) fragment: Stage,
    /// The fragment stage as machine code.
    pub(super) native: native::Cache,
    /// Absent if the fragments cover the target and need only their position.
    vertex: Option<Stage>,
    /// Whether old texels may show through a draw.
    pub(super) discards: bool,
    /// Set once a draw that was put off has had to be done whole.
    pub(super) is_read_widely: AtomicBool,
}

/// What a draw gives to both stages.
#[derive(Clone, Copy)]
pub(super) struct Inputs<'a> {
    pub block: &'a [u8],
    pub samplers: &'a [Sampler<'a>],
    pub mesh: Option<&'a [Vertex]>,
    pub mesh_shift: [f32; 2],
    /// The target's width and height.
    pub size: [u32; 2],
    pub budget: u64,
    pub tuning: Tuning,
    pub is_cancelled: &'a AtomicBool,
}

impl Inputs<'_> {
    /// The word at `byte` of the uniform block.
    pub fn uniform(&self, byte: u32) -> f32 {
        let bytes = self.block.get(byte as usize..).and_then(<[u8]>::first_chunk);
        bytes.copied().map_or(0.0, f32::from_ne_bytes)
    }
}

impl Stage {
    fn new<'a>(
        pass: &'a CompiledPass,
        entry: &str,
        meter: &mut Option<Meter<'a>>,
    ) -> Result<Self, CpuError> {
        let translation = translate_with(pass, entry, None, meter)?;
        let code = Code::new(&translation.graph);
        if code.rows > MOST_WORDS {
            return Err(CpuError::TooMuchMemory { limit: MOST_WORDS });
        }
        Ok(Self { code, ports: translation.ports })
    }

    pub fn setup<'a>(&'a self, inputs: &Inputs<'a>) -> Setup<'a> {
        let Inputs { samplers, budget, is_cancelled, .. } = *inputs;
        Setup {
            code: &self.code,
            samplers,
            scalars: scalars_of_draw(&self.code, &|byte| inputs.uniform(byte), samplers),
            budget,
            is_cancelled,
        }
    }
}

impl Pipeline {
    pub(super) fn new(pass: &Arc<CompiledPass>) -> Result<Self, CpuError> {
        Self::around(pass, Stage::new(pass, FRAGMENT_ENTRY, &mut None)?)
    }

    /// A pipeline whose fragment stage counts its work.
    pub(super) fn metered(pass: &Arc<CompiledPass>) -> Result<(Self, Meter<'_>), CpuError> {
        let mut meter = Some(Meter::default());
        let fragment = Stage::new(pass, FRAGMENT_ENTRY, &mut meter)?;
        Ok((Self::around(pass, fragment)?, meter.unwrap_or_default()))
    }

    fn around(pass: &Arc<CompiledPass>, fragment: Stage) -> Result<Self, CpuError> {
        let has_varyings = fragment.ports.inputs.iter().any(|port| port.location().is_some());
        let vertex =
            (pass.takes_mesh || has_varyings).then(|| Stage::new(pass, VERTEX_ENTRY, &mut None));
        Ok(Self {
            pass: pass.clone(),
            fragment,
            native: native::Cache::default(),
            vertex: vertex.transpose()?,
            discards: crate::runtime::graph::discards(pass),
            is_read_widely: AtomicBool::new(false),
        })
    }

    pub(super) fn error(&self, stage: &Stage, halt: Halt, budget: u64) -> CpuError {
        let Halt::Endless(stuck) = halt else { return CpuError::Cancelled };
        let location = self.pass.locate(stage.code.loops[stuck.index()].span);
        CpuError::EndlessLoop { budget, location }
    }

    /// Runs the vertex stage. Meshes are small, so it takes one vertex at a time.
    pub(super) fn shapes<S: Simd>(&self, simd: S, inputs: &Inputs) -> Result<Vec<Shape>, CpuError> {
        let Some(stage) = &self.vertex else {
            return Ok(vec![Shape::whole_target(&self.fragment.ports)]);
        };
        let setup = stage.setup(inputs);
        let mut machine = Machine::new(simd, &setup);
        let mut vertices = Vec::new();
        for index in 0..inputs.mesh.map_or(3, <[Vertex]>::len) {
            let load = |machine: &mut Machine<S>| {
                for (at, port) in stage.ports.inputs.iter().enumerate() {
                    if let Some([first, ..]) = machine.input(at) {
                        first.lanes_mut().fill(attribute(port, index, inputs.mesh));
                    }
                }
            };
            let mut finish = |machine: &Machine<S>, _| {
                let outputs =
                    (0..stage.ports.outputs.len()).map(|at| machine.output(at, 0).lanes()[0]);
                vertices.push(outputs.collect());
            };
            let ran = machine.run(Mask::FIRST_QUAD, &load, &mut finish);
            ran.map_err(|halt| self.error(stage, halt, inputs.budget))?;
        }
        let ports = [&stage.ports, &self.fragment.ports];
        let triangles = vertices.as_chunks().0.iter();
        Ok(triangles
            .filter_map(|corners| {
                Shape::triangle(corners, ports, (inputs.size, inputs.mesh_shift), self.pass.culls)
            })
            .collect())
    }
}

fn attribute(port: &Port, index: usize, mesh: Option<&[Vertex]>) -> f32 {
    let numbers: &[f32] = match (&port.binding, mesh.map(|mesh| &mesh[index])) {
        (Binding::BuiltIn(BuiltIn::VertexIndex), _) => return f32::from_bits(index as u32),
        (Binding::Location { location: 0, .. }, Some(vertex)) => &vertex.position,
        (Binding::Location { location: 1, .. }, Some(vertex)) => &vertex.normal,
        (Binding::Location { location: 2, .. }, Some(vertex)) => &vertex.uv,
        _ => &[],
    };
    numbers.get(port.component).copied().unwrap_or(0.0)
}
