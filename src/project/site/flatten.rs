//! The site has no `#include`, no `-D` and no custom uniforms, so an export writes them into the code.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::diagnostic::{Code, Diagnostic, Source};
use crate::files::folder_of;
use crate::project::error::Unusable;
use crate::project::outline::{self, ItemKind};
use crate::project::text::SOURCE_LIMIT;
use crate::project::{Define, Project};

const DEEPEST_INCLUDE: usize = 64;

/// Writes out the code of one project's tabs, Common first.
pub(super) struct Flattener<'a> {
    pub project: &'a Project,
    /// A `const` declaration for each custom uniform, by name.
    pub constants: &'a BTreeMap<String, String>,
    /// The files that Common includes, which no pass needs again.
    pub in_common: BTreeSet<PathBuf>,
}

impl Flattener<'_> {
    /// The code of Common, which also takes the macros of `-D`.
    pub fn common(&mut self, source: &Source) -> Result<String, Diagnostic> {
        let mut included = BTreeSet::new();
        let code = self.flatten(source, &mut included, true);
        self.in_common = included;
        code
    }

    pub fn pass(&self, source: &Source) -> Result<String, Diagnostic> {
        self.flatten(source, &mut self.in_common.clone(), self.project.common.is_none())
    }

    fn flatten(
        &self,
        source: &Source,
        included: &mut BTreeSet<PathBuf>,
        comes_first: bool,
    ) -> Result<String, Diagnostic> {
        let mut body = String::new();
        self.append(source, &mut body, included, 0)?;
        // Nothing may go before `#version`.
        let first = outline::item(&body, 0..body.len()).map(|item| item.range);
        let version = first.filter(|line| directive(&body[line.clone()], "version").is_some());
        let (head, body) = body.split_at(version.map_or(0, |line| body.len().min(line.end + 1)));
        let mut code = head.to_owned();
        for (name, define) in self.project.defines.iter().filter(|_| comes_first) {
            let value = match define {
                Define::Value(value) => value.as_str(),
                Define::On => self.own_value(name).unwrap_or("1"),
                Define::Off => continue,
            };
            code.push_str(&format!("#define {name} {value}\n"));
        }
        Ok(code + &self.with_constants(body))
    }

    /// What the source's own definition of `name` gives it, commented out or not.
    fn own_value(&self, name: &str) -> Option<&str> {
        let lines = || self.project.sources().flat_map(|source| source.text().lines());
        let value = |line| {
            let rest = directive(line, "define")?.strip_prefix(name)?;
            rest.chars().next().is_none_or(char::is_whitespace).then(|| rest.trim())
        };
        let commented =
            || lines().find_map(|line| value(line.trim_start().trim_start_matches('/')));
        lines().find_map(value).or_else(commented)
    }

    /// Appends `source` with each file that it includes in place, once, and without its own
    /// definitions of the macros that `-D` and `-U` decide.
    fn append(
        &self,
        source: &Source,
        code: &mut String,
        included: &mut BTreeSet<PathBuf>,
        depth: usize,
    ) -> Result<(), Diagnostic> {
        let text = source.text();
        let mut copied = 0;
        for sign in outline::tokens(text, 0..text.len()).filter(|token| token.text == "#") {
            let Some(item) =
                outline::item(text, sign.start..text.len()).filter(|_| sign.start >= copied)
            else {
                continue;
            };
            let line = &text[item.range.clone()];
            let is_decided = item.names.iter().any(|name| self.project.defines.contains_key(*name));
            let target =
                directive(line, "include").and_then(|rest| rest.split(['"', '<', '>']).nth(1));
            code.push_str(&text[copied..sign.start]);
            copied = item.range.end;
            if let Some(target) = target {
                let at = |error: Diagnostic| error.with_label(source.at(item.range.clone()), "");
                let path = self.find(source, target).map_err(at)?;
                if depth == DEEPEST_INCLUDE {
                    let message = format!("includes nest more than {DEEPEST_INCLUDE} deep");
                    return Err(at(Diagnostic::error(Code::Limit, message)));
                }
                if included.insert(self.project.files.identity(&path)) {
                    let file = self.project.files.read_source(&path).map_err(at)?;
                    self.append(&file, code, included, depth + 1)?;
                }
            } else if !is_decided {
                code.push_str(line);
            }
        }
        code.push_str(&text[copied..]);
        if code.len() > SOURCE_LIMIT {
            return Err(
                Unusable::TooLarge(SOURCE_LIMIT).about(format!("{source} with its includes"))
            );
        }
        Ok(())
    }

    fn find(&self, source: &Source, target: &str) -> Result<PathBuf, Diagnostic> {
        let beside = source.path().map_or(Path::new(""), folder_of);
        let folders = self.project.include_folders.iter().map(PathBuf::as_path);
        let mut paths = std::iter::once(beside).chain(folders).map(|folder| folder.join(target));
        let path = paths.find(|path| self.project.files.is_file(path)).ok_or_else(|| {
            Diagnostic::error(Code::Preprocessor, format!("cannot find `{target}` to include"))
                .with_help("add its folder with `-I`")
        })?;
        self.project.check_access(&path)?;
        Ok(path)
    }

    /// `code` with constants in place of the uniforms that have a value.
    fn with_constants(&self, code: &str) -> String {
        let (mut result, mut copied) = (String::new(), 0);
        for item in outline::items(code, 0..code.len()) {
            let names = match directive(&code[item.range.clone()], "iUniform") {
                Some(rest) => {
                    outline::tokens(rest, 0..rest.len()).skip(1).take(1).map(|t| t.text).collect()
                }
                None if item.kind == ItemKind::Uniform => item.names,
                None => continue,
            };
            let constants = names.iter().map(|name| self.constants.get(*name).map(String::as_str));
            if let Some(constants) =
                constants.collect::<Option<Vec<_>>>().filter(|all| !all.is_empty())
            {
                result.push_str(&code[copied..item.range.start]);
                result.push_str(&constants.join(" "));
                copied = item.range.end;
            }
        }
        result + &code[copied..]
    }
}

/// What follows `#name`, if `line` is that directive.
fn directive<'a>(line: &'a str, name: &str) -> Option<&'a str> {
    Some(line.trim_start().strip_prefix('#')?.trim_start().strip_prefix(name)?.trim_start())
}
