//! The top level of a shader, where no `if` can stand.
//!
//! What one branch declares is simply always there. A function or a variable that several branches
//! declare becomes one, which chooses inside itself.

use lang_util::SmolStr;
use rustc_hash::{FxHashMap, FxHashSet};

use super::declaration::Declarator;
use super::pieces::Piece;
use super::{Decision, Guard, decide, made, spelling};
use crate::frontend::report::Problem;
use crate::frontend::source_map::Token;
use crate::project::Tuning;

/// `items` without forks between them.
pub(super) fn merge(items: Vec<Piece>) -> Result<Vec<Piece>, Problem> {
    let mut flat = Vec::new();
    flatten(items, &Guard::new(), &mut flat);
    let mut groups = FxHashMap::<_, Vec<_>>::default();
    for case in flat.iter().filter(|(guard, _)| !guard.is_empty()) {
        groups.entry(identity(&case.1)).or_default().push(case);
    }
    let mut order = Order::default();
    for case @ (guard, item) in &flat {
        let group = (!guard.is_empty()).then(|| &groups[&identity(item)]);
        match group.map(Vec::as_slice) {
            Some(cases @ [_, .., last]) if std::ptr::eq(*last, case) => {
                decide(cases, &[])?.into_iter().for_each(|choice| order.add(merged(item, &choice)));
            }
            Some([_, _, ..]) => order.awaited.extend(name_of(item)),
            _ => order.add(item.clone()),
        }
    }
    order.done.append(&mut order.waiting);
    Ok(order.done)
}

fn flatten(items: Vec<Piece>, guard: &Guard, flat: &mut Vec<(Guard, Piece)>) {
    for item in items {
        let declarators = Declarator::all_in(&item);
        if !guard.is_empty() && declarators.len() > 1 {
            flat.extend(declarators.iter().map(|it| (guard.clone(), it.with_value(it.value))));
        } else if let Piece::Fork(term, sides) = item {
            for (term, side) in [term.clone(), term.negated()].into_iter().zip(sides) {
                flatten(side, &[&guard[..], &[term]].concat(), flat);
            }
        } else {
            flat.push((guard.clone(), item));
        }
    }
}

/// Equal for items that can be merged.
fn identity(item: &Piece) -> String {
    match (item, &Declarator::all_in(item)[..]) {
        (_, [only @ Declarator { value: Some(_), .. }]) => {
            format!("{} {} =", only.full_type(), only.name.text)
        }
        (Piece::Plain(tokens) | Piece::Nested { head: tokens, .. }, _) => {
            spelling(tokens).replace(" in ", " ")
        }
        (Piece::Fork(..), _) => String::new(),
    }
}

/// The function, struct or first variable that `item` declares.
fn name_of(item: &Piece) -> Option<SmolStr> {
    let (Piece::Plain(tokens) | Piece::Nested { head: tokens, .. }) = item else { return None };
    let declared = Declarator::all_in(item).first().map(|first| first.name.text.clone());
    let pair = tokens.windows(2).find(|pair| matches!(&*pair[1].text, "(" | "{" | ";"));
    declared.or_else(|| Some(pair?[0].text.clone()))
}

/// One item for all that `choice` chooses from, of which `last` is one.
fn merged(last: &Piece, choice: &Decision<Piece>) -> Piece {
    let value = |item: &Piece| {
        Declarator::all_in(item).first().and_then(|only| only.value).unwrap_or_default().to_vec()
    };
    match (last, &Declarator::all_in(last)[..]) {
        (Piece::Nested { head, close, .. }, _) => {
            Piece::Nested { head: head.clone(), body: bodies(choice), close: close.clone() }
        }
        (_, [only]) if only.value.is_some() => only.with_value(Some(&choice.expression(&value))),
        _ => last.clone(),
    }
}

fn bodies(choice: &Decision<Piece>) -> Vec<Piece> {
    match choice {
        Decision::Leaf(Piece::Nested { body, .. }) => body.clone(),
        Decision::Leaf(_) => Vec::new(),
        Decision::Fork(term, sides) => {
            vec![Piece::Fork(term.clone(), sides.each_ref().map(bodies))]
        }
    }
}

/// A merged item stands where the last of its parts did. This holds back what needs it sooner.
#[derive(Default)]
struct Order {
    done: Vec<Piece>,
    waiting: Vec<Piece>,
    /// Names that are declared in the source by now, but not yet in `done`.
    awaited: FxHashSet<SmolStr>,
}

impl Order {
    fn add(&mut self, item: Piece) {
        if !self.is_ready(&item) {
            self.awaited.extend(name_of(&item));
            return self.waiting.push(item);
        }
        let was_awaited = name_of(&item).is_some_and(|name| self.awaited.remove(&name));
        self.done.push(item);
        while was_awaited && let Some(next) = self.waiting.iter().position(|it| self.is_ready(it)) {
            let item = self.waiting.remove(next);
            name_of(&item).inspect(|name| _ = self.awaited.remove(name));
            self.done.push(item);
        }
    }

    fn is_ready(&self, item: &Piece) -> bool {
        let (own, mut is_ready) = (name_of(item), true);
        item.each_name(&mut |name| {
            is_ready &= own.as_ref() == Some(&name.text) || !self.awaited.contains(&name.text);
        });
        is_ready
    }
}

/// Gives constants their new values, and makes uniforms of those that are exposed.
pub(super) fn tune(items: Vec<Piece>, tuning: &Tuning) -> Vec<Piece> {
    let is_exposed = |it: &Declarator| tuning.values.contains(&*it.name.text);
    let new_value =
        |it: &Declarator| Some(made(tuning.constants.get(&*it.name.text)?, it.name.place));
    let mut tuned = Vec::with_capacity(items.len());
    for item in items {
        let declarators = Declarator::all_in(&item);
        if !declarators
            .iter()
            .any(|it| it.is_const() && (is_exposed(it) || new_value(it).is_some()))
        {
            tuned.push(item);
            continue;
        }
        tuned.extend(declarators.iter().map(|it| {
            let value = new_value(it);
            let value = value.as_deref().or(it.value);
            if is_exposed(it) { it.as_uniform(value) } else { it.with_value(value) }
        }));
    }
    tuned
}

/// Puts each declaration, `uniform TYPE NAME ...`, where its macro was defined, or before its first use.
pub(super) fn declare(items: &mut Vec<Piece>, uniforms: Vec<Vec<Token>>) {
    for uniform in uniforms {
        let name = &uniform[2];
        let comes_later = |item: &Piece| match item {
            Piece::Plain(tokens) | Piece::Nested { head: tokens, .. } => {
                tokens[0].place.source == name.place.source
                    && tokens[0].place.start > name.place.start
            }
            Piece::Fork(..) => true,
        };
        let needs = |item: &Piece| item.mentions(&name.text) > 0 || tests(item, &name.text);
        let is_elsewhere = !items.iter().any(comes_later);
        let at = items.iter().position(|item| is_elsewhere || comes_later(item) || needs(item));
        items.insert(at.unwrap_or(items.len()), Piece::Plain(uniform));
    }
}

fn tests(piece: &Piece, name: &str) -> bool {
    match piece {
        Piece::Plain(_) => false,
        Piece::Nested { body, .. } => body.iter().any(|piece| tests(piece, name)),
        Piece::Fork(term, sides) => {
            term.test.contains(name) || sides.iter().flatten().any(|piece| tests(piece, name))
        }
    }
}
