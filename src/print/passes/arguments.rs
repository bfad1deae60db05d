//! Copies an `out` or `inout` argument in and out, where a reference would act otherwise.
//!
//! Both languages promise copies, but compilers pass references, and copy back in any order. That
//! shows when two arguments overlap, when the callee also uses the global that it is given, or when
//! it changes an index. A place that the language cannot store to directly is copied as well.

use super::stores;
use crate::frontend::tree::{Block, Direction, ExprId, ExprKind, Statement, Storage, Tree};
use crate::frontend::types::Type;
use crate::print::Language;
use crate::print::rewrite::{Site, Use, hoist, walk};

pub(super) fn run(tree: &mut Tree, language: Language) {
    hoist(tree, |tree, id| !written(tree, id).is_empty(), |site| copy(site, language));
}

/// The position and the place of each argument that a call assigns to.
fn written(tree: &Tree, id: ExprId) -> Vec<(usize, ExprId)> {
    let ExprKind::Call(function, arguments) = &tree[id].kind else { return Vec::new() };
    let all = arguments.iter().copied().enumerate();
    all.filter(|&(position, _)| tree.is_written(*function, position)).collect()
}

fn copy(site: &mut Site, language: Language) {
    let (tree, id) = (&mut *site.tree, site.id);
    let ExprKind::Call(function, _) = tree[id].kind else { return };
    let (callee, call) = (site.functions.of_function(function), site.functions.of_node(tree, id));
    let all = written(tree, id);
    let needs_copy = |&(_, place): &(usize, ExprId)| {
        let moves = |index| site.functions.of_tree(tree, index).conflicts_with(&call);
        tree.root(place).is_some_and(|root| callee.touches(tree, root))
            || all.iter().any(|&(_, other)| other != place && may_overlap(tree, place, other))
            || stores::variable_indices(tree, place).into_iter().any(moves)
            || stores::is_indirect(tree, place, language)
    };
    let copied: Vec<_> = all.iter().copied().filter(needs_copy).collect();
    if copied.is_empty() {
        return;
    }

    let mut afterwards = Block::new();
    for (position, argument) in copied {
        for index in stores::variable_indices(tree, argument) {
            tree.spill(index, "index", site.before);
        }
        let place = tree.detach(argument);
        let parameter = &tree[tree[function].parameters[position]];
        let (name, is_read) =
            (parameter.name.clone(), parameter.storage != Storage::Parameter(Direction::Out));
        let copy = tree.variable(name, tree[place].ty, Storage::Local);
        (tree[copy].initialiser, tree[copy].writes) = (is_read.then(|| tree.copy(place)), 1);
        site.before.push(Statement::Declare(copy));
        let [given, result] = [(); 2].map(|()| tree.mention(copy));
        tree.replace(argument, given);
        afterwards.push(tree.assign(place, result));
    }
    if site.usage == Use::Effect || tree[id].ty == Type::Void {
        site.before.push(Statement::Expression(tree.detach(id)));
        site.finish(|tree| tree.zero(Type::Void));
    } else {
        tree.spill(id, "result", site.before);
    }
    site.before.append(&mut afterwards);
}

/// False for two places that are sure to share no component.
fn may_overlap(tree: &Tree, a: ExprId, b: ExprId) -> bool {
    let differ = |(a, b): (ExprId, ExprId)| match (&tree[a].kind, &tree[b].kind) {
        (ExprKind::Variable(a), ExprKind::Variable(b)) => a != b,
        (ExprKind::Field(_, a), ExprKind::Field(_, b)) => a != b,
        (&ExprKind::Index(_, a), &ExprKind::Index(_, b)) => {
            tree.value(a).zip(tree.value(b)).is_some_and(|(a, b)| a != b)
        }
        (ExprKind::Swizzle(_, first), ExprKind::Swizzle(_, second)) => {
            let second = &second[..tree[b].ty.components().into()];
            first[..tree[a].ty.components().into()].iter().all(|pick| !second.contains(pick))
        }
        _ => false,
    };
    !walk::path(tree, a).into_iter().zip(walk::path(tree, b)).any(differ)
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn only_an_argument_that_could_tell_is_copied() {
        let items = "float g; void f(inout float a, out float b) { a += g; b = 1.; }";
        let body = "f(p.x, p.y); f(g, p.y); c = vec4(p, g, 1);";
        printed(GlslEs, items, body).has("f(p.x, p.y); float a = g; f(a, p.y); g = a;");
    }
}
