//! The site has no `#include`, no `-D` and no custom uniforms, so an export writes them into the code.
//!
//! Every branch is kept, so the copy can be given other macros later. A file is therefore copied at
//! each `#include`, unless it is certain that it would add nothing there.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::PathBuf;

use crate::diagnostic::{Code, Diagnostic, Source};
use crate::frontend::limits::{INCLUDE_DEPTH, INCLUDES};
use crate::project::outline::{self, ItemKind};
use crate::project::{Project, SOURCE_LIMIT};
use crate::syntax::{Directive, Expr, Kind, Lexer, Line, Operator, PREDEFINED, Pin, scan};

/// Writes out tabs. A clone carries on from the same point, as each pass does from Common.
#[derive(Clone)]
pub(super) struct Flattener<'a> {
    project: &'a Project,
    /// A `const` declaration for each custom uniform, by name.
    constants: &'a BTreeMap<String, String>,
    /// The samplers that become inputs, so that their `#iChannel` lines can go.
    bound: &'a BTreeSet<&'a str>,
    pinned: BTreeSet<String>,
    /// The arms around what is being copied, each under a number of its own.
    arms: Vec<usize>,
    arms_seen: usize,
    includes_seen: usize,
    /// The copies so far of each file that adds nothing the second time.
    copies: BTreeMap<PathBuf, Vec<Copied>>,
    /// For each macro that has been defined, the included file that alone does so.
    definers: BTreeMap<String, Option<PathBuf>>,
    /// The macros that guards test.
    guarding: BTreeSet<String>,
    /// How often one of those has been undefined, after which a guard may hold again.
    unguardings: usize,
    /// The files that say `#pragma once`. Each gets a guard, named after its place here.
    once: Vec<PathBuf>,
    /// The included files that are being copied, outermost first.
    open: Vec<PathBuf>,
}

#[derive(Clone)]
struct Copied {
    /// The arms around it.
    arms: Vec<usize>,
    /// Whether `#pragma once` is what keeps a second copy out, which no `#undef` changes.
    is_once: bool,
}

/// What an open `#if` is to the file around it.
#[derive(Clone, Copy, PartialEq)]
enum Condition {
    Branch,
    /// It holds at most once, since it defines a macro that it needs undefined.
    Guard,
    /// A guard that no other file trips: by its end, what it holds has been read.
    OwnGuard,
}

impl<'a> Flattener<'a> {
    pub fn new(
        project: &'a Project,
        constants: &'a BTreeMap<String, String>,
        bound: &'a BTreeSet<&'a str>,
    ) -> Self {
        Self {
            project,
            constants,
            bound,
            pinned: BTreeSet::new(),
            arms: Vec::new(),
            arms_seen: 0,
            includes_seen: 0,
            copies: BTreeMap::new(),
            definers: BTreeMap::new(),
            guarding: BTreeSet::new(),
            unguardings: 0,
            once: Vec::new(),
            open: Vec::new(),
        }
    }

    /// One tab of `sources`. It defines those of `pins` that are not among the `earlier` tab's.
    pub fn tab(
        &mut self,
        sources: &[&Source],
        pins: &[Pin],
        earlier: &[Pin],
    ) -> Result<String, Diagnostic> {
        self.pinned = pins.iter().map(|pin| pin.name.clone()).collect();
        let mut body = String::new();
        for source in sources {
            // A blank line too, in case the last one ends in a backslash.
            body += if body.is_empty() { "" } else { "\n\n" };
            self.append(source, &scan(source.text()), &mut body)?;
        }
        // Nothing may go before `#version`.
        let version = scan(&body).into_iter().find(|line| line.is("version"));
        let (head, body) = body.split_at(version.map_or(0, |line| line.range.end));
        let pins: String =
            pins.iter().filter(|pin| !earlier.contains(pin)).map(lines_for).collect();
        let gap = if head.is_empty() || pins.is_empty() { "" } else { "\n" };
        Ok(format!("{head}{gap}{pins}{}", self.with_constants(body)))
    }

    /// Appends `source`, whose `lines` these are, and says whether a second copy would add nothing.
    fn append(
        &mut self,
        source: &Source,
        lines: &[Line],
        code: &mut String,
    ) -> Result<bool, Diagnostic> {
        let text = source.text();
        let (mut copied, mut conditions, mut is_guarded) = (0, Vec::new(), true);
        for (index, Line { range, directive }) in lines.iter().enumerate() {
            let is_inside_guard = conditions.iter().any(|&it| it != Condition::Branch);
            let replacement = match directive {
                Directive::Define(definition) if definition.is_commented_out => continue,
                Directive::If(_) | Directive::Elif(_) | Directive::Else | Directive::EndIf => {
                    self.follow(&lines[index..], &mut conditions);
                    continue;
                }
                Directive::Include(operand) => {
                    let mut copy = String::new();
                    let found = self.include(source, range, operand, &mut copy)?;
                    is_guarded &= found == Some(true) || is_inside_guard;
                    found.map(|_| copy)
                }
                _ => {
                    is_guarded &= is_inside_guard || lines[index].is("pragma");
                    self.replacement(directive, &text[range.clone()])
                }
            };
            if let Some(replacement) = replacement {
                *code += &text[copied..range.start];
                *code += &replacement;
                copied = range.end;
                check_length(source, code)?;
            }
        }
        *code += &text[copied..];
        check_length(source, code)?;
        Ok(is_guarded)
    }

    /// What takes the place of a directive that the site would refuse or misread.
    fn replacement(&mut self, directive: &Directive, line: &str) -> Option<String> {
        let word = |index| Lexer::new(line).nth(index).map(|word| word.spelling(line));
        let is_dropped = match directive {
            Directive::Define(definition) => {
                let definer = self.definers.entry(definition.name.clone());
                let first = definer.or_insert_with(|| self.open.last().cloned());
                first.take_if(|first| Some(&*first) != self.open.last());
                self.pinned.contains(&definition.name)
            }
            Directive::Undefine(name) => {
                if self.guarding.contains(name) {
                    self.unguardings += 1;
                    self.copies.values_mut().for_each(|copies| copies.retain(|copy| copy.is_once));
                }
                self.pinned.contains(name)
            }
            Directive::Other(keyword) => match keyword.as_str() {
                "iUniform" => return self.constants.get(&*word(3)?).cloned(),
                "pragma" if word(2)? == "once" => {
                    let number = self.once.iter().position(|it| Some(it) == self.open.last());
                    return Some(number.map_or(String::new(), |n| format!("#define {}", guard(n))));
                }
                sampler => self.bound.contains(sampler),
            },
            _ => false,
        };
        is_dropped.then(String::new)
    }

    /// Opens, turns or closes a condition, which is the first of `lines`.
    fn follow(&mut self, lines: &[Line], conditions: &mut Vec<Condition>) {
        let closed = match &lines[0].directive {
            Directive::If(_) => None,
            _ => conditions.pop(),
        };
        if closed.is_some_and(|condition| condition != Condition::OwnGuard) {
            self.arms.pop();
        }
        let condition = match &lines[0].directive {
            Directive::If(branch) => self.classify(branch.condition.as_ref(), &lines[1..]),
            Directive::Elif(_) | Directive::Else if closed.is_some() => Condition::Branch,
            _ => return,
        };
        conditions.push(condition);
        if condition != Condition::OwnGuard {
            self.enter_arm();
        }
    }

    fn enter_arm(&mut self) {
        self.arms_seen += 1;
        self.arms.push(self.arms_seen);
    }

    /// What an `#if` is, by its test and the lines that follow it.
    fn classify(&mut self, test: Option<&Expr>, rest: &[Line]) -> Condition {
        let missing = test.and_then(needs_undefined).unwrap_or_default();
        let (defined, is_default) = match rest.first().map(|line| &line.directive) {
            Some(Directive::Define(it)) if !it.is_commented_out => {
                (it.name.as_str(), !it.body.is_empty())
            }
            _ => return Condition::Branch,
        };
        if !missing.contains(&defined) || self.pinned.contains(defined) {
            return Condition::Branch;
        }
        self.guarding.extend(missing.iter().map(|&name| name.to_owned()));
        let is_own =
            |first: &Option<PathBuf>| first.is_some() && first.as_ref() == self.open.last();
        // A default is there to be overridden.
        match missing.len() == 1
            && !is_default
            && self.unguardings == 0
            && self.definers.get(defined).is_none_or(is_own)
        {
            true => Condition::OwnGuard,
            false => Condition::Guard,
        }
    }

    /// Copies the file that `operand` names, and says whether a second copy would add nothing.
    /// Gives `None` for a file that cannot be had, whose branch cannot be the active one.
    fn include(
        &mut self,
        asker: &Source,
        range: &Range<usize>,
        operand: &str,
        code: &mut String,
    ) -> Result<Option<bool>, Diagnostic> {
        let Project { files, .. } = self.project;
        let candidates =
            self.project.include_candidates(asker, operand.trim_matches(['"', '<', '>']));
        let path = candidates.into_iter().find(|path| files.is_file(path));
        let path = path.filter(|path| self.project.check_access(path).is_ok());
        let Some(source) = path.as_ref().and_then(|path| files.read_source(path).ok()) else {
            return Ok(None);
        };
        let file = files.identity(&path.unwrap_or_default());
        let mut copies = self.copies.get(&file).into_iter().flatten();
        if copies.any(|copy| self.arms.starts_with(&copy.arms)) {
            return Ok(Some(true));
        }
        // The preprocessor allows one repeat too, for a guard to end the cycle.
        let repeats = self.open.iter().filter(|open| **open == file).count();
        if repeats > 1 {
            return Ok(Some(false));
        }
        self.includes_seen += 1;
        if self.open.len() >= INCLUDE_DEPTH || self.includes_seen > INCLUDES {
            let message =
                format!("includes are limited to {INCLUDES}, nested {INCLUDE_DEPTH} deep");
            return Err(
                Diagnostic::error(Code::Limit, message).with_label(asker.at(range.clone()), "")
            );
        }

        let lines = scan(source.text());
        let says_once =
            |line: &Line| line.is("pragma") && source.text()[line.range.clone()].ends_with("once");
        let first_condition = lines.iter().position(|it| matches!(it.directive, Directive::If(_)));
        let pragma = lines.iter().position(says_once);
        let is_once = pragma.is_some_and(|at| first_condition.is_none_or(|first| at < first));
        // A copy outside every branch is the only one that will ever be made.
        let is_wrapped =
            pragma.is_some() && !(is_once && self.arms.is_empty() && !self.once.contains(&file));
        if is_wrapped {
            if !self.once.contains(&file) {
                self.once.push(file.clone());
            }
            let number = self.once.iter().take_while(|it| **it != file).count();
            *code += &format!("#ifndef {}\n", guard(number));
        }
        let copied = Copied { arms: self.arms.clone(), is_once };
        if is_once {
            self.copies.entry(file.clone()).or_default().push(copied.clone());
        }
        // Inside itself a file finds its guard closed, so nothing that it includes there counts.
        if repeats > 0 {
            self.enter_arm();
        }
        self.open.push(file.clone());
        let unguardings = self.unguardings;
        let is_guarded = self.append(&source, &lines, code)? && self.unguardings == unguardings;
        self.open.pop();
        self.arms.truncate(copied.arms.len());
        if is_guarded && !is_once && repeats == 0 {
            self.copies.entry(file).or_default().push(copied);
        }
        // What follows the `#include` on its line is a comment, which must not join the last line.
        *code += if code.ends_with('\n') && !code.ends_with("\\\n") { "" } else { "\n\n" };
        *code += if is_wrapped { "#endif" } else { "" };
        Ok(Some(is_guarded || is_once))
    }

    /// `code` with constants in place of the uniforms that have a value.
    fn with_constants(&self, code: &str) -> String {
        let (mut result, mut copied) = (String::new(), 0);
        for item in outline::items(code, 0..code.len()).filter(|it| it.kind == ItemKind::Uniform) {
            let constants = item.names.iter().map(|name| Some(self.constants.get(*name)?.as_str()));
            if let Some(all) = constants.collect::<Option<Vec<_>>>().filter(|all| !all.is_empty()) {
                result += &code[copied..item.range.start];
                result += &all.join(" ");
                copied = item.range.end;
            }
        }
        result + &code[copied..]
    }
}

/// The macros that `test` needs undefined, if it asks for nothing else.
fn needs_undefined(test: &Expr) -> Option<Vec<&str>> {
    match test {
        Expr::Not(operand) if matches!(**operand, Expr::Defined(_)) => Some(operand.names()),
        Expr::Binary(Operator::And, sides) => {
            Some([needs_undefined(&sides[0])?, needs_undefined(&sides[1])?].concat())
        }
        _ => None,
    }
}

fn guard(number: usize) -> String {
    format!("INCLUDED_ONCE_{}", number + 1)
}

/// The directives that pin a macro. Whatever its value holds, it stays on one line.
fn lines_for(Pin { name, definition }: &Pin) -> String {
    let is_predefined = PREDEFINED.iter().any(|(known, _)| known == name);
    let mut lines = if is_predefined { format!("#undef {name}\n") } else { String::new() };
    if let Some(text) = definition {
        lines += "#define ";
        for word in Lexer::new(text).filter(|word| word.kind != Kind::UnclosedComment) {
            lines += if word.after_space { " " } else { "" };
            lines += &word.spelling(text);
        }
        lines += if lines.ends_with('\\') { " \n" } else { "\n" };
    }
    lines
}

fn check_length(source: &Source, code: &str) -> Result<(), Diagnostic> {
    if code.len() <= SOURCE_LIMIT {
        return Ok(());
    }
    let limit = SOURCE_LIMIT >> 20;
    let message = format!("{source} with its includes is larger than the limit of {limit} MB");
    Err(Diagnostic::error(Code::Limit, message))
}
