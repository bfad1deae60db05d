//! The directives of VS Code's shader-toy extension: `#iChannel`, `#iUniform` and `#iKeyboard`.

use std::path::PathBuf;

use super::expand::Pending;
use super::{Preprocessor, Step, malformed};
use crate::diagnostic::{Code, Control};
use crate::frontend::number::signed_number;
use crate::frontend::report::Problem;
use crate::frontend::source_map::Token;
use crate::frontend::tree::Meaning;
use crate::project::{Channel, Filter, Input, Media, Pass, Sampling, Wrap, file_input};
use crate::syntax::Kind;

/// What is known about a uniform beyond its GLSL declaration.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Annotation {
    pub meaning: Meaning,
    /// For a sampler: what it reads unless the user binds something.
    pub input: Option<Input>,
    pub filter: Option<Filter>,
    pub wrap: Option<Wrap>,
}

impl Preprocessor<'_> {
    /// Obeys the directive, or gives `None` if it is not one of the extension's.
    pub(super) fn editor_directive(&mut self, name: &Token, rest: &[Token]) -> Option<Step<()>> {
        Some(match name.text.as_str() {
            "iUniform" => self.uniform(name, rest),
            "iKeyboard" => {
                self.output.wants_keyboard = true;
                Ok(())
            }
            "StrictCompatibility" => Ok(()),
            other if other.starts_with("iChannel") => self.channel(name, rest),
            _ => return None,
        })
    }

    /// `#iUniform TYPE NAME = VALUE in { MIN, MAX } step S` declares a uniform with a default.
    fn uniform(&mut self, directive: &Token, rest: &[Token]) -> Step<()> {
        let end = rest.iter().position(|t| t.is("in") || t.is("step") || t.is(";"));
        let (declaration, limits) = rest.split_at(end.unwrap_or(rest.len()));
        let [ty, name, ..] = declaration else {
            return Err(malformed(directive, "expected `#iUniform TYPE NAME = VALUE`"));
        };
        let mut parts = limits.split(|t| ["in", "{", ",", "}", "step"].contains(&t.text.as_str()));
        let mut next = || parts.find(|part| !part.is_empty()).and_then(signed_number);
        let meaning = match (next(), next(), next()) {
            _ if ty.is("color3") => Meaning::Colour,
            (Some(min), Some(max), step) => Meaning::Range { min, max, step },
            _ => Meaning::Plain,
        };
        let annotation = Annotation { meaning, ..Annotation::default() };
        self.output.annotations.push((name.text.clone(), annotation));

        let declaration = declaration.iter().map(|token| match token.is("color3") {
            true => token.respelt(Kind::Word, "vec3"),
            false => token.clone(),
        });
        let tokens = std::iter::once(directive.respelt(Kind::Word, "uniform"))
            .chain(declaration)
            .chain([directive.respelt(Kind::Punctuation, ";")]);
        self.pending.extend(tokens.rev().map(Pending::Token));
        Ok(())
    }

    fn channel(&mut self, name: &Token, rest: &[Token]) -> Step<()> {
        let (setting, value) = match rest {
            [value] if value.kind == Kind::Quoted => (None, value),
            [_, _, setting, value] if value.kind == Kind::Quoted => (Some(setting), value),
            _ => {
                return Err(malformed(
                    name,
                    format!("expected `#{} \"file://picture.png\"`", name.text),
                ));
            }
        };
        let text = value.text.trim_matches('"');
        let Some(setting) = setting else { return self.bind(name, value, text) };
        let channel = self.output.channels.iter_mut().rfind(|c| c.sampler == name.text);
        let channel =
            channel.ok_or_else(|| malformed(name, "give this channel its source first"))?;
        let sampling = &mut channel.sampling;
        match (setting.text.as_str(), text, &channel.input) {
            ("MinFilter" | "MagFilter", "Nearest", _) => sampling.filter = Filter::Nearest,
            ("MinFilter", "Linear", _) => sampling.filter = Filter::Linear,
            ("MagFilter", "Linear", _) => {}
            ("MinFilter", _, _) if text.contains("MipMap") => sampling.filter = Filter::Mipmap,
            ("WrapMode", "Repeat", _) => sampling.wrap = Wrap::Repeat,
            ("WrapMode", "Clamp", _) => sampling.wrap = Wrap::Clamp,
            ("WrapMode", "Mirror", _) => sampling.wrap = Wrap::Mirror,
            ("Type", "CubeMap", Input::Texture(media)) => {
                sampling.flip = false;
                channel.input = Input::Cubemap(media.clone());
            }
            _ => {
                return Err(malformed(
                    value,
                    format!("`{}` cannot be `{text}` here", setting.text),
                ));
            }
        }
        Ok(())
    }

    fn bind(&mut self, name: &Token, value: &Token, text: &str) -> Step<()> {
        let input = if text == "self" {
            Input::Target(self.itself)
        } else if text.starts_with("http://") || text.starts_with("https://") {
            let problem =
                Problem::warning(Code::Media, value, "shadeport makes no network request");
            let problem = problem.remedy(
                "save the file, then bind it",
                Control::Channel,
                format!("{}=FILE", name.text),
            );
            self.report.add(problem.label("a stand-in takes this picture's place"));
            Input::Texture(Media::Builtin("rgba-noise-medium".into()))
        } else {
            let path = self.channel_file(value, text.strip_prefix("file://").unwrap_or(text))?;
            let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
            if ["glsl", "frag", "fs", "fsh"].contains(&extension.as_str()) {
                let linked = self.project.pass_in(&path).map(Pass::readable);
                if linked.is_none() {
                    self.output.unlinked.push((path, self.map.spelling(value.place)));
                }
                Input::Target(linked.unwrap_or(self.itself))
            } else {
                file_input(&self.project.files, &path).map_err(|error| Problem::at(value, error))?
            }
        };
        let sampling = Sampling { filter: Filter::Linear, ..Sampling::default() };
        self.output.channels.push(Channel { sampler: name.text.to_string(), input, sampling });
        Ok(())
    }

    /// In a cubemap's name, `{}` stands for the face.
    fn channel_file(&self, value: &Token, name: &str) -> Step<PathBuf> {
        let asker = self.map.source(value.place.source);
        let names = ["e", "east", "px", "posx"].map(|face| name.replace("{}", face));
        let mut candidates =
            names.iter().flat_map(|name| self.project.include_candidates(asker, name));
        let found = candidates.find(|path| self.project.files.is_file(path));
        let path = found
            .ok_or_else(|| Problem::error(Code::Io, value, format!("cannot find `{name}`")))?;
        self.project.check_access(&path).map_err(|error| Problem::at(value, error))?;
        Ok(path)
    }
}
