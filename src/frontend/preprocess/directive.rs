//! The lines that start with `#`.

use super::macros::Macro;
use super::{Preprocessor, Step, malformed};
use crate::diagnostic::Code;
use crate::frontend::report::Problem;
use crate::frontend::source_map::Token;
use crate::syntax::Kind;

const DIRECTIVES: [&str; 14] = [
    "define",
    "undef",
    "if",
    "ifdef",
    "ifndef",
    "elif",
    "else",
    "endif",
    "error",
    "pragma",
    "extension",
    "version",
    "line",
    "include",
];

/// An open `#if`.
pub(super) struct Conditional {
    opening: Token,
    branch: Branch,
    had_else: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Branch {
    Taken,
    /// No branch has been taken yet.
    Waiting,
    /// An earlier branch was taken.
    Done,
    /// The whole `#if` is inside a skipped branch.
    Skipped,
}

impl Preprocessor<'_> {
    pub(super) fn is_active(&self) -> bool {
        self.conditionals.last().is_none_or(|open| open.branch == Branch::Taken)
            && self.live.is_active()
    }

    pub(super) fn close_conditionals(&mut self) {
        for Conditional { opening, .. } in self.conditionals.drain(..) {
            self.report
                .add(malformed(&opening, format!("this `#{}` has no `#endif`", opening.text)));
        }
    }

    /// Obeys one directive, given what follows its `#`.
    pub(super) fn directive(&mut self, line: &[Token]) -> Step<()> {
        let [name, rest @ ..] = line else { return Ok(()) };
        if self.project.tuning.exposes() && self.tuned_directive(name, rest)? {
            return Ok(());
        }
        let outcome = match name.text.as_str() {
            "if" | "ifdef" | "ifndef" => {
                let branch =
                    if self.is_active() { self.test(name, rest)? } else { Branch::Skipped };
                self.conditionals.push(Conditional {
                    opening: name.clone(),
                    branch,
                    had_else: false,
                });
                Ok(())
            }
            "elif" | "else" | "endif" => return self.next_branch(name, rest),
            _ if !self.is_active() => Ok(()),
            "define" => self.define(name, rest),
            "undef" => self.undefine(name, rest),
            "include" => return self.include(name, rest),
            "line" => {
                let tokens = self.expand_all(rest)?;
                self.set_line(name, &tokens)
            }
            "error" => {
                let place = self.map.join(name.place, rest.last().unwrap_or(name).place);
                let message = format!("#{}", self.map.spelling(place).text());
                Err(Problem::error(Code::Preprocessor, place, message))
            }
            "pragma" if rest.first().is_some_and(|word| word.is("unroll_loop_start")) => {
                return self.unroll(name);
            }
            "pragma" if rest.first().is_some_and(|word| word.is("glslify")) => {
                let problem =
                    Problem::warning(Code::Unsupported, name, "glslify's modules are left out");
                self.report
                    .add(problem.help("run the file through glslify first, or use `#include`"));
                Ok(())
            }
            "pragma" => {
                if rest.first().is_some_and(|word| word.is("once")) {
                    self.once.extend(self.files.last().and_then(|file| file.identity.clone()));
                }
                Ok(())
            }
            "version" => self.version(name, rest),
            "extension" => self.extension(name, rest),
            other => self.editor_directive(name, rest).unwrap_or_else(|| {
                Err(malformed(name, format!("unknown directive `#{other}`"))
                    .suggest(other, DIRECTIVES))
            }),
        };
        if let Err(problem) = outcome {
            self.report.add(problem);
        }
        Ok(())
    }

    /// A faulty condition is reported, and counts as false.
    fn test(&mut self, name: &Token, rest: &[Token]) -> Step<Branch> {
        let holds = if name.is("ifdef") || name.is("ifndef") {
            macro_name(name, rest).map(|(wanted, extra)| {
                self.expect_end(name, extra);
                self.macros.is_defined(&wanted.text) == name.is("ifdef")
            })
        } else {
            let expanded = self.expand_expression(rest)?;
            let mut tokens = &expanded[..];
            self.evaluate(name, &mut tokens).and_then(|value| match tokens {
                [] => Ok(value != 0),
                [extra, ..] => {
                    Err(malformed(extra, format!("unexpected `{}` in a condition", extra.text)))
                }
            })
        };
        let holds = holds.map_err(|problem| self.report.add(problem)).unwrap_or(false);
        Ok(if holds { Branch::Taken } else { Branch::Waiting })
    }

    fn next_branch(&mut self, name: &Token, rest: &[Token]) -> Step<()> {
        let Some(mut open) = self.conditionals.pop() else {
            self.report.add(malformed(name, format!("`#{}` without `#if`", name.text)));
            return Ok(());
        };
        if open.branch != Branch::Skipped && !name.is("elif") {
            self.expect_end(name, rest);
        }
        if name.is("endif") {
            return Ok(());
        }
        if open.had_else && open.branch != Branch::Skipped {
            let problem = malformed(name, format!("`#{}` after `#else`", name.text));
            self.report.add(problem.also(&open.opening, "the condition starts here"));
        }
        open.had_else |= name.is("else");
        open.branch = match open.branch {
            Branch::Waiting if name.is("else") => Branch::Taken,
            Branch::Waiting => self.test(name, rest)?,
            Branch::Taken | Branch::Done => Branch::Done,
            Branch::Skipped => Branch::Skipped,
        };
        self.conditionals.push(open);
        Ok(())
    }

    fn expect_end(&mut self, directive: &Token, extra: &[Token]) {
        if let Some(first) = extra.first() {
            let message = format!("text after `#{}` is ignored", directive.text);
            self.report.add(Problem::habit(first, message).help("put `//` before it"));
        }
    }

    fn define(&mut self, directive: &Token, rest: &[Token]) -> Step<()> {
        let (name, rest) = macro_name(directive, rest)?;
        check_not_builtin(name)?;
        self.output.definitions.push(name.place);
        if name.text.starts_with("GL_") {
            self.report.add(Problem::habit(name, "macros that start with `GL_` are reserved"));
        }
        if let Some(problem) = self.macros.define(name, Macro::parse(name, rest)?) {
            self.report.add(problem);
        }
        Ok(())
    }

    fn undefine(&mut self, directive: &Token, rest: &[Token]) -> Step<()> {
        let (name, extra) = macro_name(directive, rest)?;
        check_not_builtin(name)?;
        self.expect_end(directive, extra);
        self.macros.undefine(&name.text);
        Ok(())
    }

    /// Only `__LINE__` and `__FILE__` follow `#line`: diagnostics keep to the true line.
    fn set_line(&mut self, directive: &Token, mut tokens: &[Token]) -> Step<()> {
        let line = self.evaluate(directive, &mut tokens)?;
        let number =
            (!tokens.is_empty()).then(|| self.evaluate(directive, &mut tokens)).transpose()?;
        self.expect_end(directive, tokens);
        if let Some(file) = self.files.last_mut() {
            file.known_line = (file.offset, line.wrapping_sub(1));
            file.number = number.unwrap_or(file.number);
        }
        Ok(())
    }

    fn version(&mut self, directive: &Token, rest: &[Token]) -> Step<()> {
        let words: Vec<_> = rest.iter().map(|token| token.text.as_str()).collect();
        let number = words.first().and_then(|word| word.parse().ok());
        match (number, words.get(1..)) {
            (Some(100), Some([])) | (Some(300), Some(["es"])) => {}
            (Some(110..=460), Some([] | ["es" | "core" | "compatibility"])) => {
                let message = format!("version {} is read as GLSL ES 3.00", words.join(" "));
                self.report.add(Problem::habit(&rest[0], message));
            }
            _ => return Err(malformed(directive, "expected `#version 300 es` or `#version 100`")),
        }
        self.macros.predefine("__VERSION__", words[0]);
        self.output.version = number;
        self.output.leading_directives.push(directive.clone());
        Ok(())
    }

    /// What WebGL 1 had extensions for is always there, so only the form is checked.
    fn extension(&mut self, directive: &Token, rest: &[Token]) -> Step<()> {
        let is_behaviour = |word: &str| matches!(word, "require" | "enable" | "warn" | "disable");
        match rest {
            [name, colon, behaviour]
                if name.kind == Kind::Word && colon.is(":") && is_behaviour(&behaviour.text) =>
            {
                self.output.leading_directives.push(directive.clone());
                Ok(())
            }
            _ => Err(malformed(directive, "expected `#extension NAME : enable`")),
        }
    }
}

fn macro_name<'a>(directive: &Token, rest: &'a [Token]) -> Step<(&'a Token, &'a [Token])> {
    match rest {
        [name, rest @ ..] if name.kind == Kind::Word => Ok((name, rest)),
        _ => {
            let message = format!("`#{}` needs a macro's name", directive.text);
            Err(malformed(rest.first().unwrap_or(directive), message))
        }
    }
}

fn check_not_builtin(name: &Token) -> Step<()> {
    match name.text.as_str() {
        "defined" | "__LINE__" | "__FILE__" | "__VERSION__" | "GL_ES" => {
            Err(malformed(name, format!("`{}` is built in and cannot be changed", name.text)))
        }
        _ => Ok(()),
    }
}
