//! The Image drawn again into floats, so that it is neither clamped nor rounded, and so that a
//! pixel can be sampled at more than its centre.

use super::Player;
use crate::diagnostic::Result;
use crate::media::{Format, Samples};
use crate::project::{PassId, TargetId};
use crate::runtime::light::Exposure;
use crate::runtime::shots::Nudge;
use crate::runtime::{Draw, Engine, Layout, Region, targets};

/// The Image pass made for a float target, and the last such target.
pub(super) struct Unclamped<E: Engine> {
    pipeline: E::Pipeline,
    scratch: Option<(Layout, E::Texture)>,
}

impl<E: Engine> Player<E> {
    /// Leaves the Image undrawn until it is [viewed](Self::view), unless something needs its target.
    pub(in crate::runtime) fn defer_image(&mut self) {
        let mut nodes = self.scene.stages.iter().map(|stage| &stage.node);
        let is_needed = nodes.any(|node| {
            let shares = node.pass.target == TargetId::IMAGE
                && (node.discards || node.pass.id != PassId::IMAGE);
            shares || node.pass.sampled_targets().any(|id| id == TargetId::IMAGE)
        });
        if !is_needed {
            self.scene.targets.remove(&TargetId::IMAGE);
        }
    }

    /// Texels of a pass's latest picture, rows from the bottom.
    pub fn read(&mut self, pass: PassId, layer: u32, region: Region) -> Result<Vec<[f32; 4]>> {
        self.view(pass, layer, region, Nudge::default(), |texels| texels.floats().into_owned())
    }

    /// Shows them to `look`. Only the Image is drawn again for this, and so can be nudged.
    pub(in crate::runtime) fn view<T>(
        &mut self,
        pass: PassId,
        layer: u32,
        region: Region,
        nudge: Nudge,
        look: impl FnOnce(&Samples) -> T,
    ) -> Result<T> {
        if pass != PassId::IMAGE {
            return Ok(look(&self.stored(pass, layer, region)?));
        }
        let index = self.stage_of(pass)?;
        self.upload_inputs(index)?;
        let node = &self.scene.stages[index].node;
        // A part is drawn as a tile, on even pixels so that derivatives stay the same.
        let origin = if node.pass.takes_mesh { [0, 0] } else { region.origin.map(|c| c & !1) };
        let inner = Region { origin: [0, 1].map(|i| region.origin[i] - origin[i]), ..region };
        let [width, height, _] = self.scene.program.extent(node.pass.target, self.size);
        let size = match node.pass.takes_mesh {
            true => [width, height],
            false => [0, 1].map(|i| inner.origin[i] + inner.size[i]),
        };
        let layout = Layout::flat(size, Format::Rgba32Float);
        let Unclamped { pipeline, scratch } = self.take_unclamped(index)?;
        let node = &self.scene.stages[index].node;
        let is_overdrawn = !node.discards && !node.starts_clear;
        let mut texture = match scratch.filter(|(old, _)| *old == layout && is_overdrawn) {
            Some((_, texture)) => texture,
            None => targets::make(&self.engine, layout)?,
        };

        self.engine.draw(&self.nudged(index, &pipeline, origin, nudge), &mut texture, 0)?;
        let seen = if node.discards {
            // A discarded pixel is still all zeros, and shows what the Image kept.
            let mut texels = self.engine.read(&texture, 0, inner)?.floats().into_owned();
            let kept = self.stored(pass, 0, region)?;
            let pairs = texels.iter_mut().zip(0..).filter(|(texel, _)| **texel == [0.0; 4]);
            pairs.for_each(|(texel, index)| *texel = kept.get(index));
            look(&Samples::Rgba32Float(texels))
        } else {
            look(&*self.engine.peek(&texture, inner)?)
        };
        self.unclamped = Some(Unclamped { pipeline, scratch: Some((layout, texture)) });
        Ok(seen)
    }

    /// Adds what [`Self::view`] would show to `exposure`. `region` starts on even pixels.
    pub(in crate::runtime) fn expose(
        &mut self,
        (pass, layer, region): (PassId, u32, Region),
        nudge: Nudge,
        exposure: &mut Exposure,
        weight: f32,
    ) -> Result<()> {
        let index = self.stage_of(pass)?;
        let node = &self.scene.stages[index].node;
        if pass == PassId::IMAGE && !node.discards && !node.pass.takes_mesh {
            self.upload_inputs(index)?;
            let unclamped = self.take_unclamped(index)?;
            let draw = self.nudged(index, &unclamped.pipeline, region.origin, nudge);
            let gathered = self.engine.gather(&draw, exposure, weight);
            self.unclamped = Some(unclamped);
            if let Some(gathered) = gathered {
                return gathered;
            }
        }
        self.view(pass, layer, region, nudge, |texels| exposure.add(texels, weight))
    }

    fn take_unclamped(&mut self, index: usize) -> Result<Unclamped<E>> {
        let pass = &self.scene.stages[index].node.pass;
        match self.unclamped.take() {
            Some(known) => Ok(known),
            None => Ok(Unclamped {
                pipeline: self.engine.pipeline(pass, Format::Rgba32Float)?,
                scratch: None,
            }),
        }
    }

    /// The last frame's draw of the Image, for a tile at `origin`.
    fn nudged<'a>(
        &'a self,
        index: usize,
        pipeline: &'a E::Pipeline,
        origin: [u32; 2],
        Nudge { pixels, seconds }: Nudge,
    ) -> Draw<'a, E> {
        let mut inputs = self.inputs;
        inputs.tile_offset = [0, 1].map(|axis| origin[axis] as f32 + pixels[axis]);
        if seconds != 0.0 {
            inputs.time = (self.tick.time + seconds) as f32;
            inputs.date[3] = (self.tick.date[3] + seconds) as f32;
        }
        let own = self.targets.get(&TargetId::IMAGE).and_then(|target| target.spare.as_ref());
        Draw { pipeline, mesh_shift: pixels.map(|c| 0.0 - c), ..self.bind(index, inputs, own) }
    }
}
