//! One shader at play: its clock, its buffers, and all that the panel shows of it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::builder::{Builder, Built, Report, Stage};
use super::clock::Clock;
use super::command::{self, Moment};
use super::knobs::{Knobs, Tweaks};
use super::view::{self, Texel};
use super::{Action, Chord, Input, Inputs, Layout, Loaded, Notice, Shortcut, View};
use crate::diagnostic::{Code, Diagnostic, Error, Result};
use crate::files;

use crate::program::Program;
use crate::project::{self, PassId};
use crate::runtime::{Engine, Player};
use crate::variants::Setting;
use crate::viewer::sound::Speakers;

/// How often passes are timed while somebody looks. Timing waits for the device, which costs.
const TIMING_PERIOD: Duration = Duration::from_millis(500);

/// How a session begins.
pub(crate) struct Start {
    pub inputs: Arc<dyn Inputs>,
    pub input: Input,
    pub time: f64,
    pub is_paused: bool,
    /// Where screenshots go.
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

    engine: E,
    inputs: Arc<dyn Inputs>,
    folder: PathBuf,
    builder: Builder<E>,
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
    notices: Vec<Notice>,
}

impl<E: Engine> Session<E> {
    /// Starts building. Another thread calls `wake` when there is something to [`Self::receive`].
    pub fn new(engine: E, start: Start, wake: impl Fn() + Send + 'static) -> Result<Self> {
        let Start { inputs, input, time, is_paused, folder } = start;
        Ok(Self {
            builder: Builder::start(engine.clone(), Arc::clone(&inputs), input.clone(), wake)?,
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

    /// Takes in the builds that have ended.
    pub fn receive(&mut self) {
        while let Ok(Report { input, is_opened, knobs, outcome }) = self.builder.reports.try_recv()
        {
            if is_opened {
                (self.input, self.tweaks) = (input, Tweaks::default());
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
    }

    /// Whether `program` is a version of `input`, and not the shader before it.
    pub fn is_playing_input(&self) -> bool {
        self.player.is_some() && self.playing == self.input
    }

    fn play(&mut self, Built { program, stage, library, warnings, loaded }: Built<E>) {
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
            }
        }
        if program.passes.iter().all(|pass| pass.id != self.view.pass) {
            self.view = View::of(PassId::IMAGE);
        }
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

    /// What has happened since the last call.
    pub fn take_notices(&mut self) -> Vec<Notice> {
        std::mem::take(&mut self.notices)
    }

    pub fn act(&mut self, action: Action) {
        match action {
            Action::Open(input) => self.builder.open(input),
            Action::TogglePause => self.clock.set_paused(!self.clock.is_paused()),
            Action::Step => {
                self.clock.step();
                self.is_stale = true;
            }
            Action::Rewind => {
                self.player.iter_mut().for_each(Player::rewind);
                self.act(Action::Seek(0.0));
            }
            Action::Seek(time) => {
                self.clock.seek(time);
                self.is_stale = true;
            }
            Action::Scale(scale) => (self.scale, self.is_stale) = (scale, true),
            Action::Show(view) => self.view = view,
            Action::Tweak(name, setting) => {
                let is_uniform = matches!(setting, Setting::Uniform(_));
                let uniforms = self.program.as_ref().map_or(&[][..], |program| &program.uniforms);
                self.tweaks.set(&name, setting, &self.knobs, uniforms);
                if is_uniform { self.set_uniforms() } else { self.builder.tweak(&self.tweaks) }
            }
            Action::Reset => {
                self.tweaks = Tweaks::default();
                self.builder.tweak(&self.tweaks);
                self.set_uniforms();
            }
            Action::ToggleMute => self.speakers.toggle_mute(),
            Action::Screenshot => match self.screenshot() {
                Ok(path) => self.notices.extend(path.map(Notice::Screenshot)),
                Err(error) => {
                    for cause in error.diagnostics() {
                        self.warn(Diagnostic::warning(
                            Code::Io,
                            format!("no screenshot was saved: {}", cause.message()),
                        ));
                    }
                }
            },
            Action::Dismiss => self.is_error_dismissed = true,
        }
        self.sound();
    }

    fn set_uniforms(&mut self) {
        let (Some(player), Some(program)) = (&mut self.player, &self.program) else { return };
        for (live, written) in player.uniforms_mut().iter_mut().zip(&program.uniforms) {
            live.value = self.tweaks.value_of(written);
        }
        self.is_stale = true;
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

    /// Puts the pointer `share` of the way across and up the picture.
    pub fn point_at(&mut self, share: [f64; 2]) {
        self.pointer = share;
        let pixel = self.pointer_pixel();
        self.player.iter_mut().for_each(|player| player.mouse.move_to(pixel));
        self.is_stale |= self.is_dragging;
    }

    /// A drag that leaves the picture stays at its edge.
    fn pointer_pixel(&self) -> [f64; 2] {
        let size = self.size().map(f64::from);
        [0, 1].map(|i| (self.pointer[i] * size[i]).clamp(0.0, size[i] - 1.0))
    }

    pub fn set_button(&mut self, is_down: bool) {
        self.point_at(self.pointer);
        let Some(player) = &mut self.player else { return };
        if is_down {
            player.mouse.press()
        } else {
            player.mouse.release()
        }
        self.is_stale |= std::mem::replace(&mut self.is_dragging, is_down) != is_down;
    }

    /// Gives a key to the shader, and says what else it is to do.
    pub fn press_key(&mut self, chord: Chord) -> Option<Shortcut> {
        self.player.iter_mut().for_each(|player| player.keyboard.press(chord.key));
        self.notice_key(chord)
    }

    pub fn release_key(&mut self, chord: Chord) {
        self.player.iter_mut().for_each(|player| player.keyboard.release(chord.key));
        self.notice_key(chord);
    }

    /// A key has a paused shader draw a frame, unless it is part of a shortcut.
    fn notice_key(&mut self, chord: Chord) -> Option<Shortcut> {
        let mut channels =
            self.program.iter().flat_map(|p| &p.passes).flat_map(|pass| &pass.channels);
        let reads_keys = channels.any(|channel| channel.input == project::Input::Keyboard);
        let shortcut = chord.shortcut(reads_keys);
        self.is_stale |= reads_keys && shortcut.is_none() && !chord.is_modifier();
        shortcut
    }

    /// Lets go of the button and the keys, whose release will go to another window.
    pub fn release_all(&mut self) {
        self.set_button(false);
        if let Some(player) = &mut self.player {
            (0..=u8::MAX).for_each(|key| player.keyboard.release(key));
        }
    }

    /// The `render` command for the frame on screen, once there is one.
    pub fn command(&mut self) -> Option<String> {
        let (program, moment) = (self.program.as_ref()?, self.moment?);
        let mut words = vec!["shadeport".to_owned(), "render".to_owned(), self.playing.argument()];
        words.extend(self.tweaks.over(&self.inputs.arguments(&self.playing)));
        words.extend(moment.flags(program, self.view.pass));
        words.extend(["-o".to_owned(), self.free_name(program).display().to_string()]);
        let line = command::line(&words);
        self.notices.push(Notice::Command(line.clone()));
        Some(line)
    }

    fn screenshot(&self) -> Result<Option<PathBuf>> {
        let (Some(player), Some(program)) = (&self.player, &self.program) else { return Ok(None) };
        let Some(picture) = view::picture(player, self.view.pass)? else { return Ok(None) };
        let path = self.free_name(program);
        let mut png = std::io::Cursor::new(Vec::new());
        picture
            .write_to(&mut png, image::ImageFormat::Png)
            .map_err(|error| Diagnostic::error(Code::Io, error))?;
        files::Guard::default().write(&path, png.into_inner())?;
        Ok(Some(path))
    }

    /// A name for a picture that replaces no file, least of all one of the shader's textures.
    fn free_name(&self, program: &Program) -> PathBuf {
        let stem = command::file_stem(&program.name);
        let numbered = |number: u32| self.folder.join(format!("{stem}-{number:03}.png"));
        let is_taken = |path: &Path| path.symlink_metadata().is_ok();
        numbered((1..u32::MAX).find(|&number| !is_taken(&numbered(number))).unwrap_or(0))
    }
}
