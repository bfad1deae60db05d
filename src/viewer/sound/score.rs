//! A Sound pass, drawn on a thread of its own just before it is heard.

use std::collections::BTreeMap;
use std::sync::mpsc::{self, Receiver, Sender};

use crate::diagnostic::{Code, Diagnostic, Result};
use crate::media::Library;
use crate::program::Program;
use crate::project::{PassId, SOUND_BLOCK_SIDE};
use crate::runtime::{Engine, Loader, Player, SAMPLE_RATE};
use crate::viewer::state::date;

/// The frames in one of the site's blocks: about six seconds.
const BLOCK: u32 = SOUND_BLOCK_SIDE * SOUND_BLOCK_SIDE;
/// `samp` is an `int`, so the sound ends after 13 hours.
const BLOCKS: u32 = i32::MAX as u32 / BLOCK;

type Block = Vec<[i16; 2]>;

/// The blocks that are being heard. The thread ends when this is dropped.
pub(super) struct Score {
    /// Empty until it is drawn.
    blocks: BTreeMap<u32, Block>,
    /// The first of the two blocks that are wanted.
    wanted: Option<u32>,
    orders: Sender<u32>,
    drawn: Receiver<Result<(u32, Block)>>,
    warning: Option<Diagnostic>,
}

impl Score {
    /// Draws nothing until it is [prepared](Self::prepare).
    pub fn start<E: Engine>(engine: &E, library: &Library, program: &Program) -> Self {
        let ((orders, pending), (deliver, drawn)) = (mpsc::channel(), mpsc::channel());
        let (loader, program) = (
            Loader::new(engine.clone(), library, crate::runtime::Goal::Pass(PassId::SOUND)),
            program.clone(),
        );
        let work = move || {
            if let Err(error) =
                draw(loader, &program, &pending, |block| _ = deliver.send(Ok(block)))
            {
                _ = deliver.send(Err(error));
            }
        };
        let warning =
            std::thread::Builder::new().name("score".into()).spawn(work).err().map(silence);
        Self { blocks: BTreeMap::new(), wanted: None, orders, drawn, warning }
    }

    /// Takes in what was drawn, and asks for the block at `time` and the next. It never waits.
    pub fn prepare(&mut self, time: f64) {
        let first = ((time * f64::from(SAMPLE_RATE) / f64::from(BLOCK)) as u32).min(BLOCKS);
        for outcome in self.drawn.try_iter() {
            match outcome {
                Ok((index, block)) => _ = self.blocks.insert(index, block),
                Err(error) => {
                    self.warning = error.diagnostics().first().map(|d| silence(d.message()))
                }
            }
        }
        if self.wanted.replace(first) != Some(first) {
            self.blocks.retain(|index, _| (first..first + 2).contains(index));
            for index in first..BLOCKS.min(first + 2) {
                self.blocks.entry(index).or_insert_with(|| {
                    _ = self.orders.send(index);
                    Block::new()
                });
            }
        }
    }

    /// The frame at `index`, or silence if it is not drawn.
    pub fn frame(&self, index: u64) -> [i16; 2] {
        let block =
            u32::try_from(index / u64::from(BLOCK)).ok().and_then(|at| self.blocks.get(&at));
        block
            .and_then(|block| block.get((index % u64::from(BLOCK)) as usize))
            .copied()
            .unwrap_or([0; 2])
    }

    /// Why the pass has stopped, once.
    pub fn take_warning(&mut self) -> Option<Diagnostic> {
        self.warning.take()
    }
}

fn draw<E: Engine>(
    loader: Loader<E>,
    program: &Program,
    orders: &Receiver<u32>,
    deliver: impl Fn((u32, Block)),
) -> Result<()> {
    let Ok(first) = orders.recv() else { return Ok(()) };
    let (mut player, date) = (Player::new(loader, program, [1, 1])?, date());
    let mut queue = vec![first];
    loop {
        // Scrubbing asks for many blocks, of which only the last few can still be wanted.
        queue.extend(orders.try_iter());
        queue.drain(..queue.len().saturating_sub(3));
        let next = if queue.is_empty() { orders.recv().ok() } else { Some(queue.remove(0)) };
        let Some(index) = next else { return Ok(()) };
        deliver((index, player.sound(index * BLOCK..(index + 1) * BLOCK, date)?));
    }
}

fn silence(reason: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::warning(Code::Device, format!("the Sound pass is not heard: {reason}"))
}
