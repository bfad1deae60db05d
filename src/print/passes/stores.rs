//! Stores through a variable index by way of a function, where a compiler cannot do it in place.
//!
//! FXC can address only an array that is a variable of its own. For `v[i] = x`, `m[i] = c` or
//! `s.list[i] = x` it must unroll the loop around, and fails if it cannot. GLSL compilers stumble
//! only over an index into a swizzle, and Godot 3 over any into a vector or a matrix.

use rustc_hash::FxHashMap;

use crate::frontend::tree::{
    BinaryOp, Block, Direction, ExprId, ExprKind, FunctionId, Statement, Tree, VariableId,
};
use crate::frontend::types::{Scalar, Type};
use crate::print::Language;
use crate::print::rewrite::{Site, Use, hoist, walk};

pub(super) fn run(tree: &mut Tree, language: Language) {
    let is_wanted = |tree: &Tree, id: ExprId| match tree[id].kind {
        ExprKind::Assign { target, .. } | ExprKind::Step { target, .. } => {
            is_indirect(tree, target, language) || is_repeated(tree, id, language)
        }
        _ => false,
    };
    let mut setters = Setters { language, known: FxHashMap::default() };
    hoist(tree, is_wanted, |site| setters.rewrite(site));
}

/// Whether the language cannot store to `place` directly.
pub(super) fn is_indirect(tree: &Tree, place: ExprId, language: Language) -> bool {
    indirect_part(tree, place, language).is_some()
}

/// HLSL writes `v *= m` as `v = mul(m, v)`, which would evaluate an index in `v` twice.
fn is_repeated(tree: &Tree, id: ExprId, language: Language) -> bool {
    language == Language::Hlsl
        && matches!(tree[id].kind, ExprKind::Assign { target, operator: Some(BinaryOp::Multiply), value }
            if matches!(tree[value].ty, Type::Matrix(..)) && !tree.is_name(target))
}

/// The last `base[index]` on the way to `place` that cannot be stored to.
fn indirect_part(
    tree: &Tree,
    place: ExprId,
    language: Language,
) -> Option<(ExprId, ExprId, ExprId)> {
    walk::path(tree, place).into_iter().rev().find_map(|part| {
        let ExprKind::Index(base, index) = tree[part].kind else { return None };
        let is_addressable = match tree[base].kind {
            ExprKind::Swizzle(..) => false,
            ExprKind::Variable(_) if tree[base].ty.is_aggregate() => true,
            _ if language == Language::Godot3 => tree[base].ty.is_aggregate(),
            _ => language != Language::Hlsl,
        };
        (tree[index].value.is_none() && !is_addressable).then_some((part, base, index))
    })
}

/// The indices in `place` that are not constants, in the order of their evaluation.
pub(super) fn variable_indices(tree: &Tree, place: ExprId) -> Vec<ExprId> {
    let index = |part: ExprId| match tree[part].kind {
        ExprKind::Index(_, index) if tree[index].value.is_none() => Some(index),
        _ => None,
    };
    walk::path(tree, place).into_iter().filter_map(index).collect()
}

struct Setters {
    language: Language,
    /// The function that sets an element, for each type that has needed one.
    known: FxHashMap<Type, FunctionId>,
}

impl Setters {
    fn rewrite(&mut self, site: &mut Site) {
        let tree = &mut *site.tree;
        let ty = tree[site.id].ty;
        let (target, operator, operand, yields_old) = match tree[site.id].kind {
            ExprKind::Assign { target, operator, value } => (target, operator, value, false),
            ExprKind::Step { target, operator, yields_old } => {
                let unit = Type::Vector(ty.scalar().unwrap_or(Scalar::Float), 1);
                (target, Some(operator), tree.number(unit, 1), yields_old)
            }
            _ => return,
        };
        let is_read = site.usage != Use::Effect;
        // The indices are written more than once, except in `v[i] = x;`.
        let indices = variable_indices(tree, target);
        let is_simple = operator.is_none()
            && indices.len() == 1
            && matches!(tree[target].kind, ExprKind::Index(_, index) if index == indices[0]);
        for index in indices {
            if !is_simple && !tree.is_name(index) {
                tree.spill(index, "index", site.before);
            }
        }
        // It may change the variable that is about to be copied.
        if site.functions.of_tree(tree, operand).changes_anything() {
            tree.spill(operand, "tmp", site.before);
        }
        let mut result = None;
        let mut keep = |tree: &mut Tree, id| {
            tree.spill(id, "tmp", site.before);
            result = Some(tree.copy(id));
        };
        let mut value = operand;
        if let Some(operator) = operator {
            let old = tree.copy(target);
            if is_read && yields_old {
                keep(tree, old);
            }
            value = tree.binary(operator, old, operand);
        }
        if is_read && !yields_old {
            keep(tree, value);
        }
        self.store(tree, target, value, site.before);
        site.finish(|tree| result.unwrap_or_else(|| tree.zero(ty)));
    }

    fn store(&mut self, tree: &mut Tree, place: ExprId, value: ExprId, done: &mut Block) {
        let Some((part, base, index)) = indirect_part(tree, place, self.language) else {
            return done.push(tree.assign(place, value));
        };
        // Something larger is read into a variable, changed there, and stored whole.
        let larger = match part == place {
            true => is_indirect(tree, base, self.language).then_some(base),
            false => Some(part),
        };
        if let Some(larger) = larger {
            let (home, old) = (tree.detach(larger), tree.copy(larger));
            let variable = tree.local("tmp", old, done);
            let [name, changed] = [(); 2].map(|()| tree.mention(variable));
            tree.replace(larger, name);
            self.store(tree, place, value, done);
            return self.store(tree, home, changed, done);
        }
        let index = match tree[index].ty {
            Type::INT => index,
            _ => tree.construct(Type::INT, vec![index]),
        };
        let setter = self.setter(tree, tree[base].ty, tree[place].ty);
        done.push(Statement::Expression(tree.call(setter, vec![base, index, value])));
    }

    fn setter(&mut self, tree: &mut Tree, whole: Type, element: Type) -> FunctionId {
        *self.known.entry(whole).or_insert_with(|| {
            let parameters = [
                ("whole", whole, Direction::InOut),
                ("index", Type::INT, Direction::In),
                ("value", element, Direction::In),
            ];
            let name = match whole {
                Type::Vector(..) => "set_component",
                Type::Matrix(..) => "set_column",
                _ => "set_element",
            };
            tree.function(name, &parameters, Type::Void, |tree, given| {
                setter_body(tree, given[0], given[1], given[2])
            })
        })
    }
}

fn setter_body(tree: &mut Tree, whole: VariableId, index: VariableId, value: VariableId) -> Block {
    if tree[whole].ty.is_aggregate() {
        let (target, value) = (tree.element_of(whole, index), tree.mention(value));
        return vec![tree.assign(target, value)];
    }
    let count = tree.types.parts(tree[whole].ty).count() as u32;
    let choose = |position| {
        let (given, own) = (tree.mention(index), tree.number(Type::INT, position));
        let arm = (tree.binary(BinaryOp::Equal, given, own), tree.mention(value));
        let [target, old] = [(); 2].map(|()| tree.part_of(whole, position));
        let chosen = tree.add(ExprKind::Conditional(vec![arm], old), tree[value].ty);
        tree.assign(target, chosen)
    };
    (0..count).map(choose).collect()
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn only_an_array_of_its_own_is_stored_to_in_place() {
        let items = "float a[2];";
        let body = "int i = iFrame & 1; a[i] = 1.; p[i] += 2.; c = vec4(p, a[0], 1);";
        printed(Hlsl, items, body).has("a[i] = 1.; set_component(p, i, p[i] + 2.);");
        printed(GlslEs, items, body).has("p[i] += 2.;");
    }
}
