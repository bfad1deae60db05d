//! Declarations, moved to where the author had them.

use super::lexer::Span;
use super::symbols::Symbol;
use super::tree::{Block, Declaration, Function, Nodes, Statement, StatementKind};
use super::{File, Language, names};
use crate::order::Order;

/// naga declares every variable at the top of its function. Each moves down to the statement that
/// first gives it a whole value, if that statement's block holds all its uses.
///
/// Any other stays, since it may carry a value from one round of a loop to the next.
pub(super) fn sink(file: &File, body: &mut Block, nodes: &Nodes) {
    let mut moving = Vec::new();
    let mut has_moved = vec![false; body.len()];
    for (statement, has_moved) in body.iter().zip(&mut has_moved) {
        let StatementKind::Declare(declaration) = statement.kind else { break };
        let name = declaration.name;
        let home =
            (file.symbols[name].local.mentions > 1).then(|| home(file, body, name)).flatten();
        if let Some(home) = home.filter(|home| overwrites(file, nodes, home, name)) {
            moving.push((home.tokens.start, declaration));
            *has_moved = true;
        }
    }
    if moving.is_empty() {
        return;
    }
    let mut has_moved = has_moved.into_iter();
    body.retain(|_| has_moved.next() == Some(false));
    moving.order_by_key(|&(start, _)| start);
    place(body, &moving);
}

/// The first statement that uses `name`, in the innermost block that holds all its uses.
fn home<'b>(file: &File, block: &'b Block, name: Symbol) -> Option<&'b Statement> {
    let local = file.symbols[name].local;
    let statement = block.get(block.partition_point(|s| s.tokens.end <= local.first_use))?;
    let holds_all = |inner: &&Block| {
        extent(inner).contains(local.first_use) && extent(inner).contains(local.last_use)
    };
    match statement.blocks().find(holds_all) {
        Some(inner) => home(file, inner, name),
        None => Some(statement),
    }
}

fn extent(block: &Block) -> Span {
    let ends = block.first().zip(block.last());
    ends.map(|(first, last)| Span::new(first.tokens.start, last.tokens.end)).unwrap_or_default()
}

/// Whether `statement` assigns all of `name` on every path, before anything reads it.
fn overwrites(file: &File, nodes: &Nodes, statement: &Statement, name: Symbol) -> bool {
    let reads = |id| nodes.any(id, &|id| nodes.name(id) == Some(name));
    match &statement.kind {
        &StatementKind::Assign { target, value, .. } => {
            nodes.name(target) == Some(name) && !reads(value)
        }
        // An author's variable has an assignment where it was declared, so is not worth a search.
        StatementKind::If { condition, .. } if file.symbols.is_unnamed(name) => {
            !reads(*condition)
                && statement.blocks().all(|arm| {
                    let first = arm.iter().find(|s| file.tokens.mentions(s.tokens, name));
                    first.is_some_and(|first| overwrites(file, nodes, first, name))
                })
        }
        _ => false,
    }
}

/// Puts each declaration at the statement that starts at its token.
fn place(block: &mut Block, moving: &[(u32, Declaration)]) {
    for mut statement in std::mem::take(block) {
        let Span { start, end } = statement.tokens;
        let from = |token| moving.partition_point(|&(at, _)| at < token);
        let (here, inside) =
            (&moving[from(start)..from(start + 1)], &moving[from(start + 1)..from(end)]);
        if !inside.is_empty() {
            statement.blocks_mut().for_each(|inner| place(inner, inside));
        }
        for &(_, declaration) in here {
            match statement.assignment() {
                Some((_, value)) => {
                    let declaration = Declaration { value: Some(value), ..declaration };
                    statement.kind = StatementKind::Declare(declaration);
                }
                None => {
                    let kind = StatementKind::Declare(declaration);
                    block.push(Statement { tokens: Span::new(start, start), kind });
                }
            }
        }
        block.push(statement);
    }
}

/// naga's parameters cannot be assigned, so lowering copies those that the author assigns. Only WGSL
/// needs the copy, and there it is the copy that keeps the author's name.
pub(super) fn drop_parameter_copies(file: &mut File, function: &mut Function) {
    let Function { parameters, body, nodes, .. } = function;
    body.retain(|statement| {
        let StatementKind::Declare(Declaration { name: copy, value: Some(value), .. }) =
            statement.kind
        else {
            return true;
        };
        let original = nodes.name(value).filter(|&name| {
            parameters.iter().any(|parameter| parameter.name == name && !parameter.is_reference)
                && file.symbols[name].local.mentions == 2
                && names::stem(file.symbols.text(name)) == names::stem(file.symbols.text(copy))
        });
        let Some(original) = original else { return true };
        if file.language == Language::Wgsl {
            let name = format!("{}_in", names::stem(file.symbols.text(original)));
            file.symbols[original].local.wish = Some(file.symbols.intern(name));
        } else {
            file.symbols[original].local.copy = Some(copy);
        }
        file.language == Language::Wgsl
    });
}
