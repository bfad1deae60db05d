//! Gives a macro that stands for one number its name back, as a constant where it was defined.
//!
//! A constant is safer than the macro, which could also replace a word that a pass has added.

use rustc_hash::FxHashMap;

use crate::frontend::source_map::Span;
use crate::frontend::tree::{ExprKind, Item, ItemKind, Storage, Tree};
use crate::order::Order;
use crate::print::remarks::Remarks;
use crate::print::rewrite::walk;

pub(super) fn run(tree: &mut Tree, remarks: &Remarks) {
    let (mut constants, mut defined) = (FxHashMap::default(), Vec::new());
    for id in walk::expressions_if(tree, |it| matches!(it.kind, ExprKind::Literal(Some(_)))) {
        let (ExprKind::Literal(Some(name)), Some(bits)) = (&tree[id].kind, tree.value(id)) else {
            continue;
        };
        let (name, ty, span) = (name.clone(), tree[id].ty, tree[id].span);
        let constant = *constants.entry((name.clone(), ty, bits[0])).or_insert_with(|| {
            let (constant, value) = (tree.variable(name, ty, Storage::Global), tree.detach(id));
            tree.fold(value);
            let variable = &mut tree[constant];
            (variable.span, variable.initialiser, variable.is_const) = (span, Some(value), true);
            defined.push((remarks.definition(span), constant));
            constant
        });
        let mention = tree.mention(constant);
        tree.replace(id, mention);
    }

    // Each goes before the first item that ends after its `#define`. One from outside goes first.
    defined.order();
    let mut defined = defined.into_iter().peekable();
    for item in std::mem::take(&mut tree.items) {
        let precedes = |token| !item.span.is_supplied() && token < item.span.end;
        while let Some((_, constant)) =
            defined.next_if(|(at, _)| precedes(at.map_or(0, |at| at.token)))
        {
            tree.items.push(Item { kind: ItemKind::Macro(constant), span: Span::NONE });
        }
        tree.items.push(item);
    }
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn a_number_keeps_its_name_place_and_comments() {
        let items = "float a = 1.;\n// Steps.\n#define N 3 // few\n#define UNUSED 4 // gone";
        let body = "float b[N]; c = vec4(a, b[2], N, 1);";
        printed(GlslEs, items, body)
            .has("float a = 1.; // Steps. const int N = 3; // few void")
            .has("float b[N]")
            .lacks("gone");
    }
}
