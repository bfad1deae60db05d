//! Local variables that a branch declares and that code after it reads.
//!
//! An `#if` opens no scope, and an `if` does. So such a variable is declared before the `if`, and
//! each branch assigns to it.

use lang_util::SmolStr;
use rustc_hash::FxHashMap;

use super::declaration::Declarator;
use super::pieces::{Piece, names};
use super::refusal;
use crate::frontend::report::Problem;
use crate::frontend::source_map::{Place, Token};

pub(super) fn hoist(items: &mut Vec<Piece>) -> Result<(), Problem> {
    block(items, &[], &mut Vec::new())
}

/// The names that a block has mentioned so far. Those that were hoisted have their type.
type Scope = FxHashMap<SmolStr, Option<String>>;

fn block(pieces: &mut Vec<Piece>, head: &[Token], outer: &mut Vec<Scope>) -> Result<(), Problem> {
    let mut last_mentions = FxHashMap::default();
    if pieces.iter().any(|piece| matches!(piece, Piece::Fork(..))) {
        for (index, piece) in pieces.iter().enumerate() {
            piece.each_name(&mut |name| _ = last_mentions.insert(name.text.clone(), index));
        }
    }
    outer.push(names(head).map(|name| (name.text.clone(), None)).collect());
    for (index, mut piece) in std::mem::take(pieces).into_iter().enumerate() {
        let mut hoisted = Scope::default();
        if let Piece::Fork(term, _) = &piece {
            let is_read_later = |name: &str| last_mentions.get(name).is_some_and(|&at| at > index);
            hoisted = declare_before(&piece, term.place, is_read_later, outer, pieces)?;
        }
        let depth = outer.len() - 1;
        match &mut piece {
            Piece::Plain(tokens) => {
                names(tokens)
                    .for_each(|name| _ = outer[depth].entry(name.text.clone()).or_default());
            }
            Piece::Nested { head, body, .. } => block(body, head, outer)?,
            Piece::Fork(_, sides) => {
                sides.iter_mut().for_each(|side| assign(side, &hoisted));
                outer[depth].extend(hoisted);
                sides.iter_mut().try_for_each(|side| block(side, &[], outer))?;
            }
        }
        pieces.push(piece);
    }
    outer.pop();
    Ok(())
}

/// Adds to `pieces` the variables of `fork` that outlive it, and gives their names.
fn declare_before(
    fork: &Piece,
    place: Place,
    is_read_later: impl Fn(&str) -> bool,
    scopes: &[Scope],
    pieces: &mut Vec<Piece>,
) -> Result<Scope, Problem> {
    let mut hoisted = Scope::default();
    for declarator in declarators(fork).iter().filter(|it| is_read_later(&it.name.text)) {
        let (name, ty) = (&declarator.name.text, declarator.full_type());
        let refused = |what| Err(refusal(declarator.name.place, format!("`{name}` {what}")));
        let earlier = hoisted.get(name).or_else(|| scopes.last()?.get(name));
        match earlier.and_then(Option::as_ref) {
            Some(earlier) if *earlier != ty => {
                return refused("has another type in another branch");
            }
            Some(_) => {}
            None if scopes.iter().any(|scope| scope.contains_key(name))
                && !starts_by_declaring(std::slice::from_ref(fork), name) =>
            {
                return refused("hides another variable in this branch only");
            }
            None => {
                let placed =
                    declarator.as_variable().into_iter().map(|token| Token { place, ..token });
                pieces.push(Piece::Plain(placed.collect()));
            }
        }
        hoisted.insert(name.clone(), Some(ty));
    }
    Ok(hoisted)
}

fn declarators(piece: &Piece) -> Vec<Declarator<'_>> {
    match piece {
        Piece::Fork(_, sides) => sides.iter().flatten().flat_map(declarators).collect(),
        _ => Declarator::all_in(piece),
    }
}

/// Whether every way through `pieces` declares `name` before it does anything else with it.
fn starts_by_declaring(pieces: &[Piece], name: &str) -> bool {
    match pieces.iter().find(|piece| piece.mentions(name) > 0) {
        Some(Piece::Fork(_, sides)) => sides.iter().all(|side| starts_by_declaring(side, name)),
        Some(piece) => {
            piece.mentions(name) == 1 && declarators(piece).iter().any(|it| it.name.is(name))
        }
        None => false,
    }
}

/// Turns the declarations of what has been `hoisted` into assignments.
fn assign(pieces: &mut Vec<Piece>, hoisted: &Scope) {
    for mut piece in std::mem::take(pieces) {
        if let Piece::Fork(_, sides) = &mut piece {
            sides.iter_mut().for_each(|side| assign(side, hoisted));
        }
        let declarators = Declarator::all_in(&piece);
        let is_hoisted = |declarator: &Declarator| hoisted.contains_key(&declarator.name.text);
        if declarators.iter().any(is_hoisted) {
            pieces.extend(declarators.iter().filter_map(|it| match is_hoisted(it) {
                true => it.as_assignment(),
                false => Some(it.with_value(it.value)),
            }));
        } else {
            pieces.push(piece);
        }
    }
}
