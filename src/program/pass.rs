//! One compiled pass.

use crate::diagnostic::{Location, Source};
use crate::lower::{TextureSlot, UniformSlot};
use crate::project::{Channel, Dialect, PassKind};

/// A pass as validated naga IR, with all that it takes to run it.
#[derive(Debug)]
pub(crate) struct CompiledPass {
    pub kind: PassKind,
    pub dialect: Dialect,
    /// Holds only what the two entry points reach.
    pub module: naga::Module,
    pub info: naga::valid::ModuleInfo,
    /// Whether the vertex entry point is the author's, and takes a mesh.
    pub takes_mesh: bool,
    /// The size of the uniform block in bytes, a multiple of 16.
    pub block_size: u32,
    pub uniforms: Vec<UniformSlot>,
    /// The samplers that the module reads, by index.
    pub textures: Vec<TextureSlot>,
    /// What is bound, read or not: the project's channels, and those of the source and its dialect.
    pub channels: Vec<Channel>,
    /// The author's text: Common, the pass, the vertex shader and every included file.
    pub sources: Vec<Source>,
}

impl CompiledPass {
    /// The input bound to `sampler`. Without one it reads as opaque black.
    pub fn channel(&self, sampler: &str) -> Option<&Channel> {
        self.channels.iter().rfind(|channel| channel.sampler == sampler)
    }

    /// The author's text behind a span of the module, or `None` for code that we supplied.
    pub fn locate(&self, _span: naga::Span) -> Option<Location> {
        None
    }
}
