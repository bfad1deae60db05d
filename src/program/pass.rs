//! One compiled pass.

use std::hash::{DefaultHasher, Hash, Hasher};

use naga::back::spv;
use naga::valid::ModuleInfo;

use crate::diagnostic::{Diagnostic, Location, Source};
use crate::frontend::source_map::SourceMap;
use crate::frontend::{Stage, limits};
use crate::lower::{self, Extent, FrameSlot, Origin, TextureSlot, UniformSlot};
use crate::project::{Channel, Dialect, PassId, Role, TargetId};

/// A pass as validated naga IR, with all that it takes to run it.
#[derive(Clone, Debug)]
pub(crate) struct CompiledPass {
    pub id: PassId,
    pub role: Role,
    /// What it draws into.
    pub target: TargetId,
    pub dialect: Dialect,
    /// Where row 0 of its target lies.
    pub origin: Origin,
    /// The typed trees, which GLSL and HLSL are printed from.
    pub fragment: Stage,
    pub vertex: Option<Stage>,
    /// [`Extent::Whole`], but for a copy that was cut down to be translated.
    pub extent: Extent,
    /// Holds only what the entry points reach.
    pub module: naga::Module,
    pub info: ModuleInfo,
    /// Whether the vertex entry point is the author's, and takes a mesh.
    pub takes_mesh: bool,
    /// Whether faces that point away are left out, as three.js leaves out the cube's.
    #[cfg_attr(not(feature = "cpu"), expect(dead_code, reason = "only the engines cull"))]
    pub culls: bool,
    /// Whether it is an Image that keeps its alpha, and is clear wherever it draws nothing.
    pub keeps_alpha: bool,
    /// The size of the uniform block in bytes, a multiple of 16.
    pub block_size: u32,
    pub frame: Vec<FrameSlot>,
    pub uniforms: Vec<UniformSlot>,
    /// The samplers that the module reads, by index.
    pub textures: Vec<TextureSlot>,
    /// What is bound, read or not: the project's channels, and those of the source and its dialect.
    pub channels: Vec<Channel>,
    /// The author's text: Common, the pass, the vertex shader and every included file.
    pub sources: Vec<Source>,
    pub map: SourceMap,
    pub(super) warnings: Vec<Diagnostic>,
    /// A hash of all that went into the pass, but for the text of `sources`.
    pub(super) key: u64,
}

impl CompiledPass {
    /// This pass with `fragment` as its only stage, lowered anew.
    pub fn with_only(&self, fragment: Stage, extent: Extent) -> Result<Self, Diagnostic> {
        let mut pass = Self { fragment, vertex: None, extent, ..self.clone() };
        let (lowered, info) = pass.lowered(false)?;
        let lower::Lowered { module, block_size, frame, uniforms, textures } = lowered;
        (pass.module, pass.info, pass.block_size) = (module, info, block_size);
        (pass.frame, pass.uniforms, pass.textures) = (frame, uniforms, textures);
        Ok(pass)
    }

    /// The pass lowered again. See [`lower::Options::keeps_names`].
    pub fn lowered(&self, keeps_names: bool) -> Result<(lower::Lowered, ModuleInfo), Diagnostic> {
        let Self { origin, extent, .. } = *self;
        let options = lower::Options { origin, extent, keeps_names, keeps_variables: false };
        let info_of = if keeps_names { super::compile::describe } else { super::validate };
        lower::lower_stages(&self.fragment, self.vertex.as_ref(), options)
            .and_then(|lowered| info_of(&lowered.module).map(|info| (lowered, info)))
            .map_err(|problem| problem.resolve(&self.map))
    }

    /// The input bound to `sampler`. Without one it reads as opaque black.
    pub fn channel(&self, sampler: &str) -> Option<&Channel> {
        self.channels.iter().rfind(|channel| channel.sampler == sampler)
    }

    /// The author's text behind a span of the module, or `None` for code that we supplied.
    pub fn locate(&self, span: naga::Span) -> Option<Location> {
        self.map.locate(span.into())
    }

    /// Equal for passes that are the same program, whatever their names and their dead code.
    pub fn fingerprint(&self) -> u64 {
        // naga's IR cannot be hashed. Its SPIR-V, without debug names, is the same thing as words.
        let options = spv::Options { flags: spv::WriterFlags::empty(), ..spv::Options::default() };
        let words =
            limits::with_deep_stack(|| spv::write_vec(&self.module, &self.info, &options, None));
        let mut hasher = DefaultHasher::new();
        (self.id, self.target, &self.channels, words.map_err(|_| self.key)).hash(&mut hasher);
        for slot in self.uniforms.iter().filter(|slot| slot.offset.is_some()) {
            slot.name.hash(&mut hasher);
            slot.default.iter().flatten().for_each(|number| number.to_bits().hash(&mut hasher));
        }
        self.textures.iter().for_each(|slot| slot.name.hash(&mut hasher));
        hasher.finish()
    }
}
