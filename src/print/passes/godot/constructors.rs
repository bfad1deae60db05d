//! Gives each constructor the arguments that Godot takes: whole columns for a matrix, and components
//! of its own type for a vector. Spare components have been dropped before.

use crate::frontend::fold::to_number;
use crate::frontend::tree::{ExprId, ExprKind, Tree};
use crate::frontend::types::{Scalar, Type};
use crate::print::rewrite::{Site, hoist, walk};

pub(super) fn run(tree: &mut Tree) {
    let is_wanted = |tree: &Tree, id: ExprId| match (&tree[id].kind, tree[id].ty) {
        (ExprKind::Construct(arguments), ty @ Type::Matrix(_, rows)) => {
            arguments.iter().any(|&it| ![ty, Type::vec(rows)].contains(&tree[it].ty))
        }
        _ => false,
    };
    hoist(tree, is_wanted, by_columns);
    for id in walk::expressions(tree) {
        if let (ExprKind::Construct(arguments), Type::Vector(scalar, size)) =
            (&tree[id].kind, tree[id].ty)
            && tree[arguments[0]].ty.components() != size
        {
            arguments.clone().into_iter().for_each(|argument| convert(tree, argument, scalar));
        }
    }
}

/// Makes `id` a scalar or a vector of `scalar`.
pub(super) fn convert(tree: &mut Tree, id: ExprId, scalar: Scalar) {
    let (Some(own), ty) =
        (tree[id].ty.scalar().filter(|&own| own != scalar), tree[id].ty.of(scalar))
    else {
        return;
    };
    match tree.value(id) {
        Some(&[bits]) if tree.is_plain(id) && tree.root(id).is_none() && scalar != Scalar::Bool => {
            let number = tree.number(ty, to_number(own, bits));
            tree[id] = tree[number].clone();
        }
        _ => tree.wrap(id, |tree, value| tree.construct(ty, vec![value])),
    }
}

fn by_columns(site: &mut Site) {
    let (id, arguments) = (site.id, walk::operands(&site.tree[site.id].kind));
    let Type::Matrix(_, rows) = site.tree[id].ty else { return };
    let (mut columns, mut parts, mut filled) = (Vec::new(), Vec::new(), 0);
    for argument in arguments {
        let size = site.tree[argument].ty.components();
        if filled + size > rows && !site.simplify(&[argument]) {
            return;
        }
        let (tree, mut taken) = (&mut *site.tree, 0);
        while taken < size {
            let picks: Vec<_> = (taken..size).take((rows - filled).into()).collect();
            (taken, filled) = (taken + picks.len() as u8, filled + picks.len() as u8);
            parts.push(match picks.len() == usize::from(size) {
                true => argument,
                false => {
                    let whole = tree.copy(argument);
                    tree.swizzle(whole, &picks)
                }
            });
            if filled == rows {
                filled = 0;
                columns.push(match std::mem::take(&mut parts) {
                    only if tree[only[0]].ty == Type::vec(rows) => only[0],
                    parts => tree.construct(Type::vec(rows), parts),
                });
            }
        }
    }
    site.tree[id].kind = ExprKind::Construct(columns);
}
