//! Branches and loops whose conditions or steps have grown into statements.

use super::hoist::Use;
use super::walk;
use crate::frontend::tree::{BinaryOp, Block, ExprId, ExprKind, Loop, Statement, Storage, Tree};
use crate::frontend::types::Type;

/// Each `else if` is a level deeper to a compiler, and Direct3D allows 64. A longer chain is cut.
pub(crate) const LONGEST_RUN: usize = 32;

/// One arm of an `else if` chain.
pub(super) struct Arm {
    /// Runs just before the condition is tested.
    pub before: Block,
    pub condition: ExprId,
    pub body: Block,
}

/// Adds an `else if` chain to `done`.
pub(super) fn chain(tree: &mut Tree, arms: Vec<Arm>, mut otherwise: Block, done: &mut Block) {
    if arms.len() <= LONGEST_RUN {
        return done.extend(nest(arms, otherwise));
    }
    let undecided = tree.flag("undecided", done);
    let (mut arms, mut is_first) = (arms.into_iter(), true);
    while arms.len() > 0 {
        let run = arms.by_ref().take(LONGEST_RUN).collect();
        let mut run = match arms.len() {
            0 => nest(run, std::mem::take(&mut otherwise)),
            _ => nest(run, vec![tree.set_flag(undecided, true)]),
        };
        if std::mem::take(&mut is_first) {
            done.extend(run);
        } else {
            run.insert(0, tree.set_flag(undecided, false));
            done.push(Statement::If(vec![(tree.mention(undecided), run)], Block::new()));
        }
    }
}

/// An arm with statements before its condition starts a new `if`, inside the `else` of the last.
fn nest(mut arms: Vec<Arm>, mut rest: Block) -> Block {
    let mut run = Vec::new();
    while let Some(Arm { mut before, condition, body }) = arms.pop() {
        run.push((condition, body));
        if !before.is_empty() || arms.is_empty() {
            before.push(Statement::If(run.drain(..).rev().collect(), rest));
            rest = before;
        }
    }
    rest
}

/// Turns `&&`, `||` or `?:` into an `if` at the end of `done`, and leaves the name of the result in
/// its place. `blocks` are the statements before each operand but the first.
pub(crate) fn branch(
    tree: &mut Tree,
    id: ExprId,
    usage: Use,
    blocks: Vec<Block>,
    done: &mut Block,
) {
    let (ty, is_read) = (tree[id].ty, usage != Use::Effect && tree[id].ty != Type::Void);
    let mut blocks = blocks.into_iter();
    let mut next_block = || blocks.next().unwrap_or_default();
    let result = is_read.then(|| tree.variable("tmp", ty, Storage::Local));
    done.extend(result.map(Statement::Declare));
    let yielding = |tree: &mut Tree, mut block: Block, value| {
        block.extend(match result {
            Some(result) => Some(tree.set(result, value)),
            None => tree.statement_of(value),
        });
        block
    };
    match tree[id].kind.clone() {
        ExprKind::Binary(operator, mut condition, right) => {
            if let Some(result) = result {
                tree[result].initialiser = Some(condition);
                condition = tree.mention(result);
            }
            let condition = if operator == BinaryOp::Or { tree.not(condition) } else { condition };
            let body = yielding(tree, next_block(), right);
            done.push(Statement::If(vec![(condition, body)], Block::new()));
        }
        ExprKind::Conditional(pairs, last) => {
            let mut arms = Vec::new();
            for (condition, value) in pairs {
                let before = if arms.is_empty() { Block::new() } else { next_block() };
                arms.push(Arm { before, condition, body: yielding(tree, next_block(), value) });
            }
            let otherwise = yielding(tree, next_block(), last);
            chain(tree, arms, otherwise, done);
        }
        _ => unreachable!("only these two may skip an operand"),
    }
    let value = match result {
        Some(result) => tree.mention(result),
        None => tree.zero(Type::Void),
    };
    tree.replace(id, value);
}

/// Gives a loop the statements that its condition needs, and its step, in the plainest form that
/// holds them.
pub(super) fn fit_loop(tree: &mut Tree, repeated: &mut Loop, mut head: Block, mut tail: Block) {
    if !head.is_empty() {
        head.extend(take_exit(tree, repeated));
        if std::mem::take(&mut repeated.tests_last) {
            tail.append(&mut head);
        }
    }
    if let Some(start) = as_list(tree, &repeated.start) {
        repeated.start = Vec::from_iter(start.map(Statement::Expression));
    }
    if let Some(step) = as_list(tree, &tail) {
        repeated.step = step;
    } else if !walk::continues(&repeated.body) {
        repeated.body.append(&mut tail);
    } else {
        // A `continue` must reach the step, so that opens each round but the first.
        head.extend(take_exit(tree, repeated));
        let again = tree.flag("again", &mut repeated.start);
        let (flag, yes) = (tree.mention(again), tree.number(Type::BOOL, 1));
        repeated.step = Some(tree.assignment(flag, yes));
        head.insert(0, Statement::If(vec![(tree.mention(again), tail)], Block::new()));
    }
    repeated.body.splice(..0, head);
}

/// Takes a loop's condition out of its head, as `if (!condition) break;`.
fn take_exit(tree: &mut Tree, repeated: &mut Loop) -> Option<Statement> {
    let exit = (tree.not(repeated.condition.take()?), vec![Statement::Break]);
    Some(Statement::If(vec![exit], Block::new()))
}

/// `block` as expressions with commas between, if it can be that. An empty one is no expression.
fn as_list(tree: &mut Tree, block: &[Statement]) -> Option<Option<ExprId>> {
    let expression = |statement: &Statement| match *statement {
        // WebGL has no `,` for what is not a number.
        Statement::Expression(id) if block.len() == 1 || tree[id].ty.scalar().is_some() => Some(id),
        _ => None,
    };
    let all = block.iter().map(expression).collect::<Option<Vec<_>>>()?;
    let join = |first, second| tree.add(ExprKind::Sequence(first, second), tree[second].ty);
    (all.len() <= LONGEST_RUN).then(|| all.into_iter().reduce(join))
}
