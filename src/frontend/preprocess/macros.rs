//! The table of macros, with the command line's word above the source's.

use std::cell::Cell;
use std::rc::Rc;

use lang_util::SmolStr;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Step, malformed};
use crate::diagnostic::Source;
use crate::frontend::limits;
use crate::frontend::report::Problem;
use crate::frontend::source_map::{Place, SourceMap, Token};
use crate::syntax::{Defines, Kind, PREDEFINED, Pin, resolve};

#[derive(Debug, Default)]
pub(super) struct Macro {
    /// `None` for an object-like macro.
    pub parameters: Option<Vec<SmolStr>>,
    pub body: Vec<Token>,
    /// `None` for a predefined macro.
    pub defined_at: Option<Place>,
    pub is_expanding: Cell<bool>,
}

impl Macro {
    /// Reads what follows the macro's `name` in a `#define`.
    pub fn parse(name: &Token, mut rest: &[Token]) -> Step<Self> {
        let mut parameters = None;
        if let [open, after @ ..] = rest
            && open.is("(")
            && !open.after_space
        {
            let close = after.iter().position(|token| token.is(")"));
            let close = close.ok_or_else(|| malformed(open, "this parameter list never ends"))?;
            parameters = Some(parameter_names(&after[..close])?);
            rest = &after[close + 1..];
        }
        let defined_at = Some(name.place);
        Ok(Self { parameters, body: rest.to_vec(), defined_at, is_expanding: Cell::new(false) })
    }

    /// Whether defining this again as `other` changes nothing, spacing included.
    pub fn is_same(&self, other: &Self) -> bool {
        let mut pairs = self.body.iter().zip(&other.body).enumerate();
        self.parameters == other.parameters
            && self.body.len() == other.body.len()
            && pairs
                .all(|(i, (a, b))| a.text == b.text && (i == 0 || a.after_space == b.after_space))
    }
}

fn parameter_names(list: &[Token]) -> Step<Vec<SmolStr>> {
    let mut names = Vec::new();
    for (index, token) in list.iter().enumerate() {
        if index % 2 == 1 && token.is(",") {
            continue;
        } else if index % 2 == 1 || token.kind != Kind::Word {
            return Err(malformed(token, "a macro's parameters are names, with commas between"));
        } else if names.contains(&token.text) {
            return Err(malformed(token, format!("two parameters are named `{}`", token.text)));
        } else if names.len() == limits::NESTING {
            return Err(limits::exceeded(token, "macro parameters", limits::NESTING));
        }
        names.push(token.text.clone());
    }
    Ok(names)
}

pub(super) struct Macros {
    table: FxHashMap<SmolStr, Rc<Macro>>,
    /// Named by `-D` or `-U`: the source's directives leave these alone.
    pinned: FxHashSet<SmolStr>,
}

impl Macros {
    pub fn new(defines: &Defines, sources: &[&Source], map: &mut SourceMap) -> Self {
        let mut macros = Self { table: FxHashMap::default(), pinned: FxHashSet::default() };
        for (name, value) in PREDEFINED {
            macros.predefine(name, value);
        }
        let texts: Vec<_> = sources.iter().map(|source| source.text()).collect();
        for Pin { name, definition } in resolve(defines, &texts) {
            match definition.and_then(|text| from_command_line(&text, map)) {
                Some(definition) => macros.table.insert(name.as_str().into(), Rc::new(definition)),
                None => macros.table.remove(name.as_str()),
            };
            macros.pinned.insert(name.into());
        }
        macros
    }

    pub fn predefine(&mut self, name: &str, number: &str) {
        let definition = Macro { body: Token::all_of(number, 0), ..Macro::default() };
        self.table.insert(name.into(), Rc::new(definition));
    }

    pub fn get(&self, name: &str) -> Option<&Rc<Macro>> {
        self.table.get(name)
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.table.contains_key(name) || matches!(name, "__LINE__" | "__FILE__")
    }

    pub fn is_pinned(&self, name: &str) -> bool {
        self.pinned.contains(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.table.keys().map(SmolStr::as_str)
    }

    /// Defines `name`, and says so if that changes an earlier definition.
    pub fn define(&mut self, name: &Token, definition: Macro) -> Option<Problem> {
        if self.is_pinned(&name.text) {
            return None;
        }
        let definition = Rc::new(definition);
        let earlier = self.table.insert(name.text.clone(), definition.clone())?;
        let problem = Problem::habit(name, format!("the macro `{}` is defined again", name.text));
        let problem = match earlier.defined_at {
            Some(place) => problem.also(place, "first defined here"),
            None => problem,
        };
        (!earlier.is_same(&definition))
            .then(|| problem.help(format!("put `#undef {}` before it", name.text)))
    }

    /// Gives `name` a definition or none, pinned or not.
    pub fn set(&mut self, name: &SmolStr, definition: Option<Rc<Macro>>) {
        match definition {
            Some(definition) => self.table.insert(name.clone(), definition),
            None => self.table.remove(name),
        };
    }

    pub fn undefine(&mut self, name: &str) {
        if !self.is_pinned(name) {
            self.table.remove(name);
        }
    }
}

fn from_command_line(text: &str, map: &mut SourceMap) -> Option<Macro> {
    let source = Source::new("<command line>", text);
    let tokens = Token::all_of(source.text(), map.add_source(source.clone()));
    let (name, rest) = tokens.split_first()?;
    Macro::parse(name, rest).ok()
}
