//! Finding the code in an article: between fences, or between paragraphs where it has none.

use std::ops::Range;

use crate::project::outline::{item, tokens};
use crate::project::text::is_blank;

/// The words that can begin a declaration, besides the names of vectors, matrices and samplers.
const DECLARATION_WORDS: &str = "attribute bool const flat float highp in int layout lowp mediump \
    out precision render_mode shader_type struct uint uniform varying void";

const DIRECTIVES: &str =
    "define elif else endif extension if ifdef ifndef include line pragma undef version";

/// Each line of `text`, with where it starts.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.split_inclusive('\n').scan(0, |next, line| {
        let start = std::mem::replace(next, *next + line.len());
        Some((start, line))
    })
}

/// The fence that `line` starts with, and what follows it.
fn fence(line: &str) -> Option<(&str, &str)> {
    let line = line.trim_start_matches(is_blank);
    let sign = line.chars().next().filter(|c| matches!(c, '`' | '~'))?;
    let rest = line.trim_start_matches(sign);
    (line.len() - rest.len() >= 3).then(|| line.split_at(line.len() - rest.len()))
}

/// Whether a line of `text` starts with a fence that no GLSL comment covers.
pub(in crate::project) fn has_fence(text: &str) -> bool {
    (text.contains("```") || text.contains("~~~"))
        && tokens(text, 0..text.len()).any(|token| {
            let starts_line = || {
                let before = text[..token.start].trim_end_matches(|c| c != '\n' && is_blank(c));
                before.is_empty() || before.ends_with('\n')
            };
            matches!(token.text, "`" | "~")
                && starts_line()
                && fence(&text[token.start..]).is_some()
        })
}

/// The contents of the fenced blocks. Code may start on the opening fence's own line, and end on
/// the closing one's.
pub(super) fn fenced(text: &str) -> Vec<Range<usize>> {
    // A whole article may have been pasted inside a fence of its own.
    let opened = outermost_fenced(text).into_iter().flat_map(|block| {
        let content = &text[block.clone()];
        if !has_fence(content) {
            return vec![block];
        }
        let inner = outermost_fenced(content).into_iter();
        inner.map(|inner| block.start + inner.start..block.start + inner.end).collect()
    });
    opened.collect()
}

fn outermost_fenced(text: &str) -> Vec<Range<usize>> {
    let mut blocks = Vec::new();
    let mut open: Option<(&str, usize)> = None;
    for (start, line) in lines(text) {
        let end = start + line.len();
        if open.is_none()
            && let Some((signs, rest)) = fence(line)
        {
            let code = code_after_fence(rest);
            let is_inline = code.is_empty() && rest.contains(signs);
            open = (!is_inline).then_some((signs, end - code.len()));
        }
        let Some((signs, from)) = open else { continue };
        let code = text[from.max(start)..end].trim_end_matches(is_blank);
        if code.ends_with(signs) && !code.trim_start().starts_with("//") {
            let length = code.trim_end_matches(['`', '~']).len();
            blocks.push(from..from.max(start) + length);
            open = None;
        }
    }
    blocks.extend(open.map(|(_, from)| from..text.len()));
    blocks
}

/// What follows an opening fence is a label such as `glsl title="x"`, or already code.
fn code_after_fence(rest: &str) -> &str {
    let unlabelled = rest.trim_start().strip_prefix("glsl").unwrap_or(rest);
    let is_code = |text: &str| {
        let text = text.trim();
        starts_item(text) || text.starts_with("//") || text.starts_with("/*") || text.ends_with(';')
    };
    [unlabelled, rest].into_iter().find(|text| is_code(text)).unwrap_or("")
}

/// The runs of declarations, directives and comments in text that has no fences.
pub(super) fn between_paragraphs(text: &str) -> Vec<Range<usize>> {
    let mut blocks: Vec<Range<usize>> = Vec::new();
    let mut structs = rustc_hash::FxHashSet::default();
    let (mut covered, mut in_run) = (0, false);
    for (start, line) in lines(text) {
        let code = line.trim_matches(is_blank);
        if start < covered || code.is_empty() {
            continue;
        }
        let first_word = tokens(line, 0..line.len()).next().map(|token| token.text);
        covered = if code.starts_with("//") {
            start + line.trim_end_matches('\n').len()
        } else if code.starts_with("/*") {
            text[start..].find("*/").map_or(text.len(), |end| start + end + 2)
        } else if starts_item(code) || first_word.is_some_and(|word| structs.contains(word)) {
            let Some(item) = item(text, start..text.len()) else { break };
            structs.extend(item.names.first().copied().filter(|_| first_word == Some("struct")));
            item.range.end
        } else {
            in_run = false;
            continue;
        };
        let end = text[covered..].find('\n').map_or(text.len(), |end| covered + end);
        match blocks.last_mut() {
            Some(run) if in_run => run.end = end,
            _ => blocks.push(start..end),
        }
        in_run = true;
    }
    blocks.retain(|run| tokens(text, run.clone()).next().is_some());
    blocks
}

/// Whether `line` begins a declaration or a directive.
fn starts_item(line: &str) -> bool {
    let mut tokens = tokens(line, 0..line.len());
    let Some(first) = tokens.next() else { return false };
    if first.text == "#" {
        return tokens.next().is_some_and(|name| {
            let is_known = DIRECTIVES.split(' ').any(|known| known == name.text);
            is_known
                || ["iChannel", "iUniform", "iKeyboard"].iter().any(|s| name.text.starts_with(s))
        });
    }
    let family = first.text.trim_end_matches(|c: char| c.is_ascii_digit() || c == 'x');
    let is_keyword = DECLARATION_WORDS.split_whitespace().any(|word| word == first.text)
        || family != first.text && matches!(family, "vec" | "ivec" | "uvec" | "bvec" | "mat");
    let after_words = tokens.take(5).find(|token| !token.is_word());
    is_keyword && after_words.is_some_and(|sign| "(;=[,{:".contains(sign.text))
}

/// Whether `text` opens with sentences, so that it is an article and not a shader.
pub(in crate::project) fn opens_with_prose(text: &str) -> bool {
    let Some(first) = tokens(text, 0..text.len()).next() else { return false };
    let opening = text[first.start..].lines().take_while(|line| !starts_item(line));
    opening.take_while(|line| !line.contains("/*")).any(|line| {
        let code = line.split("//").next().unwrap_or(line);
        let words = code.split(' ').filter(|word| word.chars().all(char::is_alphabetic));
        !code.contains([';', '{', '=', '(']) && words.filter(|word| !word.is_empty()).count() >= 5
    })
}
