//! One shader at play: its clock, its buffers, and all that the panel shows of it.

mod actions;
mod controls;
mod keep;
mod slots;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub(crate) use keep::Proposal;
pub(crate) use slots::Slot;

use super::builder::{Builder, Built, Opened, Report, Stage};
use super::clock::Clock;
use super::command::Moment;
use super::knobs::Knobs;
use super::lens::Lens;
use super::recording::Recording;
use super::tweaks::Tweaks;
use super::view::{self, Texel};
use super::{Input, Inputs, Layout, Loaded, Notice, View, Wake};
use crate::diagnostic::{Code, Diagnostic, Error, Result, Source};
use crate::program::Program;
use crate::project::{PassId, Project};
use crate::runtime::{Engine, Player};
use crate::viewer::sound::Speakers;

/// How often passes are timed while somebody looks. Timing waits for the device, which costs.
const TIMING_PERIOD: Duration = Duration::from_millis(500);

/// How a session begins.
pub(crate) struct Start {
    pub inputs: Arc<dyn Inputs>,
    pub input: Input,
    /// Whether to build nothing until a shader is opened.
    pub waits: bool,
    pub time: f64,
    pub is_paused: bool,
    /// Where screenshots, clips and new projects go.
    pub folder: PathBuf,
}

/// The viewer's state. The panel reads the public fields, and changes them through [`Self::act`].
pub(crate) struct Session<E: Engine> {
    /// The shader whose files are watched. It may be broken.
    pub input: Input,
    /// The last good version, with the uniforms that it came with.
    pub program: Option<Program>,
    /// Why the picture is not that of the latest text.
    pub error: Option<Error>,
    pub is_error_dismissed: bool,
    pub warnings: Vec<Diagnostic>,
    pub knobs: Knobs,
    pub tweaks: Tweaks,
    pub clock: Clock,
    /// The latest time that has been played.
    pub furthest: f64,
    pub view: View,
    pub scale: f64,
    pub pass_times: Vec<(PassId, Duration)>,
    pub speakers: Speakers,
    pub lens: Lens,
    /// What saving to the source would change, while the user is asked.
    pub proposal: Option<Proposal>,
    pub recording: Option<Recording>,
    /// How many frames have been drawn.
    pub draws: u64,

    inputs: Arc<dyn Inputs>,
    folder: PathBuf,
    builder: Builder<E>,
    notices: Vec<Notice>,
    /// What `program` was compiled from, without the tweaks.
    written: Option<Project>,
    /// The tweaks that were last saved.
    kept: Tweaks,
    /// The same as `written`, with the tweaks that it was compiled with.
    compiled: Project,
    engine: E,
    wake: Wake,
    player: Option<Player<E>>,
    /// Where `program` came from.
    playing: Input,
    layout: Layout,
    /// The pointer, as a share of the picture from its bottom left.
    pointer: [f64; 2],
    is_dragging: bool,
    /// Whether the next frame is drawn even if the clock is paused.
    is_stale: bool,
    moment: Option<Moment>,
    timed_at: Option<Instant>,
    /// A build that has not been drawn yet.
    unshown: Option<Loaded>,
    /// When a value that needs no build was changed, until it is drawn.
    tuned_at: Option<Instant>,
    /// Whether the last frame was drawn to its end.
    is_whole: bool,
}

impl<E: Engine> Session<E> {
    /// Starts building. Another thread calls `wake` when there is something to [`Self::receive`].
    pub fn new(engine: E, start: Start, wake: Wake) -> Result<Self> {
        let Start { inputs, input, waits, time, is_paused, folder } = start;
        let builder = Builder::start(engine.clone(), inputs.clone(), input.clone(), wake.clone())?;
        if !waits {
            builder.open(input.clone(), Tweaks::none(inputs.overrides(&input).preset), true);
        }
        Ok(Self {
            builder,
            wake,
            lens: Lens::default(),
            proposal: None,
            recording: None,
            draws: 0,
            written: None,
            kept: Tweaks::default(),
            compiled: Project::default(),
            tuned_at: None,
            is_whole: false,
            playing: input.clone(),
            input,
            program: None,
            error: None,
            is_error_dismissed: false,
            warnings: Vec::new(),
            knobs: Knobs::default(),
            tweaks: Tweaks::default(),
            clock: Clock::new(time, is_paused),
            furthest: time,
            view: View::of(PassId::IMAGE),
            scale: 1.0,
            pass_times: Vec::new(),
            speakers: Speakers::default(),
            engine,
            inputs,
            folder,
            player: None,
            layout: Layout { picture: [1, 1] },
            pointer: [0.0; 2],
            is_dragging: false,
            is_stale: false,
            moment: None,
            timed_at: None,
            unshown: None,
            notices: Vec::new(),
        })
    }

    /// Takes in the builds and the other work that have ended.
    pub fn receive(&mut self) {
        while let Ok(Report { input, opened, knobs, outcome }) = self.builder.reports.try_recv() {
            let is_opened = opened.is_some();
            if let Some(Opened { tweaks, insists }) = opened {
                (self.input, self.tweaks, self.proposal) = (input, tweaks, None);
                if insists && outcome.is_err() {
                    self.stop();
                }
            }
            // Half-written text must not rearrange the panel, unless it is all that there is.
            if is_opened || outcome.is_ok() || knobs.is_some() && !self.is_playing_input() {
                self.knobs = knobs.unwrap_or_default();
            }
            match outcome {
                Ok(built) => self.play(built),
                Err(error) => self.fail(error),
            }
        }
        self.lens.receive();
        self.look_inside();
        if let Some(outcome) = self.recording.as_ref().and_then(Recording::outcome) {
            let path = self.recording.take().map(|recording| recording.path.clone());
            let saved =
                outcome.map(|()| self.notices.push(Notice::Saved(path.into_iter().collect())));
            self.complain("no clip was saved", saved);
        }
    }

    /// Lets go of the shader that is playing.
    fn stop(&mut self) {
        if self.player.take().is_some() {
            self.clock = Clock::new(0.0, false);
        }
        (self.program, self.written, self.moment, self.error) = (None, None, None, None);
        (self.lens, self.speakers) =
            (Lens::default(), std::mem::take(&mut self.speakers).emptied());
        self.warnings.clear();
    }

    /// Whether `program` is a version of `input`, and not the shader before it.
    pub fn is_playing_input(&self) -> bool {
        self.player.is_some() && self.playing == self.input
    }

    fn play(&mut self, Built { projects, program, stage, library, warnings, loaded }: Built<E>) {
        match (stage, &mut self.player) {
            (Stage::Next(scene), Some(player)) => player.replace(*scene),
            (Stage::Next(_), None) => return,
            (Stage::New(player), _) => {
                if self.player.replace(*player).is_some() {
                    self.clock = Clock::new(0.0, false);
                }
                (self.furthest, self.view) = (self.clock.time(), View::of(PassId::IMAGE));
                self.playing = self.input.clone();
                (self.moment, self.is_dragging) = (None, false);
                self.warnings.clear();
                self.pass_times.clear();
                self.lens.aim(None, None);
            }
        }
        if program.passes.iter().all(|pass| pass.id != self.view.pass) {
            self.view = View::of(PassId::IMAGE);
            self.lens.aim(None, None);
        }
        self.lens.follow(&program);
        let [written, compiled] = projects;
        (self.written, self.compiled) = (Some(written), compiled);
        let tracks =
            self.player.iter().flat_map(Player::feeds).filter_map(|feed| feed.track().cloned());
        self.speakers.load(&self.engine, &library, &program, tracks.collect());

        let is_new =
            |new: &&Diagnostic| self.warnings.iter().all(|old| old.message() != new.message());
        let new: Vec<_> = warnings.iter().filter(is_new).cloned().collect();
        self.notices.extend((!new.is_empty()).then_some(Notice::Warnings(new)));
        self.tweaks.drop_stale(&self.knobs, &program.uniforms);
        (self.program, self.warnings, self.error) = (Some(program), warnings, None);
        self.notices.extend(self.unshown.replace(loaded).map(Notice::Loaded));
        self.set_uniforms();
    }

    /// Shows `error` over the picture.
    fn fail(&mut self, error: Error) {
        if self.error.as_ref() != Some(&error) {
            self.notices.extend(self.unshown.take().map(Notice::Loaded));
            self.notices.push(Notice::Failed(error.clone()));
            (self.error, self.is_error_dismissed) = (Some(error), false);
        }
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        self.warnings.push(warning.clone());
        self.notices.push(Notice::Warnings(vec![warning]));
    }

    /// Tells the user if what they asked for has failed.
    fn complain(&mut self, effect: &str, outcome: Result<()>) {
        let causes = outcome.as_ref().err().into_iter().flat_map(Error::diagnostics);
        let warning = |cause: &Diagnostic| {
            let warning = Diagnostic::warning(Code::Io, format!("{effect}: {}", cause.message()));
            cause.help().fold(warning, Diagnostic::with_help)
        };
        let warnings: Vec<_> = causes.filter(|cause| cause.is_error()).map(warning).collect();
        self.notices.extend((!warnings.is_empty()).then_some(Notice::Warnings(warnings)));
    }

    /// What has happened since the last call.
    pub fn take_notices(&mut self) -> Vec<Notice> {
        std::mem::take(&mut self.notices)
    }

    fn set_uniforms(&mut self) {
        let (Some(player), Some(program)) = (&mut self.player, &self.program) else { return };
        for (live, own) in player.uniforms_mut().iter_mut().zip(&program.uniforms) {
            let dial = self.knobs.dial(&own.name).map(|dial| &dial.uniform);
            live.value = self.tweaks.value_of(dial.filter(|it| it.ty == own.ty).unwrap_or(own));
        }
        self.is_stale = true;
    }

    /// Whether the frame on screen is that of the latest program and values.
    pub fn is_drawn(&self) -> bool {
        self.is_whole && !self.is_stale
    }

    fn drawn_player(&self) -> Option<&Player<E>> {
        self.player.as_ref().filter(|_| self.is_drawn())
    }

    fn look_inside(&mut self) {
        if let Some(player) = self.player.as_ref().filter(|_| self.is_whole && !self.is_stale) {
            self.lens.pursue(player, &self.compiled, self.view.pass, &self.wake);
        }
    }

    /// How far across and up the picture the probed pixel is.
    pub fn probed_share(&self) -> Option<[f32; 2]> {
        let Texel { place, .. } = self.lens.pixel.filter(|texel| texel.face.is_none())?;
        let extent = self.player.as_ref()?.extent(self.view.pass)?;
        Some([0, 1].map(|axis| (place[axis] as f32 + 0.5) / extent[axis] as f32))
    }

    /// The text of `pass` itself, without Common and its includes.
    pub fn own_source(&self, pass: PassId) -> Option<&Source> {
        Some(&self.compiled.pass(pass)?.source)
    }

    pub fn presets(&self) -> Vec<String> {
        let written = self.written.iter().filter(|_| self.is_playing_input());
        written.flat_map(Project::presets).map(str::to_owned).collect()
    }

    fn sound(&mut self) {
        if let Some(warning) = self.speakers.follow(self.clock.time(), !self.clock.is_paused()) {
            self.warn(warning);
        }
    }

    /// Whether [`Self::advance`] would draw a frame.
    pub fn is_moving(&self) -> bool {
        self.player.is_some() && (self.is_stale || !self.clock.is_paused())
    }

    /// Draws the next frame if there is one. With `is_watched`, passes are timed now and then.
    pub fn advance(&mut self, now: Instant, is_watched: bool) {
        let (size, pointer, is_moving) = (self.size(), self.pointer_pixel(), self.is_moving());
        let Some(player) = self.player.as_mut().filter(|_| is_moving) else { return };
        let is_due = self.timed_at.is_none_or(|at| now - at >= TIMING_PERIOD);
        let (tick, mouse, frame) = (self.clock.tick(now), player.mouse.value(), player.frame());
        player.resize(size);
        let drawn = if let Some(loaded) = self.unshown.take() {
            // These times may include the driver's compiler, so they are not those of the passes.
            player.step_timed(tick).map(|times| {
                let first_frame = times.iter().map(|&(_, time)| time).sum();
                self.notices.push(Notice::Loaded(Loaded { first_frame, ..loaded }));
                self.timed_at = None;
            })
        } else if is_watched && is_due {
            self.timed_at = Some(now);
            player.step_timed(tick).map(|times| self.pass_times = times)
        } else {
            player.step(tick)
        };
        let first_time = self.moment.filter(|_| frame > 0).map_or(tick.time, |m| m.first_time);
        let pointer = pointer.map(|c| c.floor() as f32);
        self.moment = Some(Moment { tick, size, frames: frame + 1, first_time, mouse, pointer });
        (self.furthest, self.is_stale) = (self.furthest.max(tick.time), false);
        (self.draws, self.is_whole) = (self.draws + 1, drawn.is_ok());
        self.notices.extend(self.tuned_at.take().map(|since| Notice::Tuned { since }));
        self.lens.outdate(self.clock.is_paused());
        self.look_inside();
        if let Err(error) = drawn {
            self.clock.set_paused(true);
            self.fail(error);
        }
        self.sound();
    }

    /// Takes the place of [`Self::advance`] while the window cannot be seen.
    pub fn skip(&mut self) {
        self.clock.skip();
        self.notices.extend(self.unshown.take().map(Notice::Loaded));
    }

    pub fn resize(&mut self, layout: Layout) {
        self.is_stale |= std::mem::replace(&mut self.layout, layout) != layout;
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// The value of `iResolution`.
    pub fn size(&self) -> [u32; 2] {
        let scaled = |side| (f64::from(side) * self.scale).round() as u32;
        self.layout.picture.map(|side| scaled(side).clamp(1, self.engine.largest_side()))
    }

    /// `iFrame` of the frame on screen.
    pub fn frame(&self) -> u32 {
        self.moment.map_or(0, |moment| moment.frames - 1)
    }

    /// The texture of the pass in view, once it is drawn.
    pub fn texture(&self) -> Option<&E::Texture> {
        self.player.as_ref()?.texture(self.view.pass)
    }

    /// What the pass in view holds under the pointer.
    pub fn texel(&self) -> Option<Texel> {
        view::texel(self.player.as_ref()?, self.view.pass, self.pointer).ok()?
    }
}
