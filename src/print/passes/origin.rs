//! Gives `fragCoord`, `gl_FragCoord` and `dFdy` WebGL's meaning, whatever the tile and the origin.

use super::Setting;
use crate::frontend::builtins::Lowering;
use crate::frontend::inputs::FrameInput;
use crate::frontend::tree::{
    BinaryOp, Block, ExprId, ExprKind, FunctionId, Statement, Storage, Tree, VariableId,
};
use crate::frontend::types::Type;
use crate::lower::{Extent, Origin};
use crate::print::Language;
use crate::print::rewrite::walk;

/// The name of the pixel's position as the device gives it.
pub(in crate::print) const POSITION: &str = "gl_FragCoord";

pub(super) fn run(tree: &mut Tree, start: FunctionId, setting: &Setting) {
    let Setting { origin, language, extent, .. } = *setting;
    if origin == Origin::TopLeft {
        for id in walk::expressions(tree) {
            if matches!(tree[id].kind, ExprKind::Builtin(builtin, _)
                if builtin.lowering == Lowering::Derivative(naga::DerivativeAxis::Y))
            {
                tree.wrap(id, Tree::negate);
            }
        }
    }
    let parameter = tree[start].parameters.pop();
    let builtin = walk::globals(tree).into_iter().find(|&id| tree[id].name == POSITION);
    if parameter.is_none() && builtin.is_none() {
        return;
    }

    let mut block = Block::new();
    let position = tree.variable(POSITION, Type::vec(4), Storage::Input { is_flat: false });
    let place =
        parameter.unwrap_or_else(|| tree.variable("fragCoord", Type::vec(2), Storage::Local));
    let mut value = picked(tree, position, &[0, 1]);
    if extent == Extent::Whole {
        let offset = input(tree, FrameInput::TileOffset);
        value = tree.binary(BinaryOp::Add, value, offset);
    }
    (tree[place].storage, tree[place].initialiser) = (Storage::Local, Some(value));
    block.push(Statement::Declare(place));
    if origin == Origin::TopLeft {
        let resolution = input(tree, FrameInput::Resolution);
        let (height, [y, old]) =
            (tree.part(resolution, 1), [(); 2].map(|()| tree.part_of(place, 1)));
        let flipped = tree.binary(BinaryOp::Subtract, height, old);
        block.push(tree.assign(y, flipped));
    }
    if let Some(builtin) = builtin {
        (tree[builtin].name, tree[builtin].storage) = ("fragPosition".into(), Storage::Global);
        let mut w = tree.part_of(position, 3);
        // Direct3D gives w itself, where OpenGL gives its reciprocal.
        if language == Language::Hlsl {
            let one = tree.number(Type::FLOAT, 1);
            w = tree.binary(BinaryOp::Divide, one, w);
        }
        let parts = vec![tree.mention(place), tree.part_of(position, 2), w];
        let value = tree.construct(Type::vec(4), parts);
        block.push(tree.set(builtin, value));
    }
    tree.prepend(start, block);
}

fn picked(tree: &mut Tree, variable: VariableId, picks: &[u8]) -> ExprId {
    let whole = tree.mention(variable);
    tree.swizzle(whole, picks)
}

/// A member of the uniform block, which the dialect may not have declared.
fn input(tree: &mut Tree, input: FrameInput) -> ExprId {
    let ty = input.ty(&mut tree.types);
    let variable = tree.variable(input.name(), ty, Storage::Frame(input));
    tree.mention(variable)
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn the_top_left_turns_y_over() {
        let body = "c = vec4(dFdy(p.y));";
        printed_for(crate::Origin::TopLeft, GlslEs, "", body)
            .has("fragCoord.y = iResolution.y - fragCoord.y;")
            .has("-dFdy(p.y)");
        printed(GlslEs, "", body).lacks("-");
    }
}
