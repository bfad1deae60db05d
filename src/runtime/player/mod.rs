//! Runs a program frame by frame, as the site's player does, on any engine.

mod binding;
mod floats;
mod freeze;
#[cfg(feature = "viewer")]
mod inspect;
#[cfg(feature = "gpu")]
mod live;
mod readback;
#[cfg(all(test, feature = "viewer"))]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

use super::controls::{Keyboard, Mouse};
use super::scene::{Scene, Wire};
use super::targets::{self, Target};
use super::{Engine, Loader, Playback, Region};
use crate::diagnostic::Result;
use crate::lower::FrameInputs;
use crate::media::{Samples, Texels};
use crate::program::Program;
use crate::project::{Dimension, PassId, Sampling, Size, TargetId};

/// The value of `iSampleRate`: frames of left and right a second.
pub const SAMPLE_RATE: u32 = 44_100;

/// What the clock says at one frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tick {
    /// `iTime`, in seconds.
    pub time: f64,
    /// `iTimeDelta`.
    pub delta: f64,
    /// `iFrameRate`: frames a second.
    pub rate: f64,
    /// `iDate`: the year, the month from 0, the day from 1, and seconds since midnight.
    pub date: [f64; 4],
}

impl Tick {
    /// A frame at `time`, `delta` seconds after the last, on the default date of a [`Playback`].
    pub fn new(time: f64, delta: f64) -> Self {
        let usual = Playback { time, ..Playback::default() }.tick(0);
        Self { delta, rate: if delta > 0.0 { 1.0 / delta } else { usual.rate }, ..usual }
    }
}

/// An application's own texture, which a sampler reads in place of its channel.
pub(crate) struct Lent<E: Engine> {
    pub texture: E::Texture,
    pub dimension: Dimension,
    pub size: [u32; 3],
    pub sampling: Sampling,
}

/// A scene, with the buffers and the input state that outlive it.
pub(crate) struct Player<E: Engine> {
    pub mouse: Mouse,
    pub keyboard: Keyboard,
    /// By the name of their sampler.
    pub lent: BTreeMap<String, Lent<E>>,
    /// For how many frames up to an output every draw is put off, since little of it is wanted.
    pub draws_late: u32,
    engine: E,
    #[cfg(feature = "gpu")]
    loader: Loader<E>,
    scene: Scene<E>,
    targets: BTreeMap<TargetId, Target<E>>,
    size: [u32; 2],
    /// The part of the frame that the Image's target holds, if not all of it.
    tile: Option<Region>,
    /// `iFrame` of the next frame.
    frame: u32,
    tick: Tick,
    /// What all passes of the last frame were told.
    inputs: FrameInputs,
    /// The textures of the keyboard and of its releases, and the state that they show.
    keys: Option<(Keyboard, [E::Texture; 2])>,
    /// What an unbound sampler reads, for each shape that one has.
    black: Vec<(Dimension, E::Texture)>,
    unclamped: Option<floats::Unclamped<E>>,
}

impl<E: Engine> Player<E> {
    /// A player of `program` at frame 0.
    pub fn new(loader: Loader<E>, program: &Program, size: [u32; 2]) -> Result<Self> {
        Ok(Self {
            mouse: Mouse::default(),
            keyboard: Keyboard::default(),
            engine: loader.engine.clone(),
            scene: loader.load(program)?,
            #[cfg(feature = "gpu")]
            loader,
            lent: BTreeMap::new(),
            draws_late: 0,
            tick: Tick::new(0.0, 0.0),
            targets: BTreeMap::new(),
            size,
            tile: None,
            frame: 0,
            inputs: FrameInputs::default(),
            keys: None,
            black: Vec::new(),
            unclamped: None,
        })
    }

    pub fn engine(&self) -> &E {
        &self.engine
    }

    pub fn program(&self) -> &Program {
        &self.scene.program
    }

    /// `iFrame` of the next frame.
    pub fn frame(&self) -> u32 {
        self.frame
    }

    /// Clears the buffers and counts frames from 0 again. The mouse and the keys stay as they are.
    pub fn rewind(&mut self) {
        self.targets.clear();
        self.frame = 0;
    }

    /// Draws a frame for the sake of the one `ahead` frames later, leaving out the passes that
    /// cannot affect it, and those after `last`.
    pub(super) fn step_towards(
        &mut self,
        tick: Tick,
        ahead: u32,
        last: Option<PassId>,
    ) -> Result<()> {
        self.begin_frame(tick)?;
        let end = last.and_then(|id| self.scene.position(id));
        for index in 0..end.map_or(self.scene.stages.len(), |index| index + 1) {
            if ahead <= self.scene.stages[index].node.reach {
                self.run(index, ahead)?;
            }
        }
        self.end_frame();
        Ok(())
    }

    /// How many frames before an output can affect it.
    pub(super) fn reach(&self) -> u32 {
        self.scene.stages.iter().map(|stage| stage.node.reach).max().unwrap_or(0)
    }

    /// Lets frames pass undrawn, so that `frame` is the next.
    pub(super) fn skip_to(&mut self, frame: u32) {
        self.end_frame();
        self.frame = frame;
    }

    /// Starts afresh, drawing only `tile` of the Image.
    pub(super) fn restart_on(&mut self, tile: Option<Region>) {
        (self.mouse, self.keyboard, self.tile) = (Mouse::default(), Keyboard::default(), tile);
        self.rewind();
    }

    /// Whether any part of the Image can be drawn without the rest.
    pub(super) fn can_tile(&self) -> bool {
        let Scene { program, stages, targets, .. } = &self.scene;
        let is_fixed = |&id: &TargetId| matches!(program.targets.get(id).size, Size::Fixed(_));
        let mut passes = stages.iter().map(|stage| &stage.node.pass);
        targets.keys().filter(|&&id| id != TargetId::IMAGE).all(is_fixed)
            && self.scene.position(PassId::IMAGE).is_some()
            && passes
                .all(|it| !it.takes_mesh && it.sampled_targets().all(|id| id != TargetId::IMAGE))
    }

    fn begin_frame(&mut self, tick: Tick) -> Result<()> {
        self.tick = tick;
        self.mouse.begin_frame(tick.time as f32);
        let resting = || self.size.map(|side| side as f32 * self.scene.program.resting_pointer());
        self.inputs = FrameInputs {
            time: tick.time as f32,
            time_delta: tick.delta as f32,
            frame_rate: tick.rate as f32,
            frame: self.frame as i32,
            date: tick.date.map(|part| part as f32),
            mouse: self.mouse.value(),
            pointer: self.mouse.pointer().unwrap_or_else(resting),
            sample_rate: SAMPLE_RATE as f32,
            ..FrameInputs::default()
        };
        for medium in &mut self.scene.media {
            if medium.feed.advance(tick.time)? | medium.feed.fit(self.size) {
                medium.uploaded = None;
            }
        }
        let size = self.tile.map_or(self.size, |tile| tile.size);
        targets::fit(
            &self.engine,
            &mut self.targets,
            &self.scene.program,
            &self.scene.targets,
            size,
        )
    }

    fn end_frame(&mut self) {
        self.mouse.end_frame();
        self.keyboard.end_frame();
        self.frame = self.frame.wrapping_add(1);
    }

    /// Draws one stage into its target. Sound has none, and is drawn when it is asked for.
    fn run(&mut self, index: usize, ahead: u32) -> Result<()> {
        let node = &self.scene.stages[index].node;
        let (id, discards) = (node.pass.target, node.discards);
        let Some(mut target) = self.targets.remove(&id) else { return Ok(()) };
        // Most of a cube is never read, unless it feeds on itself.
        let is_sparse =
            id.dimension() == Dimension::Cube && (self.frame == 0 || target.spare.is_none());
        let is_late = (is_sparse || ahead < self.draws_late) && !target.layout.mipmaps;
        if node.starts_clear {
            *target.spare.as_mut().unwrap_or(&mut target.latest) =
                targets::make(&self.engine, target.layout)?;
        }
        let drawn = self.upload_inputs(index).and_then(|()| match &mut target.spare {
            None => self.draw(index, None, &mut target.latest, target.layout, is_late),
            Some(spare) => {
                // Unlike a buffer, the Image keeps its last frame where it discards.
                if discards && id == TargetId::IMAGE {
                    self.engine.copy(&target.latest, spare)?;
                }
                self.draw(index, Some(&target.latest), spare, target.layout, is_late)?;
                std::mem::swap(&mut target.latest, spare);
                Ok(())
            }
        });
        self.targets.insert(id, target);
        drawn
    }

    fn draw(
        &self,
        index: usize,
        own: Option<&E::Texture>,
        into: &mut E::Texture,
        layout: super::Layout,
        is_late: bool,
    ) -> Result<()> {
        let of_layer = |layer| FrameInputs { cube_face: layer as i32, ..self.inputs };
        let draws: Vec<_> =
            (0..layout.size[2]).map(|it| self.bind(index, of_layer(it), own)).collect();
        if let Some(outcome) = is_late.then(|| self.engine.draw_later(&draws, into)).flatten() {
            return outcome;
        }
        for (draw, layer) in draws.iter().zip(0..) {
            self.engine.draw(draw, into, layer)?;
        }
        if layout.mipmaps { self.engine.build_mipmaps(into) } else { Ok(()) }
    }

    /// Brings up to date the textures, other than targets, that a stage samples.
    fn upload_inputs(&mut self, index: usize) -> Result<()> {
        let stage = &self.scene.stages[index];
        for (slot, wire) in stage.node.pass.textures.iter().zip(&stage.slots) {
            match *wire {
                Some(Wire::Medium(medium)) => self.scene.media[medium].upload(&self.engine)?,
                Some(Wire::Keyboard | Wire::KeyReleases)
                    if self.keys.as_ref().is_none_or(|k| k.0 != self.keyboard) =>
                {
                    let upload = |texels| self.engine.upload(&Arc::new(texels));
                    let textures =
                        [upload(self.keyboard.texels())?, upload(self.keyboard.releases())?];
                    self.keys = Some((self.keyboard.clone(), textures));
                }
                _ => {}
            }
            if wire.is_none() && self.black.iter().all(|(known, _)| *known != slot.dimension) {
                self.black
                    .push((slot.dimension, self.engine.upload(&Arc::new(black(slot.dimension)))?));
            }
        }
        Ok(())
    }
}

/// What an unbound sampler reads.
fn black(dimension: Dimension) -> Texels {
    let layers = if dimension == Dimension::Cube { 6 } else { 1 };
    Texels::new(
        dimension,
        [1, 1, layers],
        Samples::Rgba8(vec![[0, 0, 0, u8::MAX]; layers as usize]),
    )
}
