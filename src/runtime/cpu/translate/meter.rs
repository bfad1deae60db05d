//! Counts how often each stretch of straight code runs, for a profile.
//!
//! A stretch adds one to a word of the lane's own memory. What one run of it costs is known here,
//! while it is translated. A graph that is made for drawing has none of this.

use naga::Span;

use super::Translator;
use crate::runtime::cpu::graph::{Array, Value};
use crate::runtime::cpu::math::Op;

/// An amount of work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Counts {
    /// Arithmetic on single numbers, in additions: a division counts 4, a sine 10 and a power 20.
    pub operations: u64,
    /// Texture reads.
    pub reads: u64,
    /// Rounds of loops that ran to their end.
    pub iterations: u64,
}

impl Counts {
    /// All three as one number, in which a read counts as 20 operations and an iteration as one.
    pub fn cost(&self) -> u64 {
        self.operations + 20 * self.reads + self.iterations
    }

    pub(crate) fn add(&mut self, other: Self, times: u64) {
        self.operations += other.operations * times;
        self.reads += other.reads * times;
        self.iterations += other.iterations * times;
    }
}

/// The work that one run of a stretch does for one piece of the author's text.
pub struct Charge<'a> {
    /// An index into [`Meter::counters`].
    pub stretch: usize,
    pub span: Span,
    pub function: &'a str,
    pub counts: Counts,
}

#[derive(Default)]
pub struct Meter<'a> {
    pub counters: Vec<Array>,
    pub charges: Vec<Charge<'a>>,
    /// Whether the last counter is that of the stretch being translated.
    is_counting: bool,
    /// The author's function that work is put down to.
    pub(super) function: &'a str,
}

impl Translator<'_> {
    /// Puts the work since the last call down to the text in hand.
    pub(super) fn charge(&mut self, iterations: u64) {
        let Some(meter) = &mut self.meter else { return };
        let (operations, reads) = std::mem::take(&mut self.b.spent);
        let counts = Counts { operations, reads, iterations };
        if counts == Counts::default() || !self.b.span.is_defined() || !self.b.is_reachable() {
            return;
        }
        if !std::mem::replace(&mut meter.is_counting, true) {
            let (counter, first, one) = (self.b.array(1), Value::default(), self.b.word(1));
            let runs = self.b.load(counter, first);
            let more = self.b.op(Op::IntAdd, [runs, one]);
            self.b.store(counter, first, more);
            self.b.spent = Default::default();
            meter.counters.push(counter);
        }
        let (stretch, span) = (meter.counters.len() - 1, self.b.span);
        meter.charges.push(Charge { stretch, span, function: meter.function, counts });
    }

    /// Says that other lanes may run what follows. The engine's own bookkeeping is not counted.
    pub(super) fn end_stretch(&mut self) {
        if let Some(meter) = &mut self.meter {
            (meter.is_counting, self.b.spent) = Default::default();
        }
    }
}
