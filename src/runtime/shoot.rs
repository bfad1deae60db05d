//! Takes a show's pictures, in strips, so that none has to fit in memory whole.

use super::error::PlayError;
use super::light::{Exposure, Rules};
use super::shots::Nudge;
use super::stream::Sink;
use super::{Depth, Engine, Frame, Playback, Progress, Region, Shots, Show, Take};
use crate::diagnostic::Result;
use crate::media::Samples;
use crate::program::CompiledPass;
use crate::project::PassId;

/// A still with more pixels than this is drawn in tiles if it can be, to save memory.
const MOST_UNTILED_PIXELS: u64 = 4096 * 4096;
const STRIP_PIXELS: u32 = 1 << 22;

/// The taking of one job's pictures.
pub(super) struct Shoot<'a, E: Engine> {
    show: Show<E>,
    /// For a loop, a second show that plays what follows the end.
    sequel: Option<Show<E>>,
    shots: &'a Shots,
    playback: &'a Playback,
    pass: PassId,
    /// The width, height and layers of the pass's target.
    extent: [u32; 3],
    /// Even, so that derivatives do not depend on where strips meet.
    strip_rows: u32,
    /// Present if each strip is played from the start, in tiles of this width.
    tile_width: Option<u32>,
    /// Whether pictures come from the Image drawn as floats, and not from its target.
    is_fine: bool,
    pattern: Vec<Nudge>,
    rules: Rules,
    meter: Meter<'a>,
}

impl<'a, E: Engine> Shoot<'a, E> {
    /// `open` makes a show of `pass`.
    pub fn new(
        open: impl Fn() -> Result<Show<E>>,
        pass: &CompiledPass,
        (shots, playback): (&'a Shots, &'a Playback),
        sink: &'a Sink<Frame>,
    ) -> Result<Self> {
        let mut show = open()?;
        let player = show.player();
        let extent @ [width, height, _] = player.program().extent(pass.target, playback.size);
        let limit = player.engine().largest_side();
        let fits = width.max(height) <= limit;
        let is_large = !fits || u64::from(width) * u64::from(height) > MOST_UNTILED_PIXELS;
        let is_tiled = is_large && shots.take == Take::Last && player.can_tile();
        if !fits && !is_tiled {
            let size = [width, height];
            return Err(match pass.id {
                PassId::IMAGE => PlayError::Untiled { size, limit },
                _ => PlayError::TargetSize { id: pass.target, size, limit },
            }
            .into());
        }
        let is_averaged = shots.samples > 1 || shots.fade > 0.0;
        let is_fine = is_averaged || matches!(shots.depth, Depth::Rgba16 | Depth::Float);
        let rows = if is_fine && pass.takes_mesh {
            height
        } else {
            (STRIP_PIXELS / width).clamp(1, limit / 2)
        };

        let mut sequel = (shots.fade > 0.0).then(open).transpose()?;
        for show in sequel.iter_mut().chain([&mut show]) {
            show.start(shots.lead_in(playback), None);
            if is_fine && (shots.take != Take::LastOfAll || is_averaged) {
                show.player().defer_image();
            }
        }
        Ok(Self {
            show,
            sequel,
            shots,
            playback,
            pass: pass.id,
            extent,
            strip_rows: rows.next_multiple_of(2),
            tile_width: is_tiled.then_some(limit & !1),
            is_fine,
            pattern: shots.pattern(playback),
            rules: Rules { clamps: shots.depth != Depth::Float, weighs_by_alpha: pass.keeps_alpha },
            meter: Meter { sink, progress: Progress { done: 0, total: 0, frames: 0 } },
        })
    }

    /// Sends every picture, in strips or else whole.
    pub fn run(mut self, in_strips: bool) -> Result<()> {
        self.meter.progress.total = self.steps();
        let (take, last) = (self.shots.take, self.playback.frames - 1);
        for shot in if take == Take::Last { last } else { 0 }..=last {
            let is_kept = take == Take::Each || shot == last;
            if self.tile_width.is_none() {
                self.play_to(shot)?;
            }
            // What is timed is drawing, of which a picture is a part only if it takes samples.
            if take == Take::LastOfAll && self.shots.samples == 1 {
                self.meter.finish(shot)?;
                if !is_kept {
                    continue;
                }
            }
            self.picture(shot, is_kept.then_some(in_strips))?;
            self.meter.finish(shot)?;
        }
        self.meter.step_by(u64::MAX)
    }

    /// About how many steps the meter will count.
    fn steps(&self) -> u64 {
        let Self { shots, playback, extent: [width, height, layers], show, .. } = self;
        let first = if shots.take == Take::Last { playback.frames - 1 } else { 0 };
        let tiles = self.tile_width.map_or(1, |tile| width.div_ceil(tile));
        let parts = u64::from(height.div_ceil(self.strip_rows) * tiles * layers);
        let of_run = |first: u32, pictures: u32| {
            let lead = show.drawn_of(self.frame_of(first) + 1);
            let frames = lead + u64::from(pictures - 1) * show.drawn_of(shots.stride);
            let replays = if self.tile_width.is_some() { parts } else { 1 };
            let is_timed = shots.take == Take::LastOfAll && shots.samples == 1;
            let taken = if is_timed { 1 } else { u64::from(pictures) };
            frames * replays + taken * parts * u64::from(shots.samples)
        };
        let fading = Some(shots.fading(playback)).filter(|&pictures| pictures > 0);
        of_run(first, playback.frames - first) + fading.map_or(0, |it| of_run(playback.frames, it))
    }

    /// `iFrame` of a picture.
    fn frame_of(&self, shot: u32) -> u32 {
        self.shots.lead_in(self.playback) + shot * self.shots.stride
    }

    /// How much of a picture is its own, if the rest is the sequel's.
    fn own_share(&self, shot: u32) -> Option<f32> {
        let fading = self.shots.fading(self.playback);
        (shot < fading).then(|| shot as f32 / fading as f32)
    }

    fn play_to(&mut self, shot: u32) -> Result<()> {
        let (own, later) = (self.frame_of(shot), self.frame_of(shot + self.playback.frames));
        if self.own_share(shot).is_none() {
            self.sequel = None;
        }
        let mut step = || self.meter.step_by(1);
        self.show.play_to(own, self.shots.take == Take::Last, &mut step)?;
        self.sequel.iter_mut().try_for_each(|sequel| sequel.play_to(later, false, &mut step))
    }

    /// Takes a picture, and sends it if `in_strips` says how.
    fn picture(&mut self, shot: u32, in_strips: Option<bool>) -> Result<()> {
        let (extent @ [width, height, layers], sink) = (self.extent, self.meter.sink);
        let (is_texture, rows) = (self.shots.is_texture, self.strip_rows);
        let mut bottoms: Vec<_> = (0..height).step_by(rows as usize).collect();
        if !is_texture {
            bottoms.reverse();
        }
        let across = if is_texture { 1 } else { layers.min(3) };
        let firsts = (0..layers).step_by(across as usize);
        let places = firsts.flat_map(|first| bottoms.iter().map(move |&bottom| (first, bottom)));
        let mut strips = places.map(|(first, bottom)| {
            let region = Region { origin: [0, bottom], size: [width, rows.min(height - bottom)] };
            let faces = (first..first + across).map(|layer| self.strip(shot, layer, region));
            Frame::side_by_side([width * across, region.size[1]], faces)
        });
        match in_strips {
            Some(true) => strips.try_for_each(|strip| sink.send(strip?)),
            Some(false) => sink.send(Frame::join(Shots::sheet(extent), strips)?),
            None => strips.try_for_each(|strip| strip.map(drop)),
        }
    }

    fn strip(&mut self, shot: u32, layer: u32, region: Region) -> Result<Frame> {
        let Some(widest) = self.tile_width else { return self.part(shot, layer, region) };
        let Region { origin: [_, bottom], size: [width, rows] } = region;
        let tiles = (0..width).step_by(widest as usize).map(|left| {
            let tile = Region { origin: [left, bottom], size: [widest.min(width - left), rows] };
            self.show.start(self.shots.lead_in(self.playback), Some(tile));
            self.play_to(shot)?;
            self.part(shot, layer, Region::whole(tile.size))
        });
        Frame::side_by_side(region.size, tiles)
    }

    /// A region of the pass as it stands.
    fn part(&mut self, shot: u32, layer: u32, region: Region) -> Result<Frame> {
        let (pass, share, Shots { depth, is_texture, .. }) =
            (self.pass, self.own_share(shot), self.shots);
        let frame = |texels: &Samples| Frame::of(texels, region.size, *depth, !is_texture);
        if self.pattern.len() == 1 && share.is_none() {
            let frame = match self.is_fine {
                true => self.show.player().view(pass, layer, region, Nudge::default(), frame)?,
                false => frame(&self.show.player().stored(pass, layer, region)?),
            };
            return self.meter.step_by(1).and(frame);
        }
        let mut exposure = Exposure::new(region.size, self.rules)?;
        let own = share.unwrap_or(1.0);
        let sequel = self.sequel.as_mut().map(|sequel| (sequel, 1.0 - own));
        for (show, share) in [(&mut self.show, own)].into_iter().chain(sequel) {
            let weight = share / self.pattern.len() as f32;
            for &nudge in &self.pattern {
                if weight > 0.0 {
                    show.player().expose((pass, layer, region), nudge, &mut exposure, weight)?;
                }
                self.meter.step_by(1)?;
            }
        }
        frame(&exposure.develop())
    }
}

/// Counts draws. Each report also shows that the shader has not hung.
struct Meter<'a> {
    sink: &'a Sink<Frame>,
    progress: Progress,
}

impl Meter<'_> {
    fn step_by(&mut self, steps: u64) -> Result<()> {
        self.progress.done = self.progress.done.saturating_add(steps).min(self.progress.total);
        self.sink.progress(self.progress)
    }

    fn finish(&mut self, shot: u32) -> Result<()> {
        self.progress.frames = shot + 1;
        self.step_by(0)
    }
}
