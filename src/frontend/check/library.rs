//! Library functions, checked for the types that a shader calls them with.

use std::sync::{Arc, LazyLock, OnceLock};

use glsl_lang::ast;

use super::scope::{Entry, Scopes};
use super::{Checked, Checker, Stop};
use crate::frontend::builtins::LIBRARY;
use crate::frontend::parse::{Item, Parser};
use crate::frontend::report::Report;
use crate::frontend::source_map::{Span, Token};
use crate::frontend::tree::{self, FunctionId, ItemKind, StandIn};
use crate::frontend::types::{Scalar, Type};

/// One of the library's paragraphs, and its tree once it has been asked for.
type Paragraph = (&'static str, OnceLock<Option<Arc<Item>>>);

static DEFINITIONS: LazyLock<Vec<Paragraph>> =
    LazyLock::new(|| LIBRARY.split("\n\n").map(|text| (text, OnceLock::new())).collect());

/// The text and the syntax tree of a function.
fn definition(name: &str) -> Option<(&'static str, &'static ast::FunctionDefinition)> {
    let heading = format!(" {name}(");
    let defines = |line: &str| !line.starts_with([' ', '/']) && line.contains(&heading);
    let (text, parsed) = DEFINITIONS.iter().find(|(text, _)| text.lines().any(defines))?;
    let parse =
        || Parser::new(&Token::all_of(text, 0), None, false).next(&mut Report::default())?.ok();
    match &parsed.get_or_init(parse).as_ref()?.declarations().first()?.content {
        ast::ExternalDeclarationData::FunctionDefinition(definition) => Some((text, definition)),
        _ => None,
    }
}

impl Checker<'_> {
    /// The library's function `name`, with `generic` for its `T` and `first` for its `S`.
    pub(super) fn library_function(
        &mut self,
        name: &'static str,
        title: &'static str,
        generic: Type,
        first: Type,
    ) -> Checked<FunctionId> {
        if let Some(&id) = self.instances.get(&(name, generic, first)) {
            return Ok(id);
        }
        let (text, node) = definition(name).ok_or(Stop::Reported)?;
        // The author's names must not hide the built-in functions that the library calls.
        let authors = std::mem::take(&mut self.scopes);
        self.scopes = aliases(generic, first);
        let checked = self.signature(&node.prototype).and_then(|mut function| {
            if !matches!(first, Type::Sampler(..)) {
                function.name = format!("{title}_{}", self.name_of(generic)).into();
            }
            function.stand_in = Some(StandIn { builtin: title, text });
            self.tree.functions.push(function);
            self.function_body(FunctionId(self.tree.functions.len() as u32 - 1), &node.statement)
        });
        self.scopes = authors;
        let id = checked?;
        self.instances.insert((name, generic, first), id);
        self.tree.items.push(tree::Item { kind: ItemKind::Function(id), span: Span::NONE });
        Ok(id)
    }
}

fn aliases(generic: Type, first: Type) -> Scopes {
    let mut scopes = Scopes::default();
    let (boolean, unsigned) = (generic.of(Scalar::Bool), generic.of(Scalar::Uint));
    for (name, ty) in [("T", generic), ("TB", boolean), ("TU", unsigned), ("S", first)] {
        scopes.bind(&name.into(), Entry::Type(ty), Span::NONE);
    }
    scopes
}
