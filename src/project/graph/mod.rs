//! The pass graph: passes, the targets that they draw into, and the channels that read those.
//!
//! The site's tabs, `[passes]`, `#iChannel` and other hosts' conventions are all ways to fill it,
//! and nothing that reads it knows which was used.

mod formula;
mod name;
mod target;

use std::path::Path;

pub(crate) use formula::Formula;
pub(crate) use name::{PassId, TargetId};
#[cfg(feature = "cpu")]
pub(crate) use target::SOUND_BLOCK_SIDE;
pub(crate) use target::{Size, TargetFormat, TargetSpec, Targets};

use super::{Channel, Project};
use crate::diagnostic::{Code, Diagnostic, Source};
use crate::syntax::Defines;

/// The most passes in one shader.
const MOST_PASSES: usize = 256;

/// One program of a shader, with its inputs and its output.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pass {
    pub id: PassId,
    pub role: Role,
    /// Several passes may draw into one target, and share one source.
    pub target: TargetId,
    pub source: Source,
    /// A vertex shader of its own. The Image may have the project's instead.
    pub vertex: Option<Source>,
    pub channels: Vec<Channel>,
    /// Macros of this pass alone. They win over the project's.
    pub defines: Defines,
}

impl Pass {
    /// A pass that draws into the target of its own name: one of the site's tabs, or else a buffer.
    pub fn new(id: PassId, source: Source) -> Self {
        let role = match id {
            PassId::SOUND => Role::Sound,
            PassId::CUBE_A => Role::Cubemap,
            PassId::IMAGE => Role::Image,
            _ => Role::Buffer,
        };
        let (channels, defines) = Default::default();
        Self { id, role, target: id.into(), source, vertex: None, channels, defines }
    }

    /// A buffer with the same code and channels.
    pub fn sibling(&self, id: PassId) -> Self {
        Self { id, role: Role::Buffer, target: id.into(), ..self.clone() }
    }

    /// What a directive that names this pass reads: its buffer, or else the Image's last frame.
    pub fn readable(&self) -> TargetId {
        if self.role == Role::Buffer { self.target } else { TargetId::IMAGE }
    }
}

/// What a pass's code computes. A frame runs the roles in this order, and buffers in the author's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Role {
    Sound,
    /// A picture for other passes to read, kept as it is written.
    Buffer,
    Cubemap,
    /// The picture that is shown.
    Image,
}

impl Project {
    pub(crate) fn pass(&self, id: PassId) -> Option<&Pass> {
        self.passes.iter().find(|pass| pass.id == id)
    }

    /// The first pass whose code is the file at `path`.
    pub(crate) fn pass_in(&self, path: &Path) -> Option<&Pass> {
        let file = self.files.identity(path);
        let is_there = |own: &Path| self.files.identity(own) == file;
        self.passes.iter().find(|pass| pass.source.path().is_some_and(is_there))
    }

    /// Puts `pass` at `index` in the author's order, unless there are too many.
    pub(crate) fn insert_pass(&mut self, index: usize, pass: Pass) -> Result<(), Diagnostic> {
        if self.passes.len() >= MOST_PASSES {
            let message = format!("a shader has more than the limit of {MOST_PASSES} passes");
            return Err(Diagnostic::error(Code::Limit, message));
        }
        self.passes.insert(index, pass);
        Ok(())
    }

    /// The macros that are decided for `pass`: the project's, and its own.
    pub(crate) fn defines_of(&self, pass: &Pass) -> Defines {
        let mut defines = self.defines.clone();
        defines.extend(pass.defines.clone());
        defines
    }
}
