//! Leaves a `for` only where it has the one shape that every Godot takes: one declaration, a
//! comparison and one step. Any other becomes a `while`. A `switch` gets an `int` to choose by.

use crate::frontend::tree::{Block, ExprId, ExprKind, Loop, Statement, Tree};
use crate::frontend::types::Scalar;
use crate::print::rewrite::walk;

use super::constructors::convert;

pub(super) fn run(tree: &mut Tree) {
    walk::rewrite_statements(tree, |tree, mut statement, done| {
        match &mut statement {
            Statement::Loop(repeated) => reshape(tree, repeated, done),
            Statement::Switch(selector, cases) => {
                let labels = cases.iter().flat_map(|case| &case.labels).flatten();
                labels.chain([&*selector]).for_each(|&id| convert(tree, id, Scalar::Int));
            }
            _ => {}
        }
        done.push(statement);
    });
}

fn reshape(tree: &mut Tree, repeated: &mut Loop, done: &mut Block) {
    let mut steps = repeated.step.take().map_or_else(Vec::new, |step| in_turn(tree, step));
    let continues = walk::continues(&repeated.body);
    let is_for = matches!(repeated.start.last(), Some(&Statement::Declare(id))
            if tree[id].initialiser.is_some() && !tree[id].ty.is_aggregate())
        && repeated.condition.is_some_and(|id| matches!(tree[id].kind, ExprKind::Binary(..)))
        && steps.last().is_some_and(|&id| !tree[id].ty.is_aggregate())
        && (steps.len() == 1 || !continues);

    let kept = repeated.start.len() - usize::from(is_for);
    for statement in repeated.start.drain(..kept) {
        match statement {
            Statement::Expression(id) => done.extend(statements(in_turn(tree, id))),
            other => done.push(other),
        }
    }
    repeated.step = steps.pop_if(|_| is_for);
    if steps.is_empty() || !continues {
        return repeated.body.extend(statements(steps));
    }
    // A `continue` must reach the steps, so they open each round but the first.
    let again = tree.flag("again", done);
    let stepping = Statement::If(vec![(tree.mention(again), statements(steps))], Block::new());
    let mut head = vec![stepping, tree.set_flag(again, true)];
    if let Some(condition) = repeated.condition.take() {
        head.push(Statement::If(vec![(tree.not(condition), vec![Statement::Break])], Block::new()));
    }
    repeated.body.splice(..0, head);
}

/// The parts of `a, b, c`.
fn in_turn(tree: &Tree, id: ExprId) -> Vec<ExprId> {
    match tree[id].kind {
        ExprKind::Sequence(first, second) => [in_turn(tree, first), in_turn(tree, second)].concat(),
        _ => vec![id],
    }
}

fn statements(expressions: Vec<ExprId>) -> Block {
    expressions.into_iter().map(Statement::Expression).collect()
}
