//! A rough outline of GLSL text: its words, and its declarations at file scope.
//!
//! This is not the front end. It has to tell code from prose and one block from another before
//! anything is compiled, so it accepts any text and reports nothing.

use std::ops::Range;

use crate::syntax::{Directive, Kind, Lexer, scan};

/// A word, a number or a sign.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub text: &'a str,
    pub start: usize,
    starts_line: bool,
}

impl Token<'_> {
    pub fn is_word(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
    }

    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

/// The tokens of `text[range]` that lie outside comments.
pub(crate) fn tokens(text: &str, range: Range<usize>) -> impl Iterator<Item = Token<'_>> + Clone {
    let part = &text[range.clone()];
    let lexemes = Lexer::new(part).filter(|lexeme| lexeme.kind != Kind::UnclosedComment);
    lexemes.map(move |lexeme| Token {
        start: range.start + lexeme.range.start,
        starts_line: lexeme.starts_line,
        text: &part[lexeme.range],
    })
}

/// Whether `text[range]` defines the entry point of a pass or a stage, directly or by a macro.
pub(crate) fn has_entry_point(text: &str, range: Range<usize>) -> bool {
    let tokens = tokens(text, range);
    tokens.clone().zip(tokens.skip(1)).any(|(before, name)| {
        matches!(
            (before.text, name.text),
            ("void" | "define", "mainImage")
                | ("void", "main" | "fragment")
                | ("shader_type", "canvas_item")
        )
    })
}

/// Whether `text[range]` is a fragment shader, rather than a library or a vertex shader.
pub(crate) fn is_whole_shader(text: &str, range: Range<usize>) -> bool {
    let has = |words: &[&str]| tokens(text, range.clone()).any(|token| words.contains(&token.text));
    has_entry_point(text, range.clone())
        && (!has(&["gl_Position"]) || has(&["gl_FragColor", "gl_FragCoord", "mainImage"]))
}

/// Whether `text` is a vertex shader and nothing else. A file may hold both stages behind `#if`,
/// so `gl_Position` counts only outside one.
pub(crate) fn is_vertex_shader(text: &str) -> bool {
    let all = 0..text.len();
    if !text.contains("gl_Position")
        || !has_entry_point(text, all.clone())
        || is_whole_shader(text, all)
    {
        return false;
    }
    let mut depth = 0;
    scan(text).into_iter().any(|line| {
        match line.directive {
            Directive::If(_) => depth += 1,
            Directive::EndIf => depth -= 1,
            Directive::Define(definition) if definition.is_commented_out => return false,
            _ => {}
        }
        depth == 0 && tokens(text, line.range).any(|token| token.text == "gl_Position")
    })
}

/// A declaration or a directive at file scope.
#[derive(Clone, Debug)]
pub(crate) struct Item<'a> {
    pub range: Range<usize>,
    pub kind: ItemKind,
    /// What it declares.
    pub names: Vec<&'a str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ItemKind {
    Function,
    Macro,
    /// Any directive but `#define`.
    Directive,
    Uniform,
    /// A struct, a constant or a varying.
    Definition,
    /// A plain variable, a prototype, or anything else that ends in a semicolon.
    Other,
}

/// The items of `text[range]`, in order.
pub(crate) fn items(text: &str, range: Range<usize>) -> impl Iterator<Item = Item<'_>> {
    let mut start = range.start;
    std::iter::from_fn(move || {
        let item = item(text, start..range.end)?;
        start = item.range.end;
        Some(item)
    })
}

/// The first item of `text[range]`. One that does not end takes all of the range.
pub(crate) fn item(text: &str, range: Range<usize>) -> Option<Item<'_>> {
    let mut tokens = tokens(text, range.clone());
    let first = tokens.next()?;
    if first.text == "#" {
        let mut line = tokens.take_while(|token| !token.starts_line);
        let end = line.clone().last().unwrap_or(first).end();
        let name = line.next().filter(|word| word.text == "define").and_then(|_| line.next());
        let kind = if name.is_some() { ItemKind::Macro } else { ItemKind::Directive };
        let names = name.map(|name| name.text).into_iter().collect();
        return Some(Item { range: first.start..end, kind, names });
    }

    let kind = match first.text {
        "uniform" => ItemKind::Uniform,
        "struct" | "const" | "varying" => ItemKind::Definition,
        _ => ItemKind::Other,
    };
    let mut item = Item { range: first.start..range.end, kind, names: Vec::new() };
    let (mut depth, mut in_value, mut previous) = (0_usize, false, first);
    for token in std::iter::once(first).chain(tokens) {
        if depth == 0 {
            let follows_name = matches!(token.text, "(" | "{" | "[" | "=" | "," | ":" | ";");
            if follows_name && !in_value && previous.is_word() && previous.start != first.start {
                item.names.push(previous.text);
            }
            in_value = matches!(token.text, "=" | ":") || in_value && token.text != ",";
            if token.text == "{" && previous.text == ")" {
                item.kind = ItemKind::Function;
            }
        }
        match token.text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth == 0 && token.text == if item.kind == ItemKind::Function { "}" } else { ";" } {
            item.range.end = token.end();
            break;
        }
        previous = token;
    }
    Some(item)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_know_what_they_declare() {
        let text = "#define A(x) \\\n x\nuniform vec2 a, b[2]; // c;\nconst float k = f(1.), l = k;
            struct S { int i; };\nuniform vec4 t : source_color = vec4(1);\nS g(S s) { return s; }";
        let found: Vec<_> =
            items(text, 0..text.len()).map(|i| (i.kind, i.names.join(" "))).collect();
        let expected = [
            (ItemKind::Macro, "A"),
            (ItemKind::Uniform, "a b"),
            (ItemKind::Definition, "k l"),
            (ItemKind::Definition, "S"),
            (ItemKind::Uniform, "t"),
            (ItemKind::Function, "g"),
        ];
        assert_eq!(found, expected.map(|(kind, names)| (kind, names.to_owned())));
    }
}
