//! Gives HLSL a way to construct structs and arrays.
//!
//! It has only lists in braces, and only as initialisers. Anywhere else a struct is made by a
//! function, and an array is given a variable.

use rustc_hash::FxHashMap;

use crate::frontend::tree::{Block, Direction, ExprId, ExprKind, FunctionId, Statement, Tree};
use crate::frontend::types::{StructId, Type};
use crate::print::rewrite::{Use, hoist, walk};

pub(super) fn run(tree: &mut Tree) {
    let is_list = |tree: &Tree, id: ExprId| match (&tree[id].kind, tree[id].ty) {
        // That is a cast of 0.
        (ExprKind::Literal(_), Type::Struct(_)) if tree.is_zero(id) => false,
        (ExprKind::Construct(_) | ExprKind::Literal(_), ty) => ty.is_aggregate(),
        _ => false,
    };
    let mut makers = FxHashMap::default();
    hoist(tree, is_list, |site| {
        let (tree, id) = (&mut *site.tree, site.id);
        match (&tree[id].kind, tree[id].ty) {
            _ if site.usage == Use::Initialiser => {}
            (ExprKind::Construct(fields), ty @ Type::Struct(structure))
                if !tree.types.holds_sampler(ty) =>
            {
                let fields = fields.clone();
                let maker = *makers.entry(structure).or_insert_with(|| maker(tree, structure));
                let call = tree.call(maker, fields);
                tree.replace(id, call);
            }
            _ => {
                let is_call = |&part: &ExprId| matches!(tree[part].kind, ExprKind::Call(..));
                // Its structs have just become calls, which no constant can hold.
                if walk::operands(&tree[id].kind).iter().any(is_call) {
                    tree[id].value = None;
                }
                tree.spill(id, "list", site.before);
            }
        }
    });
}

fn maker(tree: &mut Tree, id: StructId) -> FunctionId {
    let (ty, structure) = (Type::Struct(id), tree.types.structure(id).clone());
    let parameters: Vec<_> = structure
        .fields
        .iter()
        .map(|field| (field.name.as_str(), field.ty, Direction::In))
        .collect();
    tree.function(format!("make_{}", structure.name), &parameters, ty, |tree, parameters| {
        let fields = parameters.iter().map(|&parameter| tree.mention(parameter)).collect();
        let (value, mut body) = (tree.construct(ty, fields), Block::new());
        let made = tree.local("made", value, &mut body);
        body.push(Statement::Return(Some(tree.mention(made))));
        body
    })
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn braces_stand_only_in_initialisers() {
        let items = "struct S { float x; }; const S ONE = S(1.);";
        let body = "S s = ONE; s = S(p.x); c = vec4(s.x, float[](1., 2.)[iFrame & 1], 0, 1);";
        printed(Hlsl, items, body)
            .has("static const S ONE = {1.};")
            .has("s = make_S(p.x);")
            .has("static const float list[2] = {1., 2.};");
    }
}
