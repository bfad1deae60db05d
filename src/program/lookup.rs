//! What a player asks of a program: its passes by name, and the sizes of its targets.

use std::sync::Arc;

use super::{CompiledPass, Program};
use crate::diagnostic::{Code, Diagnostic};
use crate::project::{Dialect, PassId, Role, TargetId};

impl Program {
    pub(crate) fn pass(&self, id: PassId) -> Result<&Arc<CompiledPass>, Diagnostic> {
        self.passes.iter().find(|pass| pass.id == id).ok_or_else(|| self.lacks(id.title()))
    }

    /// The pass that draws a picture and that a person would call `name`: by its key, or in any
    /// case by its title or a buffer's letter.
    pub(crate) fn find_pass(&self, name: &str) -> Result<PassId, Diagnostic> {
        let is_called = |id: &PassId| {
            let letter = id.key().strip_prefix("buffer_");
            [id.key(), id.title()].into_iter().chain(letter).any(|it| it.eq_ignore_ascii_case(name))
        };
        let drawn = self.passes.iter().filter(|pass| pass.role != Role::Sound).map(|pass| pass.id);
        let found = drawn.clone().find(|id| id.key() == name).or(drawn.clone().find(is_called));
        found.ok_or_else(|| match PassId::TABS.iter().find(|(id, _)| is_called(id)) {
            Some(&(PassId::SOUND, _)) => Diagnostic::error(Code::Usage, "Sound draws no picture"),
            Some((_, title)) => self.lacks(title),
            None => self.lacks(&format!("`{name}`")),
        })
    }

    /// Where the pointer is until it moves, as a share of the frame's width and height.
    pub(crate) fn resting_pointer(&self) -> f32 {
        if self.passes.iter().any(|pass| pass.dialect == Dialect::Sandbox) { 0.5 } else { 0.0 }
    }

    fn lacks(&self, pass: &str) -> Diagnostic {
        let keys: Vec<_> = self.passes.iter().map(|pass| pass.id.key()).collect();
        Diagnostic::error(Code::Usage, format!("the shader has no {pass} pass"))
            .with_note(format!("its passes are: {}", keys.join(", ")))
    }

    /// The width, height and layers of `target` in a frame of `size`.
    pub(crate) fn extent(&self, target: TargetId, size: [u32; 2]) -> [u32; 3] {
        let uniform = |name: &str| {
            let uniform = self.uniforms.iter().find(|uniform| uniform.name == name);
            uniform.and_then(|uniform| uniform.value.first().copied()).unwrap_or(0.0)
        };
        let [width, height] = self.targets.get(target).size.in_frame(size, &uniform);
        [width, height, target.layers()]
    }
}

impl CompiledPass {
    /// The targets that the pass samples. Sound is drawn before any of them.
    pub fn sampled_targets(&self) -> impl Iterator<Item = TargetId> {
        let slots = self.textures.iter().filter(|_| self.role != Role::Sound);
        slots.filter_map(|slot| self.channel(&slot.name)?.input.target())
    }
}
