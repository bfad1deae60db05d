//! How passes feed each other: the one account that both the runtime and reflection give.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{CompiledPass, Program};
use crate::project::{Channel, Filter, Input, PassKind, Sampling};

impl Program {
    /// The passes in the order in which a frame runs them.
    pub(crate) fn passes_in_order(&self) -> Vec<&Arc<CompiledPass>> {
        let mut passes: Vec<_> = self.passes.iter().collect();
        // Buffers keep the author's order among themselves.
        passes.sort_by_key(|pass| match pass.kind {
            PassKind::Sound => 0,
            PassKind::Buffer(_) => 1,
            PassKind::Cube => 2,
            PassKind::Image => 3,
        });
        passes
    }
}

impl CompiledPass {
    /// The channels that count: the last for each sampler, and in a Sound pass only pictures.
    pub fn bound_channels(&self) -> impl Iterator<Item = &Channel> {
        self.channels.iter().filter(|&channel| {
            let is_picture = matches!(channel.input, Input::Texture(_) | Input::Cubemap(_));
            (is_picture || self.kind != PassKind::Sound)
                && self.channel(&channel.sampler).is_some_and(|last| std::ptr::eq(last, channel))
        })
    }
}

/// The pass whose target `input` is.
pub(crate) fn target_of(input: &Input) -> Option<PassKind> {
    match input {
        Input::Buffer(buffer) => Some(PassKind::Buffer(*buffer)),
        Input::CubeA => Some(PassKind::Cube),
        Input::Backbuffer => Some(PassKind::Image),
        _ => None,
    }
}

/// On the site a target has one sampler state, which its bindings overwrite in turn.
pub(crate) struct TargetSampling<'a>(BTreeMap<PassKind, Vec<&'a Channel>>);

impl<'a> TargetSampling<'a> {
    pub fn of(program: &'a Program) -> Self {
        let mut bindings = BTreeMap::<_, Vec<_>>::new();
        let passes = program.passes.iter().filter(|pass| pass.kind != PassKind::Sound);
        for channel in passes.flat_map(|pass| &pass.channels) {
            if let Some(target) = target_of(&channel.input) {
                bindings.entry(target).or_default().push(channel);
            }
        }
        Self(bindings)
    }

    pub fn has_mipmaps(&self, target: PassKind) -> bool {
        let mut bindings = self.0.get(&target).into_iter().flatten();
        bindings.any(|channel| channel.sampling.filter == Filter::Mipmap)
    }

    /// The filter of the pass's highest channel on the same target, and the wrap of the program's last.
    pub fn sampling(&self, pass: &CompiledPass, channel: &Channel) -> Sampling {
        let alike = pass.channels.iter().filter(|other| other.input == channel.input);
        let highest = alike.max_by_key(|other| &other.sampler).unwrap_or(channel);
        let last = target_of(&channel.input).and_then(|target| self.0.get(&target)?.last());
        Sampling { wrap: last.unwrap_or(&channel).sampling.wrap, ..highest.sampling }
    }
}
