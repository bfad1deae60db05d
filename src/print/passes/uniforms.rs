//! Unpacks the uniforms that the block does not hold as the shader declares them.
//!
//! A struct is a member for each of its fields, and `iChannelTime` is a vector, which serves as long
//! as it is only indexed. Such a uniform becomes a global that the entry point fills.

use rustc_hash::FxHashSet;

use crate::frontend::inputs::FrameInput;
use crate::frontend::source_map::Span;
use crate::frontend::tree::{
    Block, Constant, Expr, ExprId, ExprKind, FunctionId, Item, ItemKind, Storage, Tree, Variable,
    VariableId,
};
use crate::frontend::types::Type;
use crate::lower::part_name;
use crate::print::rewrite::walk;

const TIMES: Storage = Storage::Frame(FrameInput::ChannelTime);

pub(super) fn run(tree: &mut Tree, start: FunctionId) {
    let is_packed = |it: &Expr| {
        matches!(it.kind, ExprKind::Variable(id)
            if tree[id].storage == TIMES || matches!(tree[id].storage, Storage::Uniform(_)))
    };
    let expressions = walk::expressions_if(tree, is_packed);
    let is_base = |&id: &ExprId| match tree[id].kind {
        ExprKind::Index(base, _) => Some(base),
        _ => None,
    };
    let indexed: FxHashSet<_> = expressions.iter().filter_map(is_base).collect();
    let mut block = Block::new();
    for id in expressions {
        let ExprKind::Variable(variable) = tree[id].kind else { continue };
        let Variable { storage, ty, .. } = tree[variable];
        if storage == TIMES && !indexed.contains(&id) {
            unpack_times(tree, variable, &mut block);
        } else if matches!(storage, Storage::Uniform(_)) && is_split(tree, ty) {
            let default = tree[variable].initialiser.take().and_then(|value| tree[value].value);
            tree[variable].storage = Storage::Global;
            let (name, whole) = (tree[variable].name.clone(), tree.mention(variable));
            unpack(tree, whole, &Source { name: name.into(), storage, default }, &mut block);
        }
    }
    tree.prepend(start, block);
}

fn is_split(tree: &Tree, ty: Type) -> bool {
    matches!(tree.types.innermost(ty), Type::Struct(_))
        || ty.is_aggregate() && tree.types.holds_sampler(ty)
}

fn unpack_times(tree: &mut Tree, times: VariableId, block: &mut Block) {
    let member = tree.variable(tree[times].name.clone(), tree[times].ty, TIMES);
    (tree[times].name, tree[times].storage) = ("channelTimes".into(), Storage::Global);
    tree.items.insert(0, Item { kind: ItemKind::Variable(times), span: Span::NONE });
    for position in 0..4 {
        let (target, value) = (tree.part_of(times, position), tree.part_of(member, position));
        block.push(tree.assign(target, value));
    }
}

/// A uniform, or a part of one.
struct Source {
    name: String,
    storage: Storage,
    default: Option<Constant>,
}

fn unpack(tree: &mut Tree, place: ExprId, source: &Source, block: &mut Block) {
    let ty = tree[place].ty;
    if is_split(tree, ty) {
        let mut default = source.default;
        for (position, part) in tree.types.parts(ty).collect::<Vec<_>>().into_iter().enumerate() {
            let (name, whole) =
                (part_name(&tree.types, &source.name, ty, position), tree.copy(place));
            let place = tree.part(whole, position as u32);
            unpack(tree, place, &Source { name, default, ..*source }, block);
            default = default.map(|Constant(start)| Constant(start + tree.types.size(part)));
        }
    } else if !matches!(ty, Type::Sampler(..)) {
        let member = tree.variable(source.name.as_str(), ty, source.storage);
        if source.default.is_some() {
            let default = tree.add(ExprKind::Literal(None), ty);
            (tree[default].value, tree[member].initialiser) = (source.default, Some(default));
        }
        let value = tree.mention(member);
        block.push(tree.assign(place, value));
    }
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn only_a_struct_is_unpacked() {
        let items = "struct S { float a; mat2 m; }; uniform S s; uniform bool on;";
        let body = "c = vec4(s.a, s.m[0], on);";
        printed(Hlsl, items, body)
            .has("s.a = s_a; s.m = s_m;")
            .has("row_major float2x2 s_m : packoffset(c12); bool on : packoffset(c14);");
    }
}
