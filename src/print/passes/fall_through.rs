//! Ends every `case` with a jump, for HLSL and Godot, and the last one for GLSL.
//!
//! FXC has no fall-through, and miscompiles a `switch` that has only a `default`. Such a `switch`
//! becomes a run of `if`s, inside a loop of one round that is there for `break` to leave.

use crate::frontend::source_map::Span;
use crate::frontend::tree::{BinaryOp, Block, Case, ExprId, Loop, Statement, Tree};
use crate::frontend::types::Type;
use crate::print::Language;
use crate::print::rewrite::walk;

pub(super) fn run(tree: &mut Tree, language: Language) {
    walk::rewrite_statements(tree, |tree, statement, done| {
        let Statement::Switch(selector, mut cases) = statement else { return done.push(statement) };
        let Some((last, others)) = cases.split_last_mut() else {
            return done.extend(tree.statement_of(selector));
        };
        if language.is_glsl() {
            if walk::code(&last.body).next().is_none() {
                last.body.push(Statement::Break);
            }
        } else if others.iter().any(|case| !walk::leaves(&case.body))
            || others.is_empty() && last.labels.contains(&None)
        {
            return as_branches(tree, selector, cases, done);
        } else {
            cases.iter_mut().for_each(end_with_jump);
        }
        done.push(Statement::Switch(selector, cases));
    });
}

fn end_with_jump(case: &mut Case) {
    // Godot 3 cannot parse what follows the jump.
    let jump =
        case.body.iter().position(|it| matches!(it, Statement::Break | Statement::Return(_)));
    let dead = case.body.split_off(jump.map_or(case.body.len(), |at| at + 1));
    case.body.extend(dead.into_iter().filter(|it| matches!(it, Statement::Mark(_))));
    if !matches!(walk::code(&case.body).next_back(), Some(Statement::Break | Statement::Return(_)))
    {
        case.body.push(Statement::Break);
    }
}

fn as_branches(tree: &mut Tree, selector: ExprId, cases: Vec<Case>, done: &mut Block) {
    let selector = tree.local("selector", selector, done);
    let compare = |tree: &mut Tree, operator, label| {
        let (given, label) = (tree.mention(selector), tree.copy(label));
        tree.binary(operator, given, label)
    };
    let labels: Vec<_> = cases.iter().flat_map(|case| &case.labels).flatten().copied().collect();
    let mut body = Block::new();
    let (falls, mut may_fall) = (tree.flag("falls", &mut body), false);
    let count = cases.len();
    for (index, mut case) in cases.into_iter().enumerate() {
        let mut tests = Vec::from_iter(may_fall.then(|| tree.mention(falls)));
        for label in case.labels {
            let test = match label {
                Some(label) => compare(tree, BinaryOp::Equal, label),
                None => {
                    let misses = labels.iter().map(|&it| compare(tree, BinaryOp::NotEqual, it));
                    let misses = misses.collect();
                    tree.join(BinaryOp::And, misses).unwrap_or_else(|| tree.number(Type::BOOL, 1))
                }
            };
            tests.push(test);
        }
        may_fall = !walk::leaves(&case.body) && index + 1 < count;
        case.body.extend(may_fall.then(|| tree.set_flag(falls, true)));
        let arm = tree.join(BinaryOp::Or, tests).map(|test| (test, case.body));
        body.push(Statement::If(Vec::from_iter(arm), Block::new()));
    }
    done.push(Statement::Loop(Box::new(Loop {
        start: Block::new(),
        declares: None,
        condition: Some(tree.zero(Type::BOOL)),
        tests_last: true,
        step: None,
        body,
        span: Span::NONE,
    })));
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn a_falling_switch_becomes_branches() {
        let body = "switch (iFrame) { case 0: c.x++; case 1: c.y++; break; default: c.z++; }";
        printed(Hlsl, "", body)
            .has("if (falls || selector == 1) { c.y++; break; }")
            .has("if (selector != 0 && selector != 1)");
    }

    #[test]
    fn another_stays_a_switch() {
        let body = "switch (iFrame) { case 0: c.x++; break; default: c.z++; }";
        printed(Hlsl, "", body).has("default: c.z++; break; }");
    }
}
