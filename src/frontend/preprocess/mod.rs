//! The preprocessor: sources in, macro-free tokens out.
//!
//! Tokens are pulled one at a time. [`Preprocessor::next_raw`] reads the files and obeys
//! directives, and [`Preprocessor::next_expanded`] replaces macros in what that yields.

mod channel;
mod chunk;
mod condition;
mod directive;
mod editor;
mod expand;
mod include;
mod live;
mod macros;
mod runtime_test;

use std::path::PathBuf;

use lang_util::SmolStr;
use rustc_hash::FxHashSet;

pub(crate) use chunk::Chunk;
pub(crate) use editor::Annotation;

use super::limits;
use super::report::{Problem, Report};
use super::source_map::{Place, SourceMap, Token};
use crate::diagnostic::{Code, Location, Source};
use crate::project::{Channel, Pass, Project, TargetId};
use crate::syntax::{Kind, Lexer};
use directive::Conditional;
use expand::Pending;
use macros::Macros;

/// The tokens of one shader stage, and what its directives said.
#[derive(Debug, Default)]
pub(crate) struct Preprocessed {
    pub tokens: Vec<Token>,
    /// The number after `#version`.
    pub version: Option<u32>,
    /// Directives that must start a shader, where the site's header already stands.
    pub leading_directives: Vec<Token>,
    /// Bound by `#iChannel`.
    pub channels: Vec<Channel>,
    /// The shader files that `#iChannel` names and that no pass has, each with its directive.
    pub unlinked: Vec<(PathBuf, Location)>,
    /// What `#iUniform` or a dialect says about uniforms.
    pub annotations: Vec<(SmolStr, Annotation)>,
    /// Whether `#iKeyboard` was met.
    pub wants_keyboard: bool,
    /// The name in each `#define` that was reached.
    pub definitions: Vec<Place>,
    /// Whether any directive of VS Code's extension was.
    pub is_for_editor: bool,
    /// Whether `#iChannel` names the Image's frame before.
    pub reads_image: bool,
    /// The vertex shader that `#iVertex` names.
    pub vertex: Option<Source>,
    /// The chunks of three.js's declarations that were included.
    pub chunks: Vec<Chunk>,
    pub included: Vec<Source>,
}

/// Preprocesses `sources`, which make one stage of `pass`, as if they were one file. The host
/// has `predefined` macros besides the site's.
pub(crate) fn preprocess(
    project: &Project,
    pass: &Pass,
    sources: &[&Source],
    predefined: &[(&str, &str)],
    map: &mut SourceMap,
    report: &mut Report,
) -> Preprocessed {
    let mut preprocessor = Preprocessor {
        macros: Macros::new(&project.defines_of(pass), sources, map),
        project,
        itself: pass.readable(),
        bound: &pass.channels,
        map,
        report,
        files: Vec::new(),
        pending: Vec::new(),
        conditionals: Vec::new(),
        live: live::Live::default(),
        once: FxHashSet::default(),
        editor: channel::Deferred::default(),
        includes: 0,
        steps: 0,
        depth: 0,
        output: Preprocessed::default(),
    };
    for (name, number) in predefined {
        if !preprocessor.macros.is_pinned(name) {
            preprocessor.macros.predefine(name, number);
        }
    }
    if let Err(problem) = preprocessor.run(sources) {
        preprocessor.report.add(problem);
    }
    preprocessor.output
}

/// An `Err` ends preprocessing. Faults that can be skipped go to the report instead.
type Step<T> = Result<T, Problem>;

struct Preprocessor<'a> {
    project: &'a Project,
    /// What the pass reads when it reads itself.
    itself: TargetId,
    /// The channels that the user has given the pass, which win over those of directives.
    bound: &'a [Channel],
    map: &'a mut SourceMap,
    report: &'a mut Report,
    macros: Macros,
    /// The file being read is last.
    files: Vec<OpenFile>,
    /// What comes before the rest of the file. The next item is last.
    pending: Vec<Pending>,
    conditionals: Vec<Conditional>,
    /// Follows the conditions instead, where macros are exposed.
    live: live::Live,
    /// Files that said `#pragma once`.
    once: FxHashSet<PathBuf>,
    editor: channel::Deferred,
    includes: usize,
    steps: usize,
    /// Macro arguments being expanded.
    depth: usize,
    output: Preprocessed,
}

struct OpenFile {
    source: u32,
    /// Set for included files, and for the files that include them.
    identity: Option<PathBuf>,
    tokens: std::vec::IntoIter<Token>,
    /// The end of the last token read.
    offset: u32,
    /// A byte and its line, as `__LINE__` counts.
    known_line: (u32, i32),
    /// The value of `__FILE__`.
    number: i32,
}

impl Preprocessor<'_> {
    fn run(&mut self, sources: &[&Source]) -> Step<()> {
        for &source in sources.iter().rev() {
            self.open(source.clone(), None)?;
        }
        self.output.tokens.reserve(self.files.iter().map(|file| file.tokens.len()).sum());
        self.declare_for_header();
        self.start_tuning()?;
        self.read_to_end()?;
        self.close_conditionals();
        self.finish_channels();
        self.call_entry_macro()?;
        if self.project.tuning.is_empty() { Ok(()) } else { self.finish_tuning() }
    }

    fn read_to_end(&mut self) -> Step<()> {
        let mut characters = 0;
        while let Some(token) = self.next_expanded()? {
            characters += token.text.len();
            if characters > limits::CHARACTERS {
                let what = "characters after macro expansion";
                return Err(limits::exceeded(&token, what, limits::CHARACTERS));
            }
            if self.output.tokens.len() == limits::TOKENS {
                let what = "tokens after macro expansion";
                return Err(limits::exceeded(&token, what, limits::TOKENS));
            }
            self.output.tokens.push(token);
            self.pass_on_plain_tokens();
        }
        Ok(())
    }

    /// Moves the tokens up to the next directive or macro to the output, all at once.
    fn pass_on_plain_tokens(&mut self) {
        let is_reading = self.pending.is_empty() && self.is_active();
        let Some(file) = self.files.last_mut().filter(|_| is_reading) else { return };
        let is_plain = |token: &&Token| match token.kind {
            Kind::Word => !self.macros.is_defined(&token.text),
            _ => !(token.starts_line && token.is("#")),
        };
        let room = limits::TOKENS - self.output.tokens.len();
        let count = file.tokens.as_slice().iter().take(room).take_while(is_plain).count();
        self.output.tokens.extend(file.tokens.by_ref().take(count));
    }

    /// The site once called `mainImage` after the author's code, so short shaders made it a macro.
    fn call_entry_macro(&mut self) -> Step<()> {
        let entry = self.macros.get("mainImage").filter(|entry| entry.parameters.is_some());
        let Some(place) = entry.and_then(|entry| entry.defined_at) else { return Ok(()) };
        if self.output.tokens.iter().any(|token| token.is("mainImage") || token.is("main")) {
            return Ok(());
        }
        let problem = Problem::habit(place, "`mainImage` as a macro is a retired form");
        self.report.add(problem.help("make it a function"));
        let placed = |text| Token::all_at(text, place).into_iter();
        self.output.tokens.extend(placed("void mainImage(out vec4 fragColor_, vec2 fragCoord_) {"));
        self.pending
            .extend(placed("mainImage(fragColor_, fragCoord_); }").rev().map(Pending::Token));
        self.read_to_end()
    }

    fn open(&mut self, source: Source, identity: Option<PathBuf>) -> Step<()> {
        let (index, text) = (self.map.add_source(source.clone()), source.text());
        let mut tokens = Vec::with_capacity((text.len() / 3).min(limits::TOKENS));
        for lexeme in Lexer::new(text) {
            let token = Token::new(&lexeme, text, index);
            if token.kind == Kind::UnclosedComment {
                let opening = Place { end: token.place.start + 2, ..token.place };
                return Err(Problem::error(Code::Syntax, opening, "this comment never ends")
                    .help("close it with `*/`"));
            }
            if tokens.len() == limits::TOKENS {
                return Err(limits::exceeded(&token, "tokens in one file", limits::TOKENS));
            }
            tokens.push(token);
        }
        if let Some(first) = tokens.first() {
            self.spend(tokens.len(), first.place)?;
        }
        let tokens = tokens.into_iter();
        let known_line = (0, 1);
        self.files.push(OpenFile {
            source: index,
            identity,
            tokens,
            offset: 0,
            known_line,
            number: 0,
        });
        Ok(())
    }

    /// The next token of the files that is neither a directive nor in a skipped branch.
    fn next_raw(&mut self) -> Step<Option<Token>> {
        while let Some(file) = self.files.last_mut() {
            let Some(token) = file.tokens.next() else {
                self.files.pop();
                continue;
            };
            file.offset = token.place.end;
            if token.starts_line && token.is("#") {
                let length = file.tokens.as_slice().iter().take_while(|t| !t.starts_line).count();
                let line: Vec<_> = file.tokens.by_ref().take(length).collect();
                file.offset = line.last().unwrap_or(&token).place.end;
                self.directive(&line)?;
                if let Some(Pending::Token(made)) = self.pending.pop() {
                    return Ok(Some(made));
                }
            } else if self.is_active() {
                return Ok(Some(token));
            }
        }
        Ok(None)
    }

    /// The line that is being read, counted onwards from the last one asked for.
    fn line(&mut self) -> i32 {
        let Some(file) = self.files.last_mut() else { return 0 };
        let (from, line) = file.known_line;
        // An unrolled loop goes back in the text.
        let passed = self.map.source(file.source).text().get(from as usize..file.offset as usize);
        let Some(passed) = passed else { return line };
        file.known_line = (file.offset, line.wrapping_add(passed.matches('\n').count() as i32));
        file.known_line.1
    }

    fn spend(&mut self, steps: usize, at: Place) -> Step<()> {
        self.steps += steps;
        if self.steps > limits::PREPROCESSOR_STEPS {
            let what = "tokens made by macros and includes";
            return Err(limits::exceeded(at, what, limits::PREPROCESSOR_STEPS));
        }
        Ok(())
    }
}

fn malformed(at: &Token, message: impl std::fmt::Display) -> Problem {
    Problem::error(Code::Preprocessor, at, message)
}
