//! Keeping what the panel has changed: in the source, in the project file, or as a new project.

use std::ops::Range;
use std::path::PathBuf;

use super::Session;
use crate::diagnostic::{Code, Diagnostic, Location, Result, Source};
use crate::frontend::tuning::{Form, Literal, Parameter};
use crate::project::{Binding, Define, Editor, Revision, Value};
use crate::runtime::Engine;
use crate::syntax::Lexer;
use crate::variants::Setting;
use crate::viewer::state::knobs::Knobs;
use crate::viewer::state::tweaks::Tweaks;
use crate::viewer::state::{Input, Notice, command};

/// What saving to the source would do.
#[derive(Debug)]
pub(crate) struct Proposal {
    pub revisions: Vec<Revision>,
    /// The tweaks that the source has no literal for.
    pub left_out: Vec<String>,
}

type Edit = (Range<usize>, String);

impl Proposal {
    pub(super) fn of(tweaks: &Tweaks, knobs: &Knobs) -> Result<Self> {
        let (mut files, mut left_out) = (Vec::<(Source, Vec<Edit>)>::new(), Vec::new());
        for (name, setting) in tweaks.settings() {
            let parameter = knobs.parameters.iter().find(|parameter| parameter.name == name);
            let Some(edits) = parameter.and_then(|parameter| edits(parameter, setting)) else {
                left_out.push(name.to_owned());
                continue;
            };
            for (source, edit) in edits {
                match files.iter_mut().find(|file| file.0 == *source) {
                    Some(file) => file.1.push(edit),
                    None => files.push((source.clone(), vec![edit])),
                }
            }
        }
        let revisions =
            files.into_iter().map(|(source, edits)| Revision::of_source(&source, edits));
        Ok(Self { revisions: revisions.collect::<Result<_>>()?, left_out })
    }
}

/// What gives `parameter` this setting in the source, if anything does.
fn edits<'a>(parameter: &'a Parameter, setting: &Setting) -> Option<Vec<(&'a Source, Edit)>> {
    let mut all = Vec::new();
    for (name, literal) in &parameter.declarations {
        let edits = match (setting, parameter.form) {
            (Setting::Uniform(Value::Numbers(value)), _) => renumbered(literal.as_ref()?, value),
            (Setting::Macro(Define::Value(text)), Form::Macro) => {
                vec![(body_after(name)?, text.clone())]
            }
            (Setting::Macro(Define::On), Form::Toggle) => toggled(name, true)?,
            (Setting::Macro(Define::Off), Form::Toggle | Form::Macro) => toggled(name, false)?,
            _ => return None,
        };
        all.extend(edits.into_iter().map(|edit| (name.source(), edit)));
    }
    Some(all).filter(|all| !all.is_empty())
}

/// Only the numbers that change are written anew.
fn renumbered(literal: &Literal, value: &[f64]) -> Vec<Edit> {
    let spelt: Vec<_> = value.iter().map(|&number| literal.shape.spell_one(number)).collect();
    match &literal.written[..] {
        _ if literal.value == value => Vec::new(),
        [all] if spelt.iter().any(|part| *part != spelt[0]) => {
            vec![(all.clone(), spelt.join(", "))]
        }
        written => {
            let parts = written.iter().cloned().zip(spelt).zip(literal.value.iter().zip(value));
            parts.filter(|(_, (old, new))| old != new).map(|(edit, _)| edit).collect()
        }
    }
}

/// The body of the macro whose name is at `name`.
fn body_after(name: &Location) -> Option<Range<usize>> {
    let start = name.range().end;
    let line = name.source().text()[start..].lines().next().filter(|line| !line.ends_with('\\'))?;
    let words: Vec<_> = Lexer::new(line).collect();
    Some(start + words.first()?.range.start..start + words.last()?.range.end)
}

/// Takes the `//` from before a `#define`, or puts it there.
fn toggled(name: &Location, is_on: bool) -> Option<Vec<Edit>> {
    let before = &name.source().text()[..name.range().start];
    let hash = before.rfind('#')?;
    let lead =
        before[before.rfind('\n').map_or(0, |end| end + 1)..].split('#').next()?.trim_start();
    match (lead.trim_end(), is_on) {
        ("", true) | ("//", false) => Some(Vec::new()),
        ("", false) => Some(vec![(hash..hash + 1, "//#".into())]),
        ("//", true) => Some(vec![(hash.checked_sub(lead.len())?..hash + 1, "#".into())]),
        _ => None,
    }
}

impl<E: Engine> Session<E> {
    pub(super) fn save_to_source(&mut self) -> Result<()> {
        let Some(Proposal { revisions, left_out }) = self.proposal.take() else { return Ok(()) };
        self.commit(&revisions)?;
        if left_out.is_empty() && self.tweaks.channels.is_empty() {
            self.kept = self.tweaks.clone();
        }
        Ok(())
    }

    /// Stores all that differs from the shader's own files, the command line's values included.
    pub(super) fn save_preset(&mut self, name: &str) -> Result<()> {
        let given = self.tweaks.over(self.inputs.overrides(&self.input), &self.knobs);
        let defines: Vec<_> = given.macros.iter().map(|it| (it.name(), it.define())).collect();
        let mut uniforms = given.uniforms.clone();
        // A preset has no seed, so it keeps what the seed has drawn.
        let random = self.program.iter().flat_map(|program| &program.uniforms);
        let random = random.filter(|it| it.is_random && given.seed.is_some());
        uniforms.splice(..0, random.map(|it| (it.name.clone(), Value::Numbers(it.value.clone()))));

        let mut editor = self.editor()?;
        editor.store_preset(name, given.preset.as_deref(), &defines, &uniforms, &given.channels)?;
        self.commit(&[editor.finish()])?;
        self.tweaks.preset = Some(name.to_owned());
        self.forget_saved_channels();
        self.kept = self.tweaks.clone();
        Ok(())
    }

    /// Stores the channels that the panel has bound, and those that were guessed.
    pub(super) fn save_channels(&mut self) -> Result<()> {
        let mut editor = self.editor()?;
        for slot in self.slots().iter().filter(|slot| slot.is_guessed) {
            let mut bindings = slot.channel.iter().map(|it| Binding::of(&it.input, it.sampling));
            bindings.try_for_each(|binding| editor.store_channel(&slot.name, &binding))?;
        }
        for (name, source) in &self.tweaks.channels {
            editor.store_channel(name, source)?;
        }
        self.commit(&[editor.finish()])?;
        if self.tweaks.preset.is_none() {
            self.forget_saved_channels();
        }
        if self.tweaks.settings().next().is_none() {
            self.kept = self.tweaks.clone();
        }
        Ok(())
    }

    /// The project file binds them now, unless the command line would win over it.
    fn forget_saved_channels(&mut self) {
        let given = self.inputs.overrides(&self.input).channels;
        self.tweaks.channels.retain(|name, _| given.iter().any(|(other, _)| other == name));
        self.builder.tweak(&self.tweaks);
    }

    /// Writes a shader that has no files of its own into a new folder, and goes on with that.
    pub(super) fn save_as_project(&mut self) -> Result<()> {
        let Some(project) = self.written.as_ref().filter(|_| self.is_playing_input()) else {
            return Ok(());
        };
        let title = Some(&project.info.title).filter(|title| !title.is_empty());
        let folder = self.free_path(title.unwrap_or(&project.name), "");
        self.commit(&project.as_new_folder(&folder))?;
        self.builder.open(Input::Path(folder), self.tweaks.clone(), false);
        Ok(())
    }

    fn editor(&self) -> Result<Editor> {
        match (self.input.own_path(), &self.written) {
            (Some(path), Some(project)) if self.is_playing_input() => Editor::open(project, path),
            _ => {
                let message = "this shader has no project file: save it as a project first";
                Err(Diagnostic::error(Code::Usage, message).into())
            }
        }
    }

    fn commit(&mut self, revisions: &[Revision]) -> Result<()> {
        Revision::commit(revisions)?;
        self.notices.push(Notice::Saved(revisions.iter().map(|it| it.path.clone()).collect()));
        Ok(())
    }

    /// Tells how to get back the values that have not been saved, if there are any.
    pub fn part(&mut self) {
        if !self.tweaks.is_empty() && self.tweaks != self.kept {
            self.notices.push(Notice::Unsaved(command::line(&self.words_for("run"))));
        }
    }

    /// A name that replaces no file, least of all one of the shader's textures.
    pub(super) fn free_path(&self, name: &str, extension: &str) -> PathBuf {
        let stem = command::file_stem(name);
        let numbered =
            |number: u32| self.folder.join(format!("{stem}-{number:03}")).with_extension(extension);
        let is_free = |&number: &u32| numbered(number).symlink_metadata().is_err();
        numbered((1..u32::MAX).find(is_free).unwrap_or(0))
    }
}
