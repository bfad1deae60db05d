//! Spells out, component by component, the constructors and functions that HLSL and Godot lack.
//!
//! An HLSL constructor takes exactly its components. It makes no diagonal, does not resize a matrix
//! and drops nothing from its last argument. There is no `outerProduct`, and no way to choose by a
//! vector of `bool` that both FXC and HLSL 2021 have.

use crate::frontend::builtins::Lowering;
use crate::frontend::tree::{BinaryOp, ExprId, ExprKind, Tree, Weight};
use crate::frontend::types::Type;
use crate::print::rewrite::{Site, hoist, walk};

/// Gives the arguments for a constructor of `ty`, from operands that may be written many times.
type Spelling = fn(&mut Tree, ty: Type, operands: &[ExprId]) -> Vec<ExprId>;

pub(super) fn run(tree: &mut Tree) {
    hoist(tree, |tree, id| spelling(tree, id).is_some(), spell_out);
    for id in walk::expressions(tree) {
        drop_spare(tree, id);
    }
}

fn spelling(tree: &Tree, id: ExprId) -> Option<Spelling> {
    let is_matrix = |id: ExprId| matches!(tree[id].ty, Type::Matrix(..));
    match (&tree[id].kind, tree[id].ty) {
        (ExprKind::Builtin(builtin, _), _) if builtin.lowering == Lowering::Select => Some(select),
        (ExprKind::Builtin(builtin, _), _) if builtin.lowering == Lowering::OuterProduct => {
            Some(outer_product)
        }
        (ExprKind::Construct(arguments), ty @ Type::Matrix(..)) => match arguments[..] {
            [only] if tree[only].ty.is_scalar() => Some(diagonal),
            [only] if is_matrix(only) && tree[only].ty != ty => Some(resize),
            _ => None,
        },
        (ExprKind::Construct(arguments), Type::Vector(..)) => {
            arguments.iter().any(|&argument| is_matrix(argument)).then_some(columns as Spelling)
        }
        _ => None,
    }
}

fn spell_out(site: &mut Site) {
    let (id, ty) = (site.id, site.tree[site.id].ty);
    let operands = walk::operands(&site.tree[id].kind);
    // A scalar names each operand once, though it may skip one.
    let is_once = ty.is_scalar() && site.tree[id].weight != Weight::Effectful;
    if let Some(spell) = spelling(site.tree, id)
        && (is_once || site.simplify(&operands))
    {
        let arguments = spell(site.tree, ty, &operands);
        let new = match arguments[..] {
            [only] if site.tree[only].ty == ty => only,
            _ => site.tree.construct(ty, arguments),
        };
        site.tree.replace(id, new);
    }
}

fn part(tree: &mut Tree, whole: ExprId, position: u8) -> ExprId {
    let whole = tree.copy(whole);
    tree.part(whole, position.into())
}

/// The column and the row of each entry of a matrix.
fn entries(ty: Type) -> impl Iterator<Item = (u8, u8)> {
    let rows = if let Type::Matrix(_, rows) = ty { rows } else { 1 };
    (0..ty.components()).map(move |index| (index / rows, index % rows))
}

fn select(tree: &mut Tree, ty: Type, operands: &[ExprId]) -> Vec<ExprId> {
    let choose = |position| {
        let [no, yes, condition] = [0, 1, 2].map(|which| part(tree, operands[which], position));
        tree.add(ExprKind::Conditional(vec![(condition, yes)], no), Type::FLOAT)
    };
    (0..ty.components()).map(choose).collect()
}

fn outer_product(tree: &mut Tree, _: Type, operands: &[ExprId]) -> Vec<ExprId> {
    let count = tree[operands[1]].ty.components();
    let column = |position| {
        let (column, factor) = (tree.copy(operands[0]), part(tree, operands[1], position));
        tree.binary(BinaryOp::Multiply, column, factor)
    };
    (0..count).map(column).collect()
}

fn diagonal(tree: &mut Tree, ty: Type, operands: &[ExprId]) -> Vec<ExprId> {
    let entry = |(column, row)| match column == row {
        true => tree.copy(operands[0]),
        false => tree.zero(Type::FLOAT),
    };
    entries(ty).map(entry).collect()
}

fn resize(tree: &mut Tree, ty: Type, operands: &[ExprId]) -> Vec<ExprId> {
    let given: Vec<_> = entries(tree[operands[0]].ty).collect();
    let entry = |(column, row)| match given.contains(&(column, row)) {
        true => {
            let column = part(tree, operands[0], column);
            tree.part(column, row.into())
        }
        false => tree.number(Type::FLOAT, u8::from(column == row)),
    };
    entries(ty).map(entry).collect()
}

/// The arguments of a vector, with columns in place of each matrix.
fn columns(tree: &mut Tree, ty: Type, operands: &[ExprId]) -> Vec<ExprId> {
    let (mut arguments, mut given) = (Vec::new(), 0);
    for &operand in operands {
        match tree[operand].ty {
            Type::Matrix(count, _) => {
                arguments.extend((0..count).map(|at| part(tree, operand, at)))
            }
            _ => arguments.push(operand),
        }
    }
    arguments.retain(|&argument| {
        let is_needed = given < ty.components();
        given += tree[argument].ty.components();
        is_needed
    });
    arguments
}

/// Cuts a constructor's last argument down to the components that it uses.
fn drop_spare(tree: &mut Tree, id: ExprId) {
    let (ExprKind::Construct(arguments), wanted @ 1..) = (&tree[id].kind, tree[id].ty.components())
    else {
        return;
    };
    let given: u8 = arguments.iter().map(|&argument| tree[argument].ty.components()).sum();
    if let Some(&last) = arguments.last().filter(|_| given > wanted) {
        let used = usize::from(tree[last].ty.components() + wanted - given);
        tree.wrap(last, |tree, whole| tree.swizzle(whole, &[0, 1, 2, 3][..used]));
    }
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn constructors_get_exactly_their_components() {
        let body = "mat2 m = mat2(p.x); c = vec4(m) + vec4(p.y, p.xyxy);";
        printed(Hlsl, "", body)
            .has("float2x2(p.x, 0.0, 0.0, p.x)")
            .has("float4(m[0], m[1]) + float4(p.y, p.xyx)");
    }
}
