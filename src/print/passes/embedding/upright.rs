//! Turns over the lookups in a picture whose rows run the other way in the host.
//!
//! So the host's own texture, imported as any other, shows the right way up.

use crate::frontend::builtins::Lowering;
use crate::frontend::tree::{
    BinaryOp, Direction, ExprId, ExprKind, FunctionId, Statement, Tree, VariableId,
};
use crate::frontend::types::{Scalar, Type};
use crate::print::rewrite::{Site, hoist};

const IVEC2: Type = Type::Vector(Scalar::Int, 2);

/// No lookup may be projective any more.
pub(in crate::print) fn run(tree: &mut Tree, is_turned: impl Fn(VariableId) -> bool) {
    let is_wanted = |tree: &Tree, id: ExprId| match &tree[id].kind {
        ExprKind::Builtin(builtin, arguments) => {
            matches!(builtin.lowering, Lowering::Sample(_) | Lowering::Load)
                && tree.root(arguments[0]).is_some_and(&is_turned)
        }
        _ => false,
    };
    let mut helper = None;
    hoist(tree, is_wanted, |site| turn(site, &mut helper));
}

fn turn(site: &mut Site, helper: &mut Option<FunctionId>) {
    let ExprKind::Builtin(builtin, arguments) = site.tree[site.id].kind.clone() else { return };
    let Lowering::Sample(lookup) = builtin.lowering else { return turn_texel(site, &arguments) };
    let tree = &mut *site.tree;
    let helper = *helper.get_or_insert_with(|| {
        let parameters = [("uv", Type::vec(2), Direction::In)];
        tree.function("turned_over", &parameters, Type::vec(2), |tree, given| {
            let (one, [u, v]) =
                (tree.number(Type::FLOAT, 1), [0, 1].map(|at| tree.part_of(given[0], at)));
            let parts = vec![u, tree.binary(BinaryOp::Subtract, one, v)];
            vec![Statement::Return(Some(tree.construct(Type::vec(2), parts)))]
        })
    });
    tree.wrap(arguments[1], |tree, uv| tree.call(helper, vec![uv]));
    if let Some(offset) = lookup.offset_position().map(|position| arguments[position])
        && let Some(&[x, y]) = tree.value(offset)
    {
        let turned = tree.literal(IVEC2, [x, y.wrapping_neg()]);
        tree.replace(offset, turned);
    }
}

fn turn_texel(site: &mut Site, arguments: &[ExprId]) {
    site.simplify(&arguments[1..]);
    let tree = &mut *site.tree;
    let asked = vec![tree.copy(arguments[0]), tree.copy(arguments[2])];
    let size = tree.builtin("textureSize", IVEC2, asked);
    tree.wrap(arguments[1], |tree, at| {
        let (again, height, one) = (tree.copy(at), tree.part(size, 1), tree.number(Type::INT, 1));
        let (last, y) = (tree.binary(BinaryOp::Subtract, height, one), tree.part(again, 1));
        let parts = vec![tree.part(at, 0), tree.binary(BinaryOp::Subtract, last, y)];
        tree.construct(IVEC2, parts)
    });
}
