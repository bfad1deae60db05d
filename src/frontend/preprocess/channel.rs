//! The directives of VS Code's shader-toy extension that name files: `#iChannel` and `#iVertex`.

use std::path::PathBuf;

use super::{Preprocessor, Step, malformed};
use crate::diagnostic::{Code, Control, Location};
use crate::frontend::report::Problem;
use crate::frontend::source_map::{Place, Token};
use crate::project::{Channel, Filter, Input, Pass, Sampling, TargetId, Wrap, file_input};

/// What can be judged only once the whole shader is read.
#[derive(Default)]
pub(super) struct Deferred {
    /// Each sampler, its setting, and the place of the value. They may come before the source.
    settings: Vec<(Token, Token, Place)>,
    /// The samplers whose file is missing, which matters only if they are read.
    missing: Vec<(Token, Place)>,
}

/// What a string says.
fn unquoted(string: &Location) -> &str {
    &string.text()[1..string.text().len() - 1]
}

impl Preprocessor<'_> {
    pub(super) fn channel(&mut self, name: &Token, rest: &[Token]) -> Step<()> {
        let expected =
            || malformed(name, format!("expected `#{} \"file://picture.png\"`", name.text));
        if let [colon, _, setting, value @ ..] = rest
            && colon.is(":")
        {
            let value = self.string(value).ok_or_else(expected)?;
            self.editor.settings.push((name.clone(), setting.clone(), value));
            return Ok(());
        }
        let value = self.string(rest).ok_or_else(expected)?;
        let string = self.map.spelling(value);
        let linked = self.output.unlinked.len();
        let input = match unquoted(&string) {
            "self" | "file://self" => Input::Target(self.itself),
            address if address.starts_with("http://") || address.starts_with("https://") => {
                let problem =
                    Problem::warning(Code::Media, value, "shadeport makes no network request");
                let problem = problem.label("a stand-in takes this picture's place");
                let example = format!("{}=FILE", name.text);
                self.report.add(problem.remedy(
                    "save the file, then bind it",
                    Control::Channel,
                    example,
                ));
                Input::builtin("rgba-noise-medium")
            }
            _ => {
                let Some(path) = self.named_file(value)? else {
                    self.editor.missing.push((name.clone(), value));
                    return Ok(());
                };
                self.input_from(path, value)?
            }
        };
        self.output.reads_image |=
            input == Input::Target(TargetId::IMAGE) && self.output.unlinked.len() == linked;
        let flip = !matches!(&input, Input::Cubemap(_))
            && !unquoted(&string).to_lowercase().ends_with(".dds");
        let sampling = Sampling { filter: Filter::Linear, wrap: Wrap::Repeat, flip };
        self.output.channels.push(Channel::new(&name.text, input, sampling));
        Ok(())
    }

    pub(super) fn vertex_shader(&mut self, directive: &Token, rest: &[Token]) -> Step<()> {
        let expected = || malformed(directive, "expected `#iVertex \"file://vertex.glsl\"`");
        let value = self.string(rest).ok_or_else(expected)?;
        self.output.vertex = None;
        if !matches!(unquoted(&self.map.spelling(value)), "default" | "file://default") {
            let path = self.named_file(value)?.ok_or_else(|| self.not_found(value))?;
            let source = self.project.files.read_source(&path);
            self.output.vertex = Some(source.map_err(|error| Problem::at(value, error))?);
        }
        Ok(())
    }

    /// The file that the string at `value` names, if there is one.
    fn named_file(&self, value: Place) -> Step<Option<PathBuf>> {
        let string = self.map.spelling(value);
        let name = unquoted(&string).trim_start_matches("file://");
        let Some(path) = self.project.find_medium(string.source(), name) else { return Ok(None) };
        let folder = path.parent().filter(|_| name.contains("{}"));
        self.project
            .check_access(folder.unwrap_or(&path))
            .map_err(|error| Problem::at(value, error))?;
        Ok(Some(path))
    }

    fn not_found(&self, value: Place) -> Problem {
        let string = self.map.spelling(value);
        let name = unquoted(&string).trim_start_matches("file://");
        Problem::error(Code::Io, value, format!("cannot find `{name}`"))
    }

    fn input_from(&mut self, path: PathBuf, value: Place) -> Step<Input> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if !["glsl", "frag", "fs", "fsh"].contains(&extension.as_str()) {
            return file_input(&self.project.files, &path)
                .map_err(|error| Problem::at(value, error));
        }
        let linked = self.project.pass_in(&path).map(Pass::readable);
        if linked.is_none() {
            self.output.unlinked.push((path, self.map.spelling(value)));
        }
        Ok(Input::Target(linked.unwrap_or(self.itself)))
    }

    /// Applies the settings, and reports the missing files that the shader needs.
    pub(super) fn finish_channels(&mut self) {
        let Deferred { settings, missing } = std::mem::take(&mut self.editor);
        for (sampler, value) in &missing {
            let is_rebound = self.bound.iter().any(|channel| sampler.is(&channel.sampler));
            if !is_rebound && self.output.tokens.iter().any(|token| token.text == sampler.text) {
                let example = format!("{}=FILE", sampler.text);
                self.report.add(self.not_found(*value).remedy(
                    "bind another file",
                    Control::Channel,
                    example,
                ));
            }
        }
        for (sampler, setting, value) in settings {
            let string = self.map.spelling(value);
            let problem = match self.output.channels.iter_mut().rfind(|it| sampler.is(&it.sampler))
            {
                Some(channel) => (!set(channel, &setting.text, unquoted(&string))).then(|| {
                    let message =
                        format!("`{}` cannot be `{}` here", setting.text, unquoted(&string));
                    Problem::error(Code::Preprocessor, value, message)
                }),
                None if missing.iter().any(|(other, _)| other.text == sampler.text) => None,
                None => Some(malformed(&sampler, "this channel has no source")),
            };
            problem.into_iter().for_each(|problem| self.report.add(problem));
        }
    }
}

/// Applies one setting, and says whether there is such a one.
fn set(channel: &mut Channel, setting: &str, value: &str) -> bool {
    let sampling = &mut channel.sampling;
    match (setting, value, &channel.input) {
        ("MinFilter" | "MagFilter", "Nearest", _) => sampling.filter = Filter::Nearest,
        ("MinFilter", "Linear", _) => sampling.filter = Filter::Linear,
        ("MinFilter", _, _) if value.contains("MipMap") => sampling.filter = Filter::Mipmap,
        ("WrapMode", "Repeat", _) => sampling.wrap = Wrap::Repeat,
        ("WrapMode", "Clamp", _) => sampling.wrap = Wrap::Clamp,
        ("WrapMode", "Mirror", _) => sampling.wrap = Wrap::Mirror,
        ("Type", "CubeMap", Input::Texture(media)) => {
            sampling.flip = false;
            channel.input = Input::Cubemap(media.clone());
        }
        ("MagFilter", "Linear", _)
        | ("Type", "CubeMap", Input::Cubemap(_))
        | ("Type", "Texture2D", _) => {}
        _ => return false,
    }
    true
}
