//! Compares structs, arrays and matrices with a function, where `==` does not take them.

use rustc_hash::FxHashMap;

use crate::frontend::tree::{
    BinaryOp, Block, Direction, ExprId, ExprKind, FunctionId, Statement, Tree, VariableId,
};
use crate::frontend::types::Type;
use crate::print::rewrite::walk;

pub(super) fn run(tree: &mut Tree) {
    let mut comparers = Comparers::default();
    walk::each_item(tree, |tree, item| {
        for id in walk::in_item(tree, item) {
            if let ExprKind::Binary(operator @ (BinaryOp::Equal | BinaryOp::NotEqual), a, b) =
                tree[id].kind
                && !matches!(tree[a].ty, Type::Vector(..))
            {
                let equal = comparers.equal(tree, a, b);
                let new = if operator == BinaryOp::Equal { equal } else { tree.not(equal) };
                tree.replace(id, new);
            }
        }
    });
}

#[derive(Default)]
struct Comparers(FxHashMap<Type, FunctionId>);

impl Comparers {
    fn equal(&mut self, tree: &mut Tree, a: ExprId, b: ExprId) -> ExprId {
        let ty = tree[a].ty;
        if let Type::Vector(..) = ty {
            return tree.binary(BinaryOp::Equal, a, b);
        }
        let function = self.0.get(&ty).copied().unwrap_or_else(|| {
            let name = format!("equal_{}", tree.types.name(ty));
            let parameters = [("a", ty, Direction::In), ("b", ty, Direction::In)];
            tree.function(name, &parameters, Type::BOOL, |tree, sides| self.body(tree, ty, sides))
        });
        self.0.insert(ty, function);
        tree.call(function, vec![a, b])
    }

    fn body(&mut self, tree: &mut Tree, ty: Type, sides: &[VariableId]) -> Block {
        let mut body = Block::new();
        let same = tree.flag("same", &mut body);
        tree[same].initialiser = Some(tree.number(Type::BOOL, 1));
        let mut compare = |tree: &mut Tree, [a, b]: [ExprId; 2]| {
            let (so_far, equal) = (tree.mention(same), self.equal(tree, a, b));
            let both = tree.binary(BinaryOp::And, so_far, equal);
            tree.set(same, both)
        };
        if let (Type::Array(_), Some((_, length))) = (ty, tree.types.elements(ty)) {
            body.push(tree.count_up(length, |tree, counter| {
                let elements = [0, 1].map(|side| tree.element_of(sides[side], counter));
                vec![compare(tree, elements)]
            }));
        } else {
            for position in 0..tree.types.parts(ty).count() as u32 {
                let parts = [0, 1].map(|side| tree.part_of(sides[side], position));
                body.push(compare(tree, parts));
            }
        }
        body.push(Statement::Return(Some(tree.mention(same))));
        body
    }
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn structs_are_compared_by_a_function() {
        let items = "struct S { vec2 v; };";
        let body = "S a = S(p), b = a; c = vec4(a != b, p == p.yx, 0, 1);";
        printed(Hlsl, items, body)
            .has("same && all(a.v == b.v)")
            .has("float4(!equal_S(a, b), all(p == p.yx)");
    }
}
