//! `#include`.

use super::{Preprocessor, Step, malformed};
use crate::diagnostic::{Code, Control, Source};
use crate::frontend::limits;
use crate::frontend::report::Problem;
use crate::frontend::source_map::{Place, Token};
use crate::project::Dialect;
use crate::syntax::Kind;

impl Preprocessor<'_> {
    /// The place of the string that `tokens` are, with its quotes of either kind.
    pub(super) fn string(&self, tokens: &[Token]) -> Option<Place> {
        match tokens {
            [only] if only.kind == Kind::Quoted => Some(only.place),
            // The lexer knows no such strings, and takes the `//` of an address for a comment.
            [open, ..] if open.is("'") => {
                let rest = &self.map.source(open.place.source).text()[open.place.end as usize..];
                let length = rest.lines().next()?.find('\'')?;
                Some(Place { end: open.place.end + length as u32 + 1, ..open.place })
            }
            _ => None,
        }
    }

    pub(super) fn include(&mut self, directive: &Token, rest: &[Token]) -> Step<()> {
        let rest = if let [path @ .., end] = rest
            && end.is(";")
        {
            path
        } else {
            rest
        };
        let (place, is_quoted) = match rest {
            _ if let Some(place) = self.string(rest) => (place, true),
            [open, _, .., close] if open.is("<") && close.is(">") => {
                (self.map.join(open.place, close.place), false)
            }
            _ => return Err(malformed(directive, "expected `#include \"file\"`")),
        };
        let spelling = self.map.spelling(place);
        let name = &spelling.text()[1..spelling.text().len() - 1];
        let candidates = self.project.include_candidates(spelling.source(), name);
        if Dialect::ALL.iter().any(|dialect| dialect.host().header == Some(name)) {
            return Ok(());
        }
        let files = &self.project.files;
        let Some(path) = candidates.iter().find(|path| files.is_file(path)) else {
            if !is_quoted && self.include_chunk(directive, name) {
                return Ok(());
            } else if !is_quoted && !name.contains(['.', '/']) {
                let message =
                    format!("the three.js chunk `{name}` is not available, and is left out");
                self.report.add(Problem::warning(Code::Unsupported, place, message));
                return Ok(());
            }
            let message = format!("cannot find `{name}` to include");
            let tried = candidates.iter().map(|path| format!("tried {}", path.display()));
            let problem =
                tried.fold(Problem::error(Code::Preprocessor, place, message), Problem::note);
            return Err(problem.remedy(
                "add the folder that holds it",
                Control::IncludeFolder,
                "FOLDER",
            ));
        };

        self.project.check_access(path).map_err(|error| Problem::at(place, error))?;

        for file in self.files.iter_mut().filter(|file| file.identity.is_none()) {
            file.identity = self.map.source(file.source).path().map(|path| files.identity(path));
        }
        let identity = files.identity(path);
        // Every pass has Common already, and Godot includes no file twice.
        let common = self.project.common.as_ref().and_then(Source::path);
        if self.once.contains(&identity) || common.is_some_and(|it| files.identity(it) == identity)
        {
            return Ok(());
        } else if name.ends_with(".gdshaderinc") {
            self.once.insert(identity.clone());
        }
        // One repeat is allowed, since an include guard ends the cycle there.
        let is_this = |file: &&super::OpenFile| file.identity.as_ref() == Some(&identity);
        if self.files.iter().filter(is_this).count() > 1 {
            let last = self.files.iter().rposition(|file| is_this(&file)).unwrap_or_default();
            let names = self.files[last..].iter().map(|file| self.map.source(file.source).name());
            let cycle = names.collect::<Vec<_>>().join(" includes ");
            return Err(Problem::error(
                Code::Preprocessor,
                place,
                format!("`{name}` includes itself"),
            )
            .note(format!("the cycle: {cycle} includes {name}"))
            .help("break the cycle, or start the file with `#pragma once`"));
        }
        self.includes += 1;
        if self.files.len() > limits::INCLUDE_DEPTH {
            return Err(limits::exceeded(place, "levels of `#include`", limits::INCLUDE_DEPTH));
        } else if self.includes > limits::INCLUDES {
            return Err(limits::exceeded(place, "included files", limits::INCLUDES));
        }
        let source = files.read_source(path).map_err(|error| Problem::at(place, error))?;
        // Comments make no tokens, but they too take time to read and room to keep.
        self.spend(source.text().len() / 16, place)?;
        if !self.output.included.contains(&source) {
            self.output.included.push(source.clone());
        }
        self.open(source, Some(identity))
    }
}
