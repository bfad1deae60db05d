//! Whether a program's picture can change from one frame to the next.

use naga::Expression;

use crate::frontend::inputs::FrameInput;
use crate::program::{CompiledPass, Program};
use crate::project::{Input, Role};

const CLOCKS: [FrameInput; 5] = [
    FrameInput::Time,
    FrameInput::Date,
    FrameInput::TimeDelta,
    FrameInput::Frame,
    FrameInput::ChannelTime,
];

impl Program {
    /// Whether it has a Sound pass.
    pub(crate) fn has_sound(&self) -> bool {
        self.passes.iter().any(|pass| pass.role == Role::Sound)
    }

    /// Whether a pass that draws reads the clock, a buffer, or a medium that plays.
    pub(crate) fn is_moving(&self) -> bool {
        let mut drawing = self.passes.iter().filter(|pass| pass.role != Role::Sound);
        drawing.any(|pass| pass.reads_clock() || pass.samples_motion())
    }
}

impl CompiledPass {
    fn reads_clock(&self) -> bool {
        let module = &self.module;
        let entries = module.entry_points.iter().map(|entry| &entry.function);
        module.functions.iter().map(|(_, function)| function).chain(entries).any(|function| {
            function.expressions.iter().any(|(_, expression)| {
                let &Expression::AccessIndex { base, index } = expression else { return false };
                let Expression::GlobalVariable(block) = function.expressions[base] else {
                    return false;
                };
                module.global_variables[block].space == naga::AddressSpace::Uniform
                    && CLOCKS.iter().any(|&clock| clock as u32 == index)
            })
        })
    }

    fn samples_motion(&self) -> bool {
        let mut channels = self.textures.iter().filter_map(|slot| self.channel(&slot.name));
        channels.any(|channel| {
            use Input::{Cubemap, Keyboard, Texture, Volume};
            !matches!(channel.input, Texture(_) | Cubemap(_) | Volume(_) | Keyboard)
        })
    }
}
