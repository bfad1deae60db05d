//! Gives a constant back the formula that it has in the source.
//!
//! naga's constants hold only values, so lowering adds a function that returns `CONSTANT + formula`.

use rustc_hash::FxHashMap;

use super::print::Printer;
use super::symbols::Symbol;
use super::tree::{Item, Node, StatementKind};
use super::{File, names, rewrite};
use crate::lower::DEFINITION;

pub(super) fn is_one(file: &File, item: &Item) -> bool {
    item.name.is_some_and(|name| names::stem(file.symbols.text(name)) == DEFINITION)
}

/// Takes those functions out of `items`, and gives the text of each constant's formula.
pub(super) fn take<'t>(
    file: &mut File<'t>,
    items: &mut Vec<Item<'t>>,
) -> FxHashMap<Symbol, String> {
    let definitions: Vec<_> = items.extract_if(.., |item| is_one(file, item)).collect();
    let mut formulas = FxHashMap::default();
    for mut function in definitions.into_iter().filter_map(|item| item.function) {
        let words = names::enter(file, &function);
        rewrite(file, &mut function);
        if let [only] = &function.body[..]
            && let StatementKind::Return(Some(sum)) = only.kind
            && let (Node::Binary("+"), &[constant, formula]) = function.nodes.get(sum)
            && let Some(constant) = function.nodes.name(constant)
        {
            Printer::new(file, &function, formulas.entry(constant).or_default())
                .expression(formula);
        }
        names::leave(file, words);
    }
    formulas
}
