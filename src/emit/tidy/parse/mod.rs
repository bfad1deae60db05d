//! Splits a file into its top-level items, and parses the functions among them.

mod expression;
mod statement;

use super::lexer::{Kind, Span, Tokens};
use super::symbols::{Role, Symbol, Writes};
use super::tree::{Function, Id, Item, Nodes, Parameter};
use super::{File, Language};
use crate::lower::{FRAGMENT_ENTRY, VERTEX_ENTRY};

pub(super) fn items<'t>(file: &mut File<'t>) -> Vec<Item<'t>> {
    let mut items = Vec::new();
    let mut start = 0;
    while file.tokens.kind(start) != Kind::End {
        let tokens = Span::new(start, item_end(&file.tokens, start));
        items.push(item(file, tokens));
        start = tokens.end;
    }
    items
}

fn item_end(tokens: &Tokens, start: u32) -> u32 {
    let mut depth = 0;
    for (index, kind) in tokens.kinds(Span::new(start, tokens.count())) {
        match kind {
            Kind::Line | Kind::Mark(b';') if depth == 0 => return index + 1,
            Kind::Mark(b'{') => depth += 1,
            Kind::Mark(b'}') if depth == 1 && tokens.gap(index + 1).contains('\n') => {
                return index + 1;
            }
            Kind::Mark(b'}') => depth -= 1,
            _ => {}
        }
    }
    tokens.count()
}

fn item<'t>(file: &mut File<'t>, span: Span) -> Item<'t> {
    let tokens = &file.tokens;
    let first = tokens.text(span.start);
    let is_head_end = |&index: &u32| matches!(tokens.kind(index), Kind::Mark(b'{' | b'=' | b';'));
    let head_end = span.indices().find(is_head_end).unwrap_or(span.end);
    let head = Span::new(span.start, head_end);
    let has_braces = tokens.is(head_end, b'{');
    let mut item = Item { tokens: span, name: None, is_root: false, function: None };

    let role = if first == "using" {
        return item;
    } else if first == "struct" {
        item.name = tokens.word(span.start + 1);
        mark_members(file, Span::new(head_end, span.end));
        Role::Struct
    } else if has_braces && let Some(open) = parameters_start(file, head) {
        item.name = tokens.word(open - 1);
        item.is_root = [VERTEX_ENTRY, FRAGMENT_ENTRY].contains(&tokens.text(open - 1));
        item.function = function(file, span, open, head_end);
        // Until it has been read, a function may do anything.
        Role::Function(Writes::EVERYTHING)
    } else {
        item.name = declared_name(file, head).and_then(|index| tokens.word(index));
        Role::Value
    };
    if let Some(name) = item.name {
        file.symbols[name].role = role;
        file.symbols[name].is_declared = true;
    }
    item
}

/// The `(` after a function's name.
fn parameters_start(file: &File, head: Span) -> Option<u32> {
    head.indices().skip(1).find(|&index| {
        file.tokens.is(index, b'(')
            && (file.language != Language::Wgsl
                || file.tokens.text(index.saturating_sub(2)) == "fn")
    })
}

/// The name in a declaration that has been cut before its `=`, `,` or `;`.
fn declared_name(file: &File, span: Span) -> Option<u32> {
    let follows_name = |&index: &u32| matches!(file.tokens.kind(index), Kind::Mark(b':' | b'['));
    let end = span.indices().find(follows_name).unwrap_or(span.end);
    end.checked_sub(1).filter(|&name| span.contains(name) && file.tokens.word(name).is_some())
}

fn mark_members(file: &mut File, body: Span) {
    let separator = if file.language == Language::Wgsl { b',' } else { b';' };
    for member in split(&file.tokens, Span::new(body.start + 1, body.end), separator) {
        if let Some(name) = declared_name(file, member) {
            file.tokens.make_member(name);
            if file.tokens.text(member.start).starts_with("metal::packed_") {
                file.packed_members.push(file.tokens.text(name));
            }
        }
    }
}

/// The parts of `span` between the `separator`s that stand outside all brackets.
fn split(tokens: &Tokens, span: Span, separator: u8) -> Vec<Span> {
    let (mut parts, mut start, mut depth) = (Vec::new(), span.start, 0);
    for index in span.indices() {
        match tokens.kind(index) {
            Kind::Mark(b'(' | b'[' | b'<') => depth += 1,
            Kind::Mark(b')' | b']' | b'>') => depth -= 1,
            Kind::Mark(mark) if mark == separator && depth == 0 => {
                parts.push(Span::new(start, index));
                start = index + 1;
            }
            _ => {}
        }
    }
    parts.extend((start < span.end).then_some(Span::new(start, span.end)));
    parts
}

/// The token after the bracket that closes the one at `open`.
fn after_closing(tokens: &Tokens, open: u32, [opener, closer]: [u8; 2]) -> Option<u32> {
    let mut depth = 0;
    let all = (open..).take_while(|&index| tokens.kind(index) != Kind::End);
    all.map(|index| index + 1).find(|&next| {
        depth += i32::from(tokens.is(next - 1, opener)) - i32::from(tokens.is(next - 1, closer));
        depth == 0
    })
}

fn function<'t>(file: &mut File<'t>, span: Span, open: u32, body: u32) -> Option<Function<'t>> {
    let tokens = &file.tokens;
    let tail = Span::new(after_closing(tokens, open, *b"()")?, body);
    let parameter = |span: Span| {
        let is_reference = |(index, _)| matches!(tokens.text(index), "ptr" | "thread");
        let name = tokens.word(declared_name(file, span)?)?;
        Some(Parameter { tokens: span, name, is_reference: tokens.words(span).any(is_reference) })
    };
    let parameters = split(tokens, Span::new(open + 1, tail.start - 1), b',');
    let parameters: Vec<_> = parameters.into_iter().map(parameter).collect::<Option<_>>()?;

    let mut parser = Parser {
        file,
        next: body,
        nodes: Nodes::with_capacity(span.indices().len() / 2),
        arguments: Vec::new(),
        variables: Vec::new(),
    };
    let body = parser.block().filter(|_| parser.next == span.end)?;
    let Parser { nodes, variables, .. } = parser;
    let (name, head) = (tokens.word(open - 1)?, Span::new(span.start, open));
    for &name in variables.iter().chain(parameters.iter().map(|parameter| &parameter.name)) {
        file.symbols[name].is_declared = true;
    }
    Some(Function { tokens: span, name, head, tail, parameters, variables, body, nodes })
}

/// Reads a function's body. `None` means syntax that we do not know.
struct Parser<'f, 't> {
    file: &'f File<'t>,
    next: u32,
    nodes: Nodes<'t>,
    /// The operands of the lists that are open.
    arguments: Vec<Id>,
    variables: Vec<Symbol>,
}

impl<'t> Parser<'_, 't> {
    fn kind(&self) -> Kind {
        self.file.tokens.kind(self.next)
    }

    fn text(&self) -> &'t str {
        self.file.tokens.text(self.next)
    }

    fn eat(&mut self, mark: u8) -> bool {
        let found = self.kind() == Kind::Mark(mark);
        self.next += u32::from(found);
        found
    }

    fn eat_word(&mut self, word: &str) -> bool {
        let found = self.text() == word;
        self.next += u32::from(found);
        found
    }

    fn expect(&mut self, mark: u8) -> Option<()> {
        self.eat(mark).then_some(())
    }

    /// Moves on to the first of `marks`, and returns what it passed.
    fn until(&mut self, marks: &[u8]) -> Option<Span> {
        let start = self.next;
        loop {
            match self.kind() {
                Kind::Mark(mark) if marks.contains(&mark) => {
                    return Some(Span::new(start, self.next));
                }
                Kind::End => return None,
                _ => self.next += 1,
            }
        }
    }
}
