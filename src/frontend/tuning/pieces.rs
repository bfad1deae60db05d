//! Marked tokens as statements, so that each fork holds whole ones.
//!
//! An `#if` may cut through a statement, or open a brace that a later one closes. Such a fork is
//! widened to the shortest run of whole statements, which is then written once for each side.

use super::{Mark, Term, made, refusal};
use crate::frontend::limits;
use crate::frontend::report::Problem;
use crate::frontend::source_map::Token;
use crate::syntax::Kind;

/// How many tokens widening may look at and copy.
const MOST_STEPS: usize = 1 << 22;

/// A statement, or a declaration at the top level.
#[derive(Clone, Debug)]
pub(super) enum Piece {
    /// One that holds no other.
    Plain(Vec<Token>),
    /// A block, a function, or a keyword and the statement that it governs.
    Nested {
        head: Vec<Token>,
        body: Vec<Piece>,
        close: Option<Token>,
    },
    Fork(Term, [Vec<Piece>; 2]),
}

impl Piece {
    /// Calls `visit` with each name that is not a field's.
    pub fn each_name<'a>(&'a self, visit: &mut impl FnMut(&'a Token)) {
        match self {
            Self::Plain(tokens) => names(tokens).for_each(visit),
            Self::Nested { head, body, .. } => {
                names(head).for_each(&mut *visit);
                body.iter().for_each(|piece| piece.each_name(visit));
            }
            Self::Fork(_, sides) => sides.iter().flatten().for_each(|piece| piece.each_name(visit)),
        }
    }

    pub fn mentions(&self, name: &str) -> usize {
        let mut count = 0;
        self.each_name(&mut |token| count += usize::from(token.is(name)));
        count
    }
}

/// The names among `tokens` that are not a field's.
pub(super) fn names(tokens: &[Token]) -> impl Iterator<Item = &Token> {
    let is_field = |index: usize| index > 0 && tokens[index - 1].is(".");
    let words = tokens.iter().enumerate().filter(|(_, token)| token.kind == Kind::Word);
    words.filter(move |&(index, _)| !is_field(index)).map(|(_, token)| token)
}

pub(super) fn split(tokens: Vec<Token>) -> Result<Vec<Piece>, Problem> {
    let mut marks = tokens.iter().filter(|token| Mark::read(token).is_some());
    let first = marks.next().or(tokens.first()).map(|token| token.place).unwrap_or_default();
    let pieces = nest(tokens).and_then(|nodes| Splitter::default().whole(&nodes));
    pieces.map_err(|snag| match snag {
        Snag::Fork(term) => refusal(term.place, "the branches of this do not pair their brackets"),
        Snag::Ragged => refusal(first, "a branch does not hold whole statements"),
        Snag::TooLarge => refusal(first, "the conditions are too tangled to decide at run time"),
    })
}

/// The tokens of `pieces`, with each fork as an `if`.
pub(super) fn join(pieces: Vec<Piece>) -> Vec<Token> {
    let mut tokens = Vec::new();
    write(pieces, &mut tokens);
    tokens
}

fn write(pieces: Vec<Piece>, out: &mut Vec<Token>) {
    for piece in pieces {
        match piece {
            Piece::Plain(tokens) => out.extend(tokens),
            Piece::Nested { head, body, close } => {
                out.extend(head);
                write(body, out);
                out.extend(close);
            }
            Piece::Fork(_, [yes, no]) if yes.is_empty() && no.is_empty() => {}
            Piece::Fork(term, [yes, no]) if yes.is_empty() => {
                write(vec![Piece::Fork(term.negated(), [no, yes])], out);
            }
            Piece::Fork(term, [yes, no]) => {
                out.extend(
                    [made("if (", term.place), term.tokens(), made(") {", term.place)].concat(),
                );
                write(yes, out);
                append("}", out);
                match &no[..] {
                    [] => {}
                    [Piece::Fork(_, [inner, _])] if inner.iter().any(is_statement) => {
                        append("else", out);
                        write(no, out);
                    }
                    _ => {
                        append("else {", out);
                        write(no, out);
                        append("}", out);
                    }
                }
            }
        }
    }
}

fn is_statement(piece: &Piece) -> bool {
    !matches!(piece, Piece::Fork(..))
}

/// Adds `text` at the place of the last token, so that comments stay with their statements.
fn append(text: &str, out: &mut Vec<Token>) {
    out.extend(made(text, out.last().map(|last| last.place).unwrap_or_default()));
}

#[derive(Clone)]
enum Node {
    Token(Token),
    Fork(Term, [Vec<Node>; 2]),
}

impl Node {
    fn is(&self, text: &str) -> bool {
        matches!(self, Self::Token(token) if token.is(text))
    }

    /// How many more braces it opens than it closes, if `known` holds.
    fn opens(&self, known: &Term) -> i64 {
        match self {
            Self::Token(token) => i64::from(token.is("{")) - i64::from(token.is("}")),
            Self::Fork(term, sides) => {
                let side = usize::from(term.given(std::slice::from_ref(known)) == Some(false));
                sides[side].iter().map(|node| node.opens(known)).sum()
            }
        }
    }
}

/// Why tokens are not statements.
enum Snag {
    /// A fork is in the way.
    Fork(Term),
    Ragged,
    TooLarge,
}

type Split<T> = Result<T, Snag>;

fn nest(tokens: Vec<Token>) -> Split<Vec<Node>> {
    // For each open fork: what came before it, its term, and its first side once that has ended.
    let mut open: Vec<(Vec<Node>, Term, Option<Vec<Node>>)> = Vec::new();
    let mut nodes = Vec::new();
    for token in tokens {
        match Mark::read(&token) {
            None => nodes.push(Node::Token(token)),
            Some(Mark::If(_)) if open.len() == limits::NESTING => return Err(Snag::TooLarge),
            Some(Mark::If(term)) => open.push((std::mem::take(&mut nodes), term, None)),
            Some(Mark::Else) => {
                open.last_mut().ok_or(Snag::Ragged)?.2 = Some(std::mem::take(&mut nodes));
            }
            Some(Mark::End) => {
                let (before, term, first) = open.pop().ok_or(Snag::Ragged)?;
                let last = std::mem::replace(&mut nodes, before);
                let sides = match first {
                    Some(first) => [first, last],
                    None => [last, Vec::new()],
                };
                if sides.iter().any(|side| !side.is_empty()) {
                    nodes.push(Node::Fork(term, sides));
                }
            }
        }
    }
    if open.is_empty() { Ok(nodes) } else { Err(Snag::Ragged) }
}

#[derive(Default)]
struct Splitter {
    steps: usize,
    depth: usize,
}

impl Splitter {
    fn whole(&mut self, mut nodes: &[Node]) -> Split<Vec<Piece>> {
        let pieces = self.sequence(&mut nodes)?;
        if nodes.is_empty() { Ok(pieces) } else { Err(Snag::Ragged) }
    }

    /// Statements, up to a closing brace or the end.
    fn sequence(&mut self, rest: &mut &[Node]) -> Split<Vec<Piece>> {
        let mut pieces = Vec::new();
        while rest.first().is_some_and(|first| !first.is("}")) {
            let start = *rest;
            match self.deeper(|this| this.statement(rest)) {
                Err(Snag::Fork(term)) => {
                    *rest = start;
                    pieces.push(self.deeper(|this| this.widen(rest, term))?);
                }
                statement => pieces.extend(statement?),
            }
        }
        Ok(pieces)
    }

    fn deeper<T>(&mut self, job: impl FnOnce(&mut Self) -> Split<T>) -> Split<T> {
        if self.depth == limits::NESTING || self.steps > MOST_STEPS {
            return Err(Snag::TooLarge);
        }
        self.depth += 1;
        let outcome = limits::with_stack(|| job(self));
        self.depth -= 1;
        outcome
    }

    /// Takes the shortest start of `rest` that is whole statements whichever way `term` goes.
    fn widen(&mut self, rest: &mut &[Node], term: Term) -> Split<Piece> {
        let (nodes, terms) = (*rest, [term.clone(), term.negated()]);
        let (mut depths, mut has_fork) = ([0, 0], false);
        for (index, node) in nodes.iter().enumerate() {
            self.steps += 1;
            depths = [0, 1].map(|side| depths[side] + node.opens(&terms[side]));
            has_fork |= matches!(node, Node::Fork(own, _) if own.test == term.test);
            let (taken, after) = nodes.split_at(index + 1);
            let may_end = node.is(";") || node.is("}") || matches!(node, Node::Fork(..));
            if depths.iter().any(|&depth| depth < 0) {
                break;
            } else if !has_fork || !may_end || depths != [0, 0] || may_start_with_else(after) {
                continue;
            }
            let mut side = |known| {
                let nodes = self.assuming(taken, known);
                self.whole(&nodes)
            };
            match side(&terms[0]).and_then(|yes| Ok([yes, side(&terms[1])?])) {
                Ok(sides) => {
                    *rest = after;
                    return Ok(Piece::Fork(term, sides));
                }
                Err(Snag::TooLarge) => return Err(Snag::TooLarge),
                Err(_) => {}
            }
        }
        Err(Snag::Fork(term))
    }

    fn assuming(&mut self, nodes: &[Node], known: &Term) -> Vec<Node> {
        self.steps += nodes.len();
        let mut kept = Vec::new();
        for node in nodes {
            let Node::Fork(term, sides) = node else {
                kept.push(node.clone());
                continue;
            };
            match term.given(std::slice::from_ref(known)) {
                Some(holds) => kept.extend(self.assuming(&sides[usize::from(!holds)], known)),
                None => {
                    let sides = sides.each_ref().map(|side| self.assuming(side, known));
                    kept.push(Node::Fork(term.clone(), sides));
                }
            }
        }
        kept
    }

    /// One statement. An `if` gives a piece for each of its arms, and a `do` one for each keyword.
    fn statement(&mut self, rest: &mut &[Node]) -> Split<Vec<Piece>> {
        let first = take(rest)?;
        match first.text.as_str() {
            "{" => Ok(vec![self.block(vec![first], rest)?]),
            "for" | "while" | "switch" => {
                Ok(vec![self.governed(bracket(vec![first], rest)?, rest)?])
            }
            "do" => Ok([vec![self.governed(vec![first], rest)?], self.inner(rest)?].concat()),
            "if" => {
                let mut arms = vec![self.governed(bracket(vec![first], rest)?, rest)?];
                while may_start_with_else(rest) {
                    let mut head = vec![take(rest)?];
                    if !rest.first().is_some_and(|next| next.is("if")) {
                        arms.push(self.governed(head, rest)?);
                        break;
                    }
                    head.push(take(rest)?);
                    arms.push(self.governed(bracket(head, rest)?, rest)?);
                }
                Ok(arms)
            }
            "else" => Err(Snag::Ragged),
            _ => Ok(vec![self.plain(first, rest)?]),
        }
    }

    fn inner(&mut self, rest: &mut &[Node]) -> Split<Vec<Piece>> {
        self.deeper(|this| this.statement(rest))
    }

    fn governed(&mut self, head: Vec<Token>, rest: &mut &[Node]) -> Split<Piece> {
        Ok(Piece::Nested { head, body: self.inner(rest)?, close: None })
    }

    /// `head` ends with the opening brace.
    fn block(&mut self, head: Vec<Token>, rest: &mut &[Node]) -> Split<Piece> {
        let body = self.sequence(rest)?;
        Ok(Piece::Nested { head, body, close: Some(take(rest)?) })
    }

    /// A declaration, an expression, a jump, a label or a function.
    fn plain(&mut self, first: Token, rest: &mut &[Node]) -> Split<Piece> {
        let end = if first.is("case") || first.is("default") { ":" } else { ";" };
        let (mut is_done, mut after_bracket, mut depth) = (first.is(end), false, 0_usize);
        let mut tokens = vec![first];
        while !is_done {
            let token = take(rest)?;
            let opens_body = token.is("{") && after_bracket && depth == 0;
            depth = (depth + usize::from(token.is("{")))
                .checked_sub(token.is("}").into())
                .ok_or(Snag::Ragged)?;
            (is_done, after_bracket) = (depth == 0 && token.is(end), token.is(")"));
            tokens.push(token);
            if opens_body {
                return self.block(tokens, rest);
            }
        }
        Ok(Piece::Plain(tokens))
    }
}

fn take(rest: &mut &[Node]) -> Split<Token> {
    match rest.split_off_first().ok_or(Snag::Ragged)? {
        Node::Token(token) => Ok(token.clone()),
        Node::Fork(term, _) => Err(Snag::Fork(term.clone())),
    }
}

/// `head`, and the round brackets that come next.
fn bracket(mut head: Vec<Token>, rest: &mut &[Node]) -> Split<Vec<Token>> {
    let mut depth = 0;
    loop {
        let token = take(rest)?;
        depth += i32::from(token.is("(")) - i32::from(token.is(")"));
        head.push(token);
        if depth <= 0 {
            return Ok(head);
        }
    }
}

fn may_start_with_else(nodes: &[Node]) -> bool {
    for node in nodes {
        match node {
            Node::Token(token) => return token.is("else"),
            Node::Fork(_, sides) if sides.iter().any(|side| may_start_with_else(side)) => {
                return true;
            }
            Node::Fork(_, sides) if sides.iter().any(Vec::is_empty) => {}
            Node::Fork(..) => return false,
        }
    }
    false
}
