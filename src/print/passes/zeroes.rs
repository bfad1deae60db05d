//! Starts every variable and `out` parameter at zero.
//!
//! WebGL does, and public shaders lean on it. A native driver leaves whatever the register held.
//! A large value is cleared by a loop, so that the text does not grow with it.

use rustc_hash::FxHashMap;

use crate::frontend::tree::{
    Block, Direction, ExprId, FunctionId, ItemKind, Statement, Storage, Tree, VariableId,
};
use crate::frontend::types::Type;
use crate::print::rewrite::walk;

/// The most elements, and the most numbers, in a zero that is spelt out.
const LONGEST_LIST: u32 = 4;
const LARGEST_LITERAL: u32 = 64;

pub(super) fn run(tree: &mut Tree, start: FunctionId) {
    let (mut zeroes, mut for_globals) = (Zeroes::default(), Block::new());
    walk::each_item(tree, |tree, item| match item {
        ItemKind::Variable(id) => {
            let is_variable = matches!(tree[id].storage, Storage::Global | Storage::Output { .. });
            if is_variable && !tree[id].is_overwritten {
                for_globals.extend(zeroes.initialise(tree, id));
            }
        }
        ItemKind::Function(id) => {
            let mut body = tree[id].body.take().unwrap_or_default();
            walk::rewrite_block(tree, &mut body, &mut |tree, statement, done| match statement {
                Statement::Declare(id) => {
                    done.push(statement);
                    done.extend(zeroes.initialise(tree, id));
                }
                other => done.push(other),
            });
            let mut outputs = tree[id].parameters.clone();
            outputs.retain(|&each| {
                tree[each].storage == Storage::Parameter(Direction::Out)
                    && !tree[each].is_overwritten
            });
            let cleared = outputs.into_iter().map(|output| {
                let place = tree.mention(output);
                zeroes.clear(tree, place)
            });
            let body = cleared.chain(body).collect();
            tree[id].body = Some(body);
        }
        _ => {}
    });
    tree.prepend(start, for_globals);
}

/// Makes zeroes, and keeps the functions that give the large ones.
#[derive(Default)]
pub(super) struct Zeroes(FxHashMap<Type, FunctionId>);

impl Zeroes {
    /// Gives a variable without an initialiser one, or else the statement to run in place of one.
    fn initialise(&mut self, tree: &mut Tree, id: VariableId) -> Option<Statement> {
        if tree[id].initialiser.is_some() {
            return None;
        } else if is_small(tree, tree[id].ty) {
            tree[id].initialiser = Some(tree.zero(tree[id].ty));
            return None;
        }
        let place = tree.mention(id);
        Some(self.clear(tree, place))
    }

    fn clear(&mut self, tree: &mut Tree, place: ExprId) -> Statement {
        match (tree[place].ty, tree.types.elements(tree[place].ty)) {
            (ty @ Type::Array(_), Some((element, length))) if !is_small(tree, ty) => {
                tree.count_up(length, |tree, counter| {
                    let (index, zero) = (tree.mention(counter), self.value(tree, element));
                    let target = tree.element(place, index);
                    vec![tree.assign(target, zero)]
                })
            }
            (ty, _) => {
                let zero = self.value(tree, ty);
                tree.assign(place, zero)
            }
        }
    }

    pub fn value(&mut self, tree: &mut Tree, ty: Type) -> ExprId {
        if is_small(tree, ty) {
            return tree.zero(ty);
        }
        let function = self.0.get(&ty).copied().unwrap_or_else(|| {
            let name = format!("zero_{}", tree.types.name(ty));
            tree.function(name, &[], ty, |tree, _| self.body(tree, ty))
        });
        self.0.insert(ty, function);
        tree.call(function, Vec::new())
    }

    fn body(&mut self, tree: &mut Tree, ty: Type) -> Block {
        let zero = tree.variable("zero", ty, Storage::Local);
        let places = match ty {
            Type::Struct(_) => {
                (0..tree.types.parts(ty).count() as u32).map(|at| tree.part_of(zero, at)).collect()
            }
            _ => vec![tree.mention(zero)],
        };
        let mut body = vec![Statement::Declare(zero)];
        body.extend(places.into_iter().map(|place| self.clear(tree, place)));
        body.push(Statement::Return(Some(tree.mention(zero))));
        body
    }
}

fn is_small(tree: &Tree, ty: Type) -> bool {
    let is_short = tree.types.elements(ty).is_none_or(|(_, length)| length <= LONGEST_LIST);
    is_short && tree.types.size(ty) <= LARGEST_LITERAL
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn variables_and_outputs_start_at_zero() {
        let items = "void f(out float x, out float y) { x = 1.; y += 1.; }";
        let body = "vec2 a; f(a.x, a.y); c = a.xyxy;";
        printed(GlslEs, items, body).has("vec2 a = vec2(0.0);").has("{ y = 0.0; x = 1.;");
    }

    #[test]
    fn a_large_array_is_cleared_by_a_loop() {
        let body = "float a[262144]; c = vec4(a[iFrame]);";
        printed(GlslEs, "", body)
            .has("float a[262144]; for (int i = 0; i < 262144; i++) { a[i] = 0.0; }");
    }
}
