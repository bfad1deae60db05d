//! Plays a program at a fixed time step, drawing only what reaches the output.

use image::{DynamicImage, RgbImage, Rgba32FImage};

use super::error::PlayError;
use super::picture::{floats, paste, to_byte};
use super::stream::Sink;
use super::{Engine, Goal, Loader, Playback, Player, Region, SAMPLE_RATE};
use crate::diagnostic::Result;
use crate::media::{Library, Samples};
use crate::program::Program;
use crate::project::{Action, PassId};

/// A still with more pixels than this is drawn in tiles if it can be, to save memory.
const MOST_UNTILED_PIXELS: u64 = 4096 * 4096;
/// Even, so that derivatives do not depend on the tiling.
const TILE_SIDE: u32 = 2048;

/// Sound is sent in pieces of this many frames, so that whole blocks do not queue up.
const SOUND_PIECE: usize = 8192;

/// Which pictures of a show are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shots {
    pub pass: PassId,
    pub depth: Depth,
    pub take: Take,
}

/// Which frames are drawn, and which of them become pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Take {
    /// The last frame, and only the work that reaches it.
    Last,
    /// The last frame, after drawing all before it in full so that they can be timed.
    LastOfAll,
    Each,
}

/// What a picture's pixels hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Depth {
    /// Red, green and blue, clamped and rounded to 8 bits.
    Bytes,
    /// All four channels, as the pass wrote them.
    Floats,
}

/// A player that follows a [`Playback`] for the sake of one pass.
pub(crate) struct Show<E: Engine> {
    player: Player<E>,
    playback: Playback,
    pass: PassId,
    /// The actions still to come, the next one last.
    pending: Vec<(u32, Action)>,
}

impl<E: Engine> Show<E> {
    pub fn new(
        engine: E,
        program: &Program,
        library: &Library,
        playback: &Playback,
        pass: PassId,
    ) -> Result<Self> {
        playback.check()?;
        let player =
            Player::new(Loader::new(engine, library, Goal::Pass(pass)), program, playback.size)?;
        player.stage_of(pass)?;
        Ok(Self { player, playback: playback.clone(), pass, pending: Vec::new() })
    }

    pub fn player(&mut self) -> &mut Player<E> {
        &mut self.player
    }

    /// Plays up to the wanted pass of the last frame.
    pub fn play_to_end(&mut self) -> Result<()> {
        self.play_still(None, Take::Last, |_, _| Ok(()))
    }

    /// Sends the wanted pictures to `sink`.
    pub(super) fn shoot(&mut self, shots: Shots, sink: &Sink<DynamicImage>) -> Result<()> {
        let (size, limit) = (self.playback.size, self.player.engine().largest_side());
        let fits = size[0].max(size[1]) <= limit || self.pass == PassId::CUBE_A;
        let is_large = !fits || self.playback.pixels() > MOST_UNTILED_PIXELS;
        if is_large
            && shots.take == Take::Last
            && self.pass == PassId::IMAGE
            && self.player.can_tile()
        {
            return sink.send(self.tiled(shots.depth, TILE_SIDE.min(limit & !1), sink)?);
        }
        if !fits {
            return Err(PlayError::Untiled { size, limit }.into());
        }
        if shots.take != Take::Each {
            self.play_still(None, shots.take, |done, total| {
                sink.progress(done.into(), total.into())
            })?;
            return sink.send(self.picture(shots.depth)?);
        }
        self.start(None);
        for frame in 0..self.playback.frames {
            self.act_until(frame);
            self.player.step_towards(self.playback.tick(frame), 0, None)?;
            sink.send(self.picture(shots.depth)?)?;
            sink.progress(u64::from(frame) + 1, self.playback.frames.into())?;
        }
        Ok(())
    }

    /// Sends `seconds` of the Sound pass to `sink`, from the playback's time on.
    pub(super) fn record(&mut self, seconds: f64, sink: &Sink<Vec<[i16; 2]>>) -> Result<()> {
        let in_frames = |seconds: f64| (seconds * f64::from(SAMPLE_RATE)).round();
        let (start, length) = (in_frames(self.playback.time), in_frames(seconds));
        // `samp` is an `int`, and a WAV file holds 4 GiB.
        if start.abs() + length > f64::from(1 << 29) {
            return Err(PlayError::Setting("sound must lie within 3 hours of time 0").into());
        }
        let (mut next, end) = (start as i64, (start + length) as i64);
        while next < end {
            let frames = match u32::try_from(next) {
                Ok(next) => self.player.sound(next..end as u32, self.playback.tick(0).date)?,
                Err(_) => vec![[0; 2]; (end.min(0) - next).min(SAMPLE_RATE.into()) as usize],
            };
            next += frames.len() as i64;
            frames.chunks(SOUND_PIECE).try_for_each(|piece| sink.send(piece.to_vec()))?;
            sink.progress((next - start as i64) as u64, length as u64)?;
        }
        Ok(())
    }

    fn start(&mut self, tile: Option<Region>) {
        self.player.restart_on(tile);
        self.pending = self.playback.schedule();
        self.pending.reverse();
        if let Some(value) = self.playback.mouse {
            self.player.mouse.fix(value);
        }
    }

    /// Does what the timeline has the user do before `frame`.
    fn act_until(&mut self, frame: u32) {
        while let Some((_, action)) = self.pending.pop_if(|(due, _)| *due <= frame) {
            match action {
                Action::MouseMove(to) => self.player.mouse.move_to(to.in_frame(self.playback.size)),
                Action::MouseDown => self.player.mouse.press(),
                Action::MouseUp => self.player.mouse.release(),
                Action::KeyDown(key) => self.player.keyboard.press(key),
                Action::KeyUp(key) => self.player.keyboard.release(key),
            }
        }
    }

    /// `report` hears how many of the frames that have to be drawn are done.
    fn play_still(
        &mut self,
        tile: Option<Region>,
        take: Take,
        mut report: impl FnMut(u32, u32) -> Result<()>,
    ) -> Result<()> {
        self.start(tile);
        let last = self.playback.frames - 1;
        let skips = take == Take::Last;
        let first = if skips { last.saturating_sub(self.player.reach()) } else { 0 };
        if first > 0 {
            self.act_until(first - 1);
            self.player.skip_to(first);
        }
        for frame in first..=last {
            self.act_until(frame);
            let final_pass = (frame == last).then_some(self.pass);
            let ahead = if skips { last - frame } else { 0 };
            self.player.step_towards(self.playback.tick(frame), ahead, final_pass)?;
            self.player.engine().wait()?;
            report(frame - first + 1, last - first + 1)?;
        }
        Ok(())
    }

    fn tiled(
        &mut self,
        depth: Depth,
        side: u32,
        sink: &Sink<DynamicImage>,
    ) -> Result<DynamicImage> {
        let size @ [width, height] = self.playback.size;
        let starts = |length| (0..length).step_by(side as usize);
        let origins: Vec<_> =
            starts(height).flat_map(|y| starts(width).map(move |x| [x, y])).collect();
        let mut picture = blank(size, depth);
        for (done, &origin) in (0..).zip(&origins) {
            let tile = Region { origin, size: [0, 1].map(|i| side.min(size[i] - origin[i])) };
            self.play_still(Some(tile), Take::Last, |_, _| {
                sink.progress(done, origins.len() as u64)
            })?;
            self.fill(&mut picture, 0, tile)?;
        }
        Ok(picture)
    }

    /// The wanted pass as it stands. Cube A's faces are in two rows: +X -X +Y, then -Y +Z -Z.
    fn picture(&mut self, depth: Depth) -> Result<DynamicImage> {
        let [width, height, layers] = self.player.full_extent(self.pass)?;
        let (columns, rows) = (layers.min(3), layers.div_ceil(3));
        let mut picture = blank([width * columns, height * rows], depth);
        for layer in 0..layers {
            let origin = [layer % 3 * width, (rows - 1 - layer / 3) * height];
            self.fill(&mut picture, layer, Region { origin, size: [width, height] })?;
        }
        Ok(picture)
    }

    /// Copies one layer of the wanted pass to `place` in `picture`.
    fn fill(&mut self, picture: &mut DynamicImage, layer: u32, place: Region) -> Result<()> {
        let (stride, Region { origin, size }) = (picture.width(), place);
        let (whole, width) = (Region::whole(size), size[0]);
        if let DynamicImage::ImageRgba32F(picture) = picture {
            let texels = self.player.read(self.pass, layer, whole)?;
            paste(bytemuck::cast_slice_mut(picture), stride, origin, (&texels, width), |&t| t);
        } else if let DynamicImage::ImageRgb8(picture) = picture {
            let texels = match self.player.stored(self.pass, layer, whole)? {
                Samples::Rgba8(texels) => texels,
                wider => floats(&wider).map(|texel| texel.map(to_byte)).collect(),
            };
            let pixels = bytemuck::cast_slice_mut(picture);
            paste(pixels, stride, origin, (&texels, width), |&[r, g, b, _]| [r, g, b]);
        }
        Ok(())
    }
}

fn blank([width, height]: [u32; 2], depth: Depth) -> DynamicImage {
    match depth {
        Depth::Bytes => RgbImage::new(width, height).into(),
        Depth::Floats => Rgba32FImage::new(width, height).into(),
    }
}
