//! Directives, where some macros are exposed as uniforms.
//!
//! An exposed macro expands to its own name. A condition that depends on one keeps all its branches,
//! between marks, and a macro that such branches define becomes a choice between its definitions.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use lang_util::SmolStr;

use super::expand::Pending;
use super::macros::Macro;
use super::runtime_test::{Outcome, choose};
use super::{Preprocessor, Step};
use crate::frontend::limits;
use crate::frontend::source_map::{Place, Token};
use crate::frontend::tuning::{
    Decision, Guard, Mark, Term, decide, is_one_value, made, refusal, rewrite, spelling, type_of,
};
use crate::syntax::{Expr, Kind};

/// `None` while the macro is undefined.
type State = Option<Rc<Macro>>;

#[derive(Default)]
pub(super) struct Live {
    chains: Vec<Chain>,
    /// What holds at run time wherever the tokens that are being read count.
    known: Guard,
    /// The macros that depend on the run, each with its definitions. The last one that holds counts.
    varying: BTreeMap<SmolStr, Vec<(Guard, State)>>,
    /// Those that were taken to be defined wherever they are used.
    assumed: BTreeSet<SmolStr>,
    /// The name and the body of each exposed macro.
    exposed: Vec<(Token, Vec<Token>)>,
    /// Those that conditions have read.
    tested: Vec<Token>,
}

/// An open `#if`.
struct Chain {
    is_active: bool,
    /// Whether no later branch can be taken.
    is_settled: bool,
    /// Whether the last term of [`Live::known`] is this branch's own.
    is_forked: bool,
    /// How many terms were known before it.
    outer: usize,
}

impl Live {
    pub fn is_active(&self) -> bool {
        self.chains.last().is_none_or(|chain| chain.is_active)
    }
}

impl Preprocessor<'_> {
    /// Exposes the macros that are pinned, whose `#define` will be passed over.
    pub(super) fn start_tuning(&mut self) -> Step<()> {
        let tuning = &self.project.tuning;
        for name in tuning.values.iter().chain(tuning.toggles.keys()) {
            let pinned = self.macros.get(name).filter(|_| self.macros.is_pinned(name)).cloned();
            if let Some(definition) = pinned {
                let name = made(name, definition.defined_at.unwrap_or_default()).swap_remove(0);
                self.macros.set(&name.text, None);
                self.redefine(&name, Some(definition))?;
            }
        }
        self.choose_definitions()
    }

    /// Obeys a directive, unless it is one that exposing does not change.
    pub(super) fn tuned_directive(&mut self, name: &Token, rest: &[Token]) -> Step<bool> {
        let is_forked = !self.live.known.is_empty();
        match (name.text.as_str(), rest) {
            ("if" | "ifdef" | "ifndef", _) => {
                let (is_settled, outer) = (!self.is_active(), self.live.known.len());
                self.live.chains.push(Chain {
                    is_active: false,
                    is_settled,
                    is_forked: false,
                    outer,
                });
                self.enter_branch(name, rest)?;
            }
            ("elif" | "else", _) => self.enter_branch(name, rest)?,
            ("endif", _) => {
                let outer = self.live.chains.pop().map_or(0, |chain| chain.outer);
                let ends = self.live.known.drain(outer..).map(|_| Mark::End.token(name.place));
                self.pending.extend(ends.map(Pending::Token));
            }
            _ if !self.is_active() => return Ok(true),
            ("define" | "undef", [subject, ..]) if self.macros.is_pinned(&subject.text) => {}
            ("define", [subject, body @ ..]) => {
                self.redefine(subject, Some(Rc::new(Macro::parse(subject, body)?)))?;
            }
            ("undef", [subject, ..]) => self.redefine(subject, None)?,
            // It rules out values that make no sense, which only a compiler can do.
            ("error", _) if is_forked => {}
            ("include" | "pragma" | "extension" | "line", _) => return Ok(false),
            (other, _) if is_forked => {
                return Err(refusal(name.place, format!("`#{other}` cannot depend on a uniform")));
            }
            _ => return Ok(false),
        }
        self.spend(self.live.varying.values().map(Vec::len).sum(), name.place)?;
        self.choose_definitions().map(|()| true)
    }

    fn enter_branch(&mut self, name: &Token, rest: &[Token]) -> Step<()> {
        let Some(mut chain) = self.live.chains.pop() else { return Ok(()) };
        let mut marks = Vec::new();
        if std::mem::take(&mut chain.is_forked)
            && let Some(own) = self.live.known.last_mut()
        {
            own.holds = !own.holds;
            marks.push(Mark::Else);
        }
        let condition = match name.text.as_str() {
            _ if chain.is_settled => Expr::Number(0),
            "else" => Expr::Number(1),
            "ifdef" => self.condition(name, &[&made("defined", name.place), rest].concat())?,
            "ifndef" => self.condition(name, &[&made("! defined", name.place), rest].concat())?,
            _ => self.condition(name, rest)?,
        };
        match Outcome::of(&condition, &self.live.known, name.place) {
            Outcome::Known(holds) => {
                (chain.is_active, chain.is_settled) = (holds, chain.is_settled || holds)
            }
            Outcome::Open(_) if self.live.known.len() == limits::NESTING => {
                return Err(limits::exceeded(name, "conditions on uniforms", limits::NESTING));
            }
            Outcome::Open(term) => {
                (chain.is_active, chain.is_forked) = (true, true);
                self.live.known.push(term.clone());
                marks.push(Mark::If(term));
            }
        }
        self.live.chains.push(chain);
        self.pending.extend(marks.iter().rev().map(|mark| Pending::Token(mark.token(name.place))));
        Ok(())
    }

    /// A condition in terms of the uniforms. It is read once for each meaning of its macros.
    fn condition(&mut self, directive: &Token, tokens: &[Token]) -> Step<Expr> {
        for name in self.varying_in(tokens) {
            let cases: Vec<_> = self.live.varying[&name].iter().collect();
            let term = match decide(&cases, &self.live.known)? {
                Some(Decision::Fork(term, _)) => term,
                Some(Decision::Leaf(state)) => {
                    self.macros.set(&name, state.clone());
                    continue;
                }
                None => continue,
            };
            self.spend(limits::PREPROCESSOR_STEPS / 4096, directive.place)?;
            let mut side = |term| {
                self.live.known.push(term);
                let side = limits::with_stack(|| self.condition(directive, tokens));
                self.live.known.pop();
                side
            };
            return Ok(choose(&term, side(term.clone())?, side(term.negated())?));
        }
        let mut words = Vec::new();
        for token in self.expand_expression(tokens)? {
            let is_uniform = self.live.exposed.iter().any(|(name, _)| name.text == token.text);
            let is_unknown = token.kind == Kind::Word && !(is_uniform && token.is_painted);
            words.push(if is_unknown { "0".into() } else { token.text.clone() });
            self.live.tested.extend((token.kind == Kind::Word && !is_unknown).then_some(token));
        }
        let words: Vec<_> = words.iter().map(SmolStr::as_str).collect();
        Expr::parse(&words).ok_or_else(|| refusal(directive.place, "this is no integer condition"))
    }

    /// The macros that depend on the run, and that expanding `tokens` may come to.
    fn varying_in(&self, tokens: &[Token]) -> BTreeSet<SmolStr> {
        let mut seen = BTreeSet::new();
        let mut rest: Vec<_> = tokens.iter().collect();
        while let Some(token) = rest.pop() {
            if token.kind == Kind::Word && seen.insert(token.text.clone()) {
                let cases = self.live.varying.get(&token.text).into_iter().flatten();
                let states = cases.filter_map(|(_, state)| state.as_ref());
                rest.extend(states.chain(self.macros.get(&token.text)).flat_map(|it| &it.body));
            }
        }
        seen.retain(|name| self.live.varying.contains_key(name));
        seen
    }

    fn redefine(&mut self, name: &Token, mut state: State) -> Step<()> {
        let (tuning, mut guard) = (&self.project.tuning, self.live.known.clone());
        if let Some(definition) = state.clone() {
            if let Some(is_on) = tuning.toggles.get(&*name.text) {
                self.expose(name, made(&is_on.to_string(), name.place))?;
                guard.push(Term { test: name.text.clone(), holds: true, place: name.place });
            } else if tuning.values.contains(&*name.text) && definition.parameters.is_none() {
                self.expose(name, definition.body.clone())?;
                let (body, defined_at) = (made(&name.text, name.place), Some(name.place));
                state = Some(Rc::new(Macro { body, defined_at, ..Macro::default() }));
            }
        }
        if guard.is_empty() {
            self.live.varying.remove(&name.text);
            self.macros.set(&name.text, state);
        } else {
            let before = || vec![(Guard::new(), self.macros.get(&name.text).cloned())];
            self.live.varying.entry(name.text.clone()).or_insert_with(before).push((guard, state));
        }
        Ok(())
    }

    fn expose(&mut self, name: &Token, body: Vec<Token>) -> Step<()> {
        match self.live.exposed.iter().find(|(known, _)| known.text == name.text) {
            Some((first, own)) if spelling(own) != spelling(&body) => {
                let problem = refusal(name.place, "here it gets another value");
                return Err(problem.also(first, "first defined here"));
            }
            Some(_) => {}
            None => self.live.exposed.push((name.clone(), body)),
        }
        Ok(())
    }

    /// Gives each macro that depends on the run the body that it has in the branch being read.
    fn choose_definitions(&mut self) -> Step<()> {
        let Live { varying, known, assumed, .. } = &mut self.live;
        for (name, cases) in varying.iter() {
            let mut cases: Vec<_> = cases.iter().collect();
            let is_open = matches!(decide(&cases, known)?, Some(Decision::Fork(..)));
            // Undefined, a name such as `iTime` still means something. One in capitals does not.
            if is_open && !name.contains(char::is_lowercase) {
                cases.retain(|(_, state)| state.is_some());
                assumed.insert(name.clone());
            }
            let state = match decide(&cases, known)? {
                None => None,
                Some(Decision::Leaf(state)) => state.clone(),
                Some(choice) => merged(name, &choice)?,
            };
            self.macros.set(name, state);
        }
        Ok(())
    }

    /// Declares the exposed macros, and turns the marks into GLSL.
    pub(super) fn finish_tuning(&mut self) -> Step<()> {
        let Live { exposed, tested, assumed, .. } = std::mem::take(&mut self.live);
        let tokens = std::mem::take(&mut self.output.tokens);
        if let Some(bare) = tokens.iter().find(|it| !it.is_painted && assumed.contains(&it.text)) {
            let reason = format!("`{}` is a macro in some branches only", bare.text);
            return Err(refusal(bare.place, reason));
        }
        let mut uniforms = Vec::new();
        for (name, body) in exposed {
            let value = self.expand_all(&body)?;
            let Some(ty) = type_of(&value).filter(|_| is_one_value(&value)) else {
                let problem = refusal(name.place, "it does not stand for one constant value");
                return Err(problem.help("if it is a sum or a product, put brackets around it"));
            };
            if let Some(test) = tested.iter().find(|test| test.text == name.text && ty != "int") {
                return Err(refusal(test.place, format!("`#if` reads it, but it is a `{ty}`")));
            }
            let end = Place { start: name.place.start, ..body.last().unwrap_or(&name).place };
            let head = made(&format!("uniform {ty} {} =", name.text), name.place);
            uniforms.push([head, value, made(";", end)].concat());
        }
        self.output.tokens = rewrite(tokens, uniforms, &self.project.tuning)?;
        Ok(())
    }
}

/// One macro that stands for whichever definition `choice` comes to.
fn merged(name: &str, choice: &Decision<State>) -> Step<State> {
    let leaves = choice.leaves();
    let Some(first) = leaves.iter().find_map(|state| state.as_ref()) else { return Ok(None) };
    let (place, parameters) = (first.defined_at.unwrap_or_default(), &first.parameters);
    let count = |definition: &Macro| definition.parameters.as_ref().map(Vec::len);
    if leaves.iter().filter_map(|state| state.as_ref()).any(|it| count(it) != count(first)) {
        return Err(refusal(place, format!("`{name}` takes other arguments in another branch")));
    } else if leaves.iter().all(|state| state.as_ref().is_some_and(|it| it.is_same(first))) {
        return Ok(Some(first.clone()));
    }
    // The definitions may call their parameters anything, so they all get names that none uses.
    let numbered = |index| SmolStr::new(format!("shadeport_{index}"));
    let parameters =
        parameters.as_ref().map(|own| (0..own.len()).map(numbered).collect::<Vec<_>>());
    let body_of = |state: &State| match (state, &parameters) {
        (None, None) => made(name, place),
        (None, Some(all)) => made(&format!("{name}({})", all.join(", ")), place),
        (Some(definition), _) => {
            let renamed = |token: &Token| {
                let index =
                    definition.parameters.iter().flatten().position(|own| *own == token.text);
                index.map_or_else(
                    || token.clone(),
                    |index| token.respelt(Kind::Word, numbered(index)),
                )
            };
            definition.body.iter().map(renamed).collect()
        }
    };
    let is_value = |state: &&State| {
        let body = body_of(state);
        is_one_value(&body) && type_of(&body).is_some() && type_of(&body) == type_of(&first.body)
    };
    let body = match parameters.is_none() && leaves.iter().all(is_value) {
        true => [made("(", place), choice.expression(&body_of), made(")", place)].concat(),
        false => choice.marked(&body_of),
    };
    Ok(Some(Rc::new(Macro { parameters, body, defined_at: Some(place), ..Macro::default() })))
}
