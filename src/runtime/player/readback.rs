//! Gets pictures and sound out of a player.

use std::ops::Range;

use super::{Player, SAMPLE_RATE};
use crate::diagnostic::Result;
use crate::lower::FrameInputs;
use crate::media::{Format, Samples};
use crate::project::{PassId, SOUND_BLOCK_SIDE};
use crate::runtime::error::PlayError;
use crate::runtime::targets::Target;
use crate::runtime::{Draw, Engine, Layout, Region};

const BLOCK_FRAMES: u32 = SOUND_BLOCK_SIDE * SOUND_BLOCK_SIDE;

impl<E: Engine> Player<E> {
    /// The last frame's draw of a pass, on one face if it is Cube A.
    ///
    /// Its textures are those that it saw, unless a pass that it reads has run since.
    pub fn last_draw(&self, pass: PassId, face: u32) -> Result<Draw<'_, E>> {
        let inputs = FrameInputs { cube_face: face as i32, ..self.inputs };
        Ok(self.bind(self.stage_of(pass)?, inputs, self.target(pass)?.spare.as_ref()))
    }

    /// Texels of a pass's latest picture as they are stored, rows from the bottom.
    pub(in crate::runtime) fn stored(
        &self,
        pass: PassId,
        layer: u32,
        region: Region,
    ) -> Result<Samples> {
        self.engine.read(&self.target(pass)?.latest, layer, region)
    }

    /// Stereo frames of the Sound pass from the start of `range`, up to its end or to that of the
    /// site's block of about six seconds. `date` is the value of `iDate`.
    pub fn sound(&mut self, range: Range<u32>, date: [f64; 4]) -> Result<Vec<[i16; 2]>> {
        let index = self.stage_of(PassId::SOUND)?;
        let block_start = range.start - range.start % BLOCK_FRAMES;
        let (first, end) = (range.start - block_start, (range.end - block_start).min(BLOCK_FRAMES));
        let rows = first / SOUND_BLOCK_SIDE..end.div_ceil(SOUND_BLOCK_SIDE);
        if first >= end {
            return Ok(Vec::new());
        }
        let inputs = FrameInputs {
            date: date.map(|part| part.floor() as f32),
            sample_rate: SAMPLE_RATE as f32,
            sample_offset: block_start as i32,
            time_offset: (f64::from(block_start) / f64::from(SAMPLE_RATE)) as f32,
            ..FrameInputs::default()
        };
        self.upload_inputs(index)?;
        let mut texture =
            self.engine.target(Layout::flat([SOUND_BLOCK_SIDE, rows.end], Format::Rgba8))?;
        self.engine.draw(&self.bind(index, inputs, None), &mut texture, 0)?;
        let region =
            Region { origin: [0, rows.start], size: [SOUND_BLOCK_SIDE, rows.len() as u32] };
        let samples = self.engine.read(&texture, 0, region)?;
        let texels = samples.bytes().chunks_exact(4).skip((first % SOUND_BLOCK_SIDE) as usize);
        let level =
            |low, high| (i32::from(u16::from_le_bytes([low, high])) - 32767).min(32767) as i16;
        Ok(texels
            .take((end - first) as usize)
            .map(|t| [level(t[0], t[1]), level(t[2], t[3])])
            .collect())
    }

    pub(in crate::runtime) fn stage_of(&self, pass: PassId) -> Result<usize> {
        let target = self.scene.program.pass(pass)?.target;
        Ok(self.scene.position(pass).ok_or(PlayError::NotDrawn(target))?)
    }

    /// What `pass` draws into.
    pub(super) fn target(&self, pass: PassId) -> Result<&Target<E>> {
        let target = self.scene.program.pass(pass)?.target;
        Ok(self.targets.get(&target).ok_or(PlayError::NotDrawn(target))?)
    }
}
