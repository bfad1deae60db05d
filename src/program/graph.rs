//! How passes feed each other: the one account that both the runtime and reflection give.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{CompiledPass, Program};
use crate::order::Order;
use crate::project::{Channel, Filter, Input, PassId, Role, Sampling, TargetId, Wrap};

impl Program {
    /// The passes in the order in which a frame runs them.
    pub(crate) fn passes_in_order(&self) -> Vec<&Arc<CompiledPass>> {
        let mut passes: Vec<_> = self.passes.iter().collect();
        passes.order_by_key(|pass| pass.role);
        passes
    }

    /// Whose draw `reader` sees in `target`: the last before it, or else the last of the frame
    /// before. `None` if no pass draws there.
    pub(crate) fn last_draw(&self, target: TargetId, reader: PassId) -> Option<Drawn> {
        let order = self.passes_in_order();
        let position = order.iter().position(|pass| pass.id == reader)?;
        let writers = || order.iter().enumerate().filter(|(_, pass)| pass.target == target);
        let earlier = writers().rfind(|(index, _)| *index < position);
        let (index, pass) = earlier.or(writers().next_back())?;
        Some(Drawn { by: pass.id, is_stale: index >= position })
    }
}

/// The draw that left a target as a reader finds it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Drawn {
    pub by: PassId,
    /// Whether that was in the frame before.
    pub is_stale: bool,
}

impl CompiledPass {
    /// The channels that count: the last for each sampler, and in a Sound pass only pictures.
    pub fn bound_channels(&self) -> impl Iterator<Item = &Channel> {
        self.channels.iter().filter(|&channel| {
            let is_picture = matches!(channel.input, Input::Texture(_) | Input::Cubemap(_));
            (is_picture || self.role != Role::Sound)
                && self.channel(&channel.sampler).is_some_and(|last| std::ptr::eq(last, channel))
        })
    }
}

/// The channels that are bound to each target.
pub(crate) struct TargetSampling<'a>(BTreeMap<TargetId, Vec<&'a Channel>>);

impl<'a> TargetSampling<'a> {
    pub fn of(program: &'a Program) -> Self {
        let mut bindings = BTreeMap::<_, Vec<_>>::new();
        let passes = program.passes.iter().filter(|pass| pass.role != Role::Sound);
        for channel in passes.flat_map(|pass| &pass.channels) {
            if let Some(target) = channel.input.target() {
                bindings.entry(target).or_default().push(channel);
            }
        }
        Self(bindings)
    }

    pub fn has_mipmaps(&self, target: TargetId) -> bool {
        let mut bindings = self.0.get(&target).into_iter().flatten();
        bindings.any(|channel| channel.sampling.filter == Filter::Mipmap)
    }

    /// How the site reads a channel, which is not always how the channel asks to be read.
    pub fn as_read(&self, pass: &CompiledPass, channel: &Channel) -> Sampling {
        let fixed = |filter, wrap| Sampling { filter, wrap, flip: false };
        match channel.input {
            Input::Target(_) => Sampling { flip: false, ..self.sampling(pass, channel) },
            Input::Keyboard | Input::KeyReleases => fixed(Filter::Nearest, Wrap::Clamp),
            Input::Audio(_) | Input::Stream(_) | Input::Microphone => {
                fixed(Filter::Linear, Wrap::Clamp)
            }
            Input::Cubemap(_) => Sampling { wrap: Wrap::Clamp, ..channel.sampling },
            Input::Volume(_) => Sampling { flip: false, ..channel.sampling },
            Input::Texture(_) | Input::Video(_) | Input::Webcam => channel.sampling,
        }
    }

    /// How `channel` reads its target. On the site a target has one sampler state, which its
    /// bindings overwrite in turn: that gives the filter of the pass's highest channel on the
    /// target, and the wrap of the program's last.
    pub fn sampling(&self, pass: &CompiledPass, channel: &Channel) -> Sampling {
        let Some(target) = channel.input.target().filter(TargetId::is_the_sites) else {
            return channel.sampling;
        };
        let alike = pass.channels.iter().filter(|other| other.input == channel.input);
        let highest = alike.max_by_key(|other| &other.sampler).unwrap_or(channel);
        let last = self.0.get(&target).and_then(|bindings| bindings.last());
        Sampling { wrap: last.unwrap_or(&channel).sampling.wrap, ..highest.sampling }
    }
}
