//! `for` and `while`, from naga's endless loop with a step.

use super::symbols::Symbol;
use super::tree::{Block, Id, Loop, Node, Nodes, Statement, StatementKind};
use super::{File, Language, effects, idioms};

pub(super) fn restore(file: &File, block: &mut Block, nodes: &mut Nodes) {
    if block.iter().all(|statement| statement.blocks().next().is_none()) {
        return;
    }
    for mut statement in std::mem::replace(block, Block::with_capacity(block.len())) {
        statement.blocks_mut().for_each(|inner| restore(file, inner, nodes));
        match &mut statement.kind {
            StatementKind::Loop(inner) => {
                inner.has_long_step = !has_simple_step(file, inner) && !move_step_into_body(inner);
                if !inner.has_long_step {
                    take_condition(inner, nodes);
                    unwrap_counter(file, inner, nodes);
                    // A counter that nothing uses afterwards belongs in the head.
                    inner.start = block.pop_if(|before| {
                        matches!(before.kind, StatementKind::Declare(counter)
                            if file.symbols[counter.name].local.last_use < statement.tokens.end
                                && assigns(file, nodes, &inner.step, counter.name))
                    });
                }
            }
            StatementKind::If { condition, accept, reject }
                if accept.is_empty() && !reject.is_empty() =>
            {
                *condition = nodes.negation(*condition);
                std::mem::swap(accept, reject);
            }
            _ => {}
        }
        block.push(statement);
    }
}

/// Whether the step fits the head of a `for`, where WGSL has no comma.
fn has_simple_step(file: &File, inner: &Loop) -> bool {
    let is_simple =
        |s: &Statement| matches!(s.kind, StatementKind::Assign { .. } | StatementKind::Call(_));
    inner.step.iter().all(is_simple) && (inner.step.len() <= 1 || file.language != Language::Wgsl)
}

/// Without a `continue`, the step is just the end of the body.
fn move_step_into_body(inner: &mut Loop) -> bool {
    if continues(&inner.body) {
        return false;
    }
    inner.body.extend(inner.step.drain(..).map(|Statement { tokens, kind }| {
        let kind = match kind {
            StatementKind::BreakIf(condition) => {
                let accept = vec![Statement { tokens, kind: StatementKind::Break }];
                StatementKind::If { condition, accept, reject: Block::new() }
            }
            other => other,
        };
        Statement { tokens, kind }
    }));
    true
}

fn continues(block: &Block) -> bool {
    block.iter().any(|statement| match statement.kind {
        StatementKind::Continue => true,
        StatementKind::Loop(_) => false,
        _ => statement.blocks().any(continues),
    })
}

fn take_condition(inner: &mut Loop, nodes: &mut Nodes) {
    if let Some(StatementKind::If { condition, accept, reject }) =
        inner.body.first().map(|s| &s.kind)
        && let ([Statement { kind: StatementKind::Break, .. }], []) = (&accept[..], &reject[..])
    {
        inner.condition = Some(nodes.negation(*condition));
        inner.body.remove(0);
    }
}

/// Metal gets every signed sum through unsigned numbers, so that it wraps. A counter that
/// moves by one towards its bound cannot overflow, and needs none of that.
fn unwrap_counter(file: &File, inner: &Loop, nodes: &mut Nodes) -> Option<()> {
    let (Node::Binary(comparison), &[counter, bound]) = nodes.get(inner.condition?) else {
        return None;
    };
    let name = nodes.name(counter)?;
    let is_modest = |id| matches!(nodes.node(id), Node::Number(digits) if digits.len() < 10);
    let is_small = nodes.is_number(bound) && nodes.any(bound, &is_modest);
    let direction = match comparison {
        "<" | "<=" => "+",
        ">" | ">=" => "-",
        _ => return None,
    };
    let [step] = &inner.step[..] else { return None };
    let (target, value) = step.assignment()?;
    let (operator, left, right) = idioms::wrapping_operation(file, nodes, value)?;
    let is_safe = operator == direction
        && (is_small || !comparison.ends_with('='))
        && [target, left].iter().all(|&id| nodes.name(id) == Some(name))
        && nodes.name(right).is_some_and(|one| file.symbols.text(one) == "1u")
        && file.symbols[name].local.is_declared
        && file.symbols[name].local.reference.is_none()
        && !changes(file, nodes, bound, name)
        && !assigns(file, nodes, &inner.body, name);
    if is_safe {
        let one = nodes.add(Node::Number("1"), &[]);
        let sum = nodes.add(Node::Binary(operator), &[left, one]);
        nodes.replace(value, sum);
    }
    Some(())
}

/// Whether anything in `block` may change `name`.
fn assigns(file: &File, nodes: &Nodes, block: &[Statement], name: Symbol) -> bool {
    block.iter().any(|statement| {
        let in_head = match &statement.kind {
            &StatementKind::Assign { target, .. } => nodes.root(target) == Some(name),
            StatementKind::Loop(inner) => {
                inner.condition.is_some_and(|id| changes(file, nodes, id, name))
                    || assigns(file, nodes, inner.start.as_slice(), name)
            }
            _ => false,
        };
        in_head
            || statement.operand().is_some_and(|id| changes(file, nodes, id, name))
            || statement.blocks().any(|inner| assigns(file, nodes, inner, name))
    })
}

/// Whether a call inside `id` may change `name`.
fn changes(file: &File, nodes: &Nodes, id: Id, name: Symbol) -> bool {
    nodes.any(id, &|id| {
        effects::callee(&file.symbols, nodes, id).is_some_and(|writes| {
            let mut arguments = nodes.operands(id)[1..].iter().enumerate();
            arguments.any(|(index, &id)| writes.argument(index) && nodes.root(id) == Some(name))
        })
    })
}
