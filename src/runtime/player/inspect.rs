//! What only the window asks of a player.

use std::time::{Duration, Instant};

use super::{Player, Tick};
use crate::diagnostic::Result;
use crate::media::Feed;
use crate::project::{PassId, Role};
use crate::runtime::{Engine, Region};

impl<E: Engine> Player<E> {
    /// Draws the next frame, and waits for each pass to see how long it takes.
    pub fn step_timed(&mut self, tick: Tick) -> Result<Vec<(PassId, Duration)>> {
        self.begin_frame(tick)?;
        self.engine.wait()?;
        let mut times = Vec::new();
        for index in 0..self.scene.stages.len() {
            let (pass, start) = (&self.scene.stages[index].node.pass, Instant::now());
            let id = pass.id;
            if pass.role != Role::Sound {
                self.run(index, 0)?;
                self.engine.wait()?;
                times.push((id, start.elapsed()));
            }
        }
        self.end_frame();
        Ok(times)
    }

    /// The width, height and layers of a pass's latest picture, once a frame is drawn.
    pub fn extent(&self, pass: PassId) -> Option<[u32; 3]> {
        self.target(pass).ok().map(|target| target.layout.size)
    }

    /// Like [`Self::read`], but it draws nothing: the Image has the 8 bits that are shown.
    pub fn held(&self, pass: PassId, layer: u32, region: Region) -> Result<Vec<[f32; 4]>> {
        Ok(self.stored(pass, layer, region)?.floats().into_owned())
    }

    /// The opened inputs, for playing their sound.
    pub fn feeds(&self) -> impl Iterator<Item = &Feed> {
        self.scene.media.iter().map(|medium| &medium.feed)
    }
}
