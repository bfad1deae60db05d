//! What a session does when the user asks.

use std::path::PathBuf;
use std::time::Instant;

use super::{Proposal, Session};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::files;
use crate::output::Recipe;
use crate::project::{Binding, PassId, is_medium};
use crate::runtime::{Engine, Playback, Player};
use crate::variants::Setting;
use crate::viewer::state::recording::Recording;
use crate::viewer::state::tweaks::Tweaks;
use crate::viewer::state::{Action, Input, Notice, command, view};

impl<E: Engine> Session<E> {
    pub fn act(&mut self, action: Action) {
        let outcome = self.perform(action);
        self.complain("nothing was saved", outcome);
        self.look_inside();
        self.sound();
    }

    fn perform(&mut self, action: Action) -> Result<()> {
        match action {
            Action::Open(input) => self.open(input, false),
            Action::Visit(input) => self.open(input, true),
            Action::Take(path, slot) if is_medium(&path) => {
                match slot.or_else(|| self.free_slot()) {
                    Some(slot) => {
                        let source = path.display().to_string();
                        self.perform(Action::Bind(slot, Binding { source, ..Binding::default() }))?;
                    }
                    None => self
                        .warn(Diagnostic::warning(Code::Io, "no channel is free: drop it on one")),
                }
            }
            Action::Take(path, _) => self.open(Input::Path(path), false),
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
            Action::Show(view) => {
                if std::mem::replace(&mut self.view, view).pass != view.pass {
                    self.lens.aim(None, None);
                    self.lens.show(self.lens.overlay);
                }
            }
            Action::Tweak(name, setting) => self.tweak(&name, setting),
            Action::Bind(slot, binding) => {
                self.tweaks.channels.insert(slot, binding);
                self.builder.tweak(&self.tweaks);
            }
            Action::Reset => self.perform(Action::UsePreset(self.tweaks.preset.clone()))?,
            Action::UsePreset(preset) => {
                (self.tweaks, self.proposal) = (Tweaks::none(preset), None);
                self.builder.tweak(&self.tweaks);
                self.set_uniforms();
            }
            Action::SavePreset(name) => self.save_preset(&name)?,
            Action::SaveChannels => self.save_channels()?,
            Action::SaveProject => self.save_as_project()?,
            Action::Propose => self.proposal = Some(Proposal::of(&self.tweaks, &self.knobs)?),
            Action::Withdraw => self.proposal = None,
            Action::SaveToSource => self.save_to_source()?,
            Action::Overlay(overlay) => self.lens.show(overlay),
            Action::Probe => self.lens.aim(self.texel(), self.lens.line.clone()),
            Action::Watch(line) => self.lens.aim(self.lens.pixel, line),
            Action::Record { seconds, extension } => self.record(seconds, extension)?,
            Action::StopRecording => self.recording = None,
            Action::ToggleMute => self.speakers.toggle_mute(),
            Action::Screenshot => {
                let saved =
                    self.screenshot().map(|it| self.notices.extend(it.map(Notice::Screenshot)));
                self.complain("no screenshot was saved", saved);
            }
            Action::Dismiss => self.is_error_dismissed = true,
        }
        Ok(())
    }

    fn open(&mut self, input: Input, insists: bool) {
        let tweaks = Tweaks::none(self.inputs.overrides(&input).preset);
        self.builder.open(input, tweaks, insists);
    }

    fn tweak(&mut self, name: &str, setting: Setting) {
        let Some(program) = &self.program else {
            self.tweaks.set(name, setting, &self.knobs, &[]);
            return self.builder.tweak(&self.tweaks);
        };
        // Sound is made ahead of time, from the values that it was built with.
        let sound = program.pass(PassId::SOUND).into_iter().flat_map(|pass| &pass.uniforms);
        let is_heard = sound.filter(|slot| slot.offset.is_some()).any(|slot| slot.name == name);
        let is_exposed =
            program.parameters.iter().any(|it| it.name == name) && self.error.is_none();
        let is_live = matches!(setting, Setting::Uniform(_))
            && (self.knobs.dial(name).is_none() || is_exposed && !is_heard);
        self.tweaks.set(name, setting, &self.knobs, &program.uniforms);
        self.proposal = None;
        if is_live {
            self.tuned_at.get_or_insert_with(Instant::now);
            self.builder.note(&self.tweaks);
            self.set_uniforms();
        } else {
            self.builder.tweak(&self.tweaks);
        }
    }

    fn record(&mut self, duration: f64, extension: &str) -> Result<()> {
        let (Some(mut project), Some(moment)) = (self.written.clone(), self.moment) else {
            return Ok(());
        };
        self.tweaks.apply(&mut project, &self.knobs)?;
        let (size, time, duration) = (Some(self.size()), Some(moment.tick.time), Some(duration));
        let pass = Some(self.view.pass.key().to_owned());
        let recipe = Recipe { pass, size, time, duration, ..Recipe::default() };
        let [year, month, day, seconds] = moment.tick.date;
        let mut controls = Playback {
            date: [year, month, day, seconds - moment.tick.time],
            ..Playback::default()
        };
        controls.fix_mouse(moment.mouse);
        let path = self.free_path(&project.name, extension);
        self.recording = Some(Recording::start(project, recipe, controls, path, &self.wake));
        Ok(())
    }

    /// The `render` command for the frame on screen, once there is one.
    pub fn command(&mut self) -> Option<String> {
        let (program, moment) = (self.program.as_ref()?, self.moment?);
        let mut words = self.words_for("render");
        words.extend(moment.flags(program, self.view.pass));
        words.extend(["-o".to_owned(), self.free_path(&program.name, "png").display().to_string()]);
        let line = command::line(&words);
        self.notices.push(Notice::Command(line.clone()));
        Some(line)
    }

    /// `shadeport COMMAND INPUT`, and the flags for the shader as it is now.
    pub(super) fn words_for(&self, command: &str) -> Vec<String> {
        let mut given = self.tweaks.over(self.inputs.overrides(&self.playing), &self.knobs);
        if let Input::Part { shader, .. } = &self.playing {
            given.shader = Some(shader.clone());
        }
        let head = ["shadeport".to_owned(), command.to_owned(), self.playing.argument()];
        [head.into(), self.inputs.arguments(&given)].concat()
    }

    fn screenshot(&self) -> Result<Option<PathBuf>> {
        let (Some(player), Some(program)) = (&self.player, &self.program) else { return Ok(None) };
        let Some(picture) = view::picture(player, self.view.pass)? else { return Ok(None) };
        let path = self.free_path(&program.name, "png");
        let mut png = std::io::Cursor::new(Vec::new());
        picture
            .write_to(&mut png, image::ImageFormat::Png)
            .map_err(|error| Diagnostic::error(Code::Io, error))?;
        files::Guard::default().write(&path, png.into_inner())?;
        Ok(Some(path))
    }
}
