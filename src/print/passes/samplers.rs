//! Gives each sampler inside a struct or an array a variable of its own.
//!
//! A host binds each sampler by itself, and in HLSL one is two objects. What is left in the struct
//! is printed as an unused `int`.

use rustc_hash::FxHashMap;

use crate::frontend::source_map::Span;
use crate::frontend::tree::{ExprId, ExprKind, Item, ItemKind, Storage, Tree, VariableId};
use crate::frontend::types::{Type, Types};
use crate::lower::part_name;
use crate::print::rewrite::walk;

/// The variable for each sampler, by the variable that holds it and its offset there.
type Samplers = FxHashMap<(VariableId, u32), VariableId>;

pub(super) fn run(tree: &mut Tree) {
    let mut samplers = Samplers::default();
    walk::each_item(tree, |tree, item| match item {
        ItemKind::Variable(id) => split_global(tree, id, &mut samplers),
        ItemKind::Function(id) => {
            for parameter in tree[id].parameters.clone() {
                let added = split(tree, parameter, &mut samplers);
                tree[id].parameters.extend(added);
            }
        }
        _ => {}
    });
    if samplers.is_empty() {
        return;
    }
    for id in walk::expressions(tree) {
        if let Type::Sampler(..) = tree[id].ty {
            if let Some(&own) = locate(tree, id).and_then(|place| samplers.get(&place)) {
                let own = tree.mention(own);
                tree.replace(id, own);
            }
        } else if let ExprKind::Call(function, mut arguments) = tree[id].kind.clone() {
            for argument in arguments.clone() {
                let Some((root, start)) = locate(tree, argument) else { continue };
                for (offset, ..) in inside(&tree.types, tree[argument].ty, "") {
                    let own = samplers.get(&(root, start + offset));
                    arguments.extend(own.map(|&own| tree.mention(own)));
                }
            }
            tree[id].kind = ExprKind::Call(function, arguments);
        }
    }
}

fn split_global(tree: &mut Tree, id: VariableId, samplers: &mut Samplers) {
    if let Storage::Uniform(_) = tree[id].storage {
        for own in split(tree, id, samplers) {
            tree.items.push(Item { kind: ItemKind::Variable(own), span: Span::NONE });
        }
    } else if let Type::Struct(structure) = tree[id].ty
        && tree.types.holds_sampler(tree[id].ty)
        && let Some(value) = tree[id].initialiser
    {
        // `iCh0` is made from `iChannel0`.
        for (position, part) in walk::operands(&tree[value].kind).into_iter().enumerate() {
            if let (ty @ Type::Sampler(..), Some(channel)) = (tree[part].ty, tree.root(part)) {
                let offset = tree.types.structure(structure).fields[position].offset;
                samplers.insert((id, offset), channel);
                let unused = tree.zero(ty);
                tree.replace(part, unused);
            }
        }
    }
}

/// Adds a variable like `holder` for each sampler inside it.
fn split(tree: &mut Tree, holder: VariableId, samplers: &mut Samplers) -> Vec<VariableId> {
    let found = inside(&tree.types, tree[holder].ty, &tree[holder].name);
    let add = |(offset, ty, name): (u32, Type, String)| {
        let own = tree.variable(name, ty, tree[holder].storage);
        samplers.insert((holder, offset), own);
        own
    };
    found.into_iter().map(add).collect()
}

/// The offset, the type and the path of each sampler in a struct or an array.
fn inside(types: &Types, ty: Type, name: &str) -> Vec<(u32, Type, String)> {
    let (mut found, mut start) = (Vec::new(), 0);
    if !types.holds_sampler(ty) {
        return found;
    }
    for (index, part) in types.parts(ty).enumerate() {
        let path = part_name(types, name, ty, index);
        found.extend(inside(types, part, &path).into_iter().map(|(at, ty, n)| (start + at, ty, n)));
        found.extend(matches!(part, Type::Sampler(..)).then_some((start, part, path)));
        start += types.size(part);
    }
    found
}

/// The variable that `id` is a fixed part of, and the part's offset.
fn locate(tree: &Tree, id: ExprId) -> Option<(VariableId, u32)> {
    let (base, offset) = match tree[id].kind {
        ExprKind::Variable(variable) => return Some((variable, 0)),
        ExprKind::Field(base, position) if let Type::Struct(structure) = tree[base].ty => {
            (base, tree.types.structure(structure).fields[position as usize].offset)
        }
        ExprKind::Index(base, index) => {
            (base, tree.value(index)?[0] * tree.types.size(tree[id].ty))
        }
        _ => return None,
    };
    locate(tree, base).map(|(root, start)| (root, start + offset))
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn a_sampler_leaves_its_struct() {
        let items = "struct S { sampler2D t; float k; }; uniform S s; vec4 f(S x) { return texture(x.t, vec2(x.k)); }";
        let body = "c = f(s);";
        printed(Hlsl, items, body)
            .has("f(S x, Texture2D<float4> x_t, SamplerState x_t_sampler)")
            .has("f(s, s_t, s_t_sampler)")
            .has("s_t : register(t4)");
    }
}
