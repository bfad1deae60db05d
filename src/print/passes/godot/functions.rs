//! Stands in for the built-in functions that Godot lacks.
//!
//! It has no lookup with an offset, and reflects and refracts only in three dimensions. Godot 3 picks
//! from a vector or a matrix only by a number.

use rustc_hash::FxHashMap;

use crate::frontend::builtins::{Lookup, Lowering};
use crate::frontend::tree::{BinaryOp, Direction, ExprId, ExprKind, FunctionId, Statement, Tree};
use crate::frontend::types::{Scalar, Type};
use crate::print::Language;
use crate::print::passes::lookups;
use crate::print::rewrite::walk;

use super::constructors::convert;

pub(super) fn run(tree: &mut Tree, language: Language) {
    let (mut getters, mut reflector) = (FxHashMap::default(), None);
    walk::each_item(tree, |tree, item| {
        for id in walk::in_item(tree, item) {
            let new = match tree[id].kind.clone() {
                ExprKind::Builtin(builtin, arguments) => match builtin.lowering {
                    Lowering::Sample(lookup) if lookup.has_offset => {
                        offset(tree, lookup, arguments)
                    }
                    _ if ["reflect", "refract"].contains(&builtin.name)
                        && tree[id].ty == Type::vec(2) =>
                    {
                        in_space(tree, builtin.name, arguments)
                    }
                    _ if builtin.name == "reflect" && tree[id].ty == Type::vec(4) => {
                        let reflector = *reflector.get_or_insert_with(|| self::reflector(tree));
                        tree.call(reflector, arguments)
                    }
                    _ => continue,
                },
                ExprKind::Index(base, index)
                    if language == Language::Godot3 && !tree[base].ty.is_aggregate() =>
                {
                    if tree[index].value.is_some() {
                        tree.fold(index);
                        continue;
                    }
                    let (whole, part) = (tree[base].ty, tree[id].ty);
                    let getter = *getters.entry(whole).or_insert_with(|| getter(tree, whole, part));
                    convert(tree, index, Scalar::Int);
                    tree.call(getter, vec![base, index])
                }
                _ => continue,
            };
            tree.replace(id, new);
        }
    });
}

/// The offset counts texels of the top level here, where GLSL counts those of the level that is read.
fn offset(tree: &mut Tree, lookup: Lookup, mut arguments: Vec<ExprId>) -> ExprId {
    let steps = arguments.remove(lookup.offset_position().unwrap_or_default());
    let asked = vec![tree.copy(arguments[0]), tree.zero(Type::INT)];
    let size = tree.builtin("textureSize", tree[steps].ty, asked);
    [steps, size].into_iter().for_each(|id| convert(tree, id, Scalar::Float));
    let shift = tree.binary(BinaryOp::Divide, steps, size);
    arguments[1] = tree.binary(BinaryOp::Add, arguments[1], shift);
    tree.builtin(&lookups::name(Lookup { has_offset: false, ..lookup }), Type::vec(4), arguments)
}

fn in_space(tree: &mut Tree, name: &str, mut arguments: Vec<ExprId>) -> ExprId {
    for direction in &mut arguments[..2] {
        let parts = vec![*direction, tree.zero(Type::FLOAT)];
        *direction = tree.construct(Type::vec(3), parts);
    }
    let whole = tree.builtin(name, Type::vec(3), arguments);
    tree.swizzle(whole, &[0, 1])
}

fn reflector(tree: &mut Tree) -> FunctionId {
    let ty = Type::vec(4);
    let parameters = [("incident", ty, Direction::In), ("normal", ty, Direction::In)];
    tree.function("reflect_vec4", &parameters, ty, |tree, given| {
        let [incident, normal, again, along] = [0, 1, 0, 1].map(|at| tree.mention(given[at]));
        let (two, cosine) =
            (tree.number(Type::FLOAT, 2), tree.builtin("dot", Type::FLOAT, vec![normal, again]));
        let length = tree.binary(BinaryOp::Multiply, two, cosine);
        let step = tree.binary(BinaryOp::Multiply, along, length);
        vec![Statement::Return(Some(tree.binary(BinaryOp::Subtract, incident, step)))]
    })
}

fn getter(tree: &mut Tree, whole: Type, part: Type) -> FunctionId {
    let parameters = [("whole", whole, Direction::In), ("index", Type::INT, Direction::In)];
    let name = if part.is_scalar() { "get_component" } else { "get_column" };
    tree.function(name, &parameters, part, |tree, given| {
        let last = tree.types.parts(whole).count() as u32 - 1;
        let arm = |position| {
            let (index, own) = (tree.mention(given[1]), tree.number(Type::INT, position));
            (tree.binary(BinaryOp::Equal, index, own), tree.part_of(given[0], position))
        };
        let chosen =
            ExprKind::Conditional((0..last).map(arm).collect(), tree.part_of(given[0], last));
        vec![Statement::Return(Some(tree.add(chosen, part)))]
    })
}
