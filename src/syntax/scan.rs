//! A source as its directives, active or not, with the comments that belong to them.

use std::borrow::Cow;
use std::ops::Range;

use super::condition::{Expr, is_name};
use super::lexer::{Kind, Lexeme, Lexer};

/// How many lines of comment above or below a definition may be about it.
const NEARBY_LINES: usize = 64;

/// A directive, or a line of code.
#[derive(Debug)]
pub(crate) struct Line {
    /// From its first token to its last.
    pub range: Range<usize>,
    pub directive: Directive,
}

impl Line {
    /// Whether this is the [`Directive::Other`] with `keyword`.
    pub fn is(&self, keyword: &str) -> bool {
        matches!(&self.directive, Directive::Other(own) if own == keyword)
    }
}

#[derive(Debug)]
pub(crate) enum Directive {
    Define(Box<Definition>),
    Undefine(String),
    If(Branch),
    Elif(Branch),
    Else,
    EndIf,
    /// With the file's path, in its quotes or brackets.
    Include(String),
    Error,
    /// Any other directive, by its keyword.
    Other(String),
    /// No directive.
    Code,
}

/// An `#if`, `#ifdef`, `#ifndef` or `#elif`.
#[derive(Debug)]
pub(crate) struct Branch {
    /// `None` if it is not an integer expression.
    pub condition: Option<Expr>,
    pub range: Range<usize>,
    pub comment: String,
}

/// A `#define`, perhaps commented out.
#[derive(Debug)]
pub(crate) struct Definition {
    pub name: String,
    pub body: String,
    /// The body, if it is an integer expression.
    pub value: Option<Expr>,
    pub takes_arguments: bool,
    pub is_commented_out: bool,
    /// Where its name is.
    pub range: Range<usize>,
    /// The comment on its line, and those lined up below it.
    pub beside: String,
    /// The comments just before it.
    pub above: String,
    /// The comments just after it, unless it has one beside it or they lead to something else.
    pub below: String,
}

/// A line that is not blank.
#[derive(Default)]
struct Row {
    /// Of a line of code, only the first.
    tokens: Vec<Lexeme>,
    /// Where its last token ends.
    end: usize,
    comment: String,
    /// Whether its comment starts past the margin.
    is_indented: bool,
    after_blank: bool,
}

impl Row {
    fn is_comment(&self) -> bool {
        self.tokens.is_empty()
    }
}

/// The lines of `text` that hold code or a directive, in order, whether or not their branch is active.
pub(crate) fn scan(text: &str) -> Vec<Line> {
    let rows = rows(text);
    let mut directives: Vec<_> = rows.iter().map(|row| directive(text, row)).collect();
    attach_comments(&rows, &mut directives);
    let line = |(row, directive): (&Row, Option<Directive>)| {
        let (first, last) = (row.tokens.first()?, row.tokens.last()?);
        Some(Line { range: first.range.start..row.end.max(last.range.end), directive: directive? })
    };
    rows.iter().zip(directives).filter_map(line).collect()
}

/// Whether `text` may have a directive that starts with one of `keywords`. Far quicker than a scan.
pub(crate) fn may_have(text: &str, keywords: &[&str]) -> bool {
    let mut rests = text.split('#').skip(1);
    rests.any(|rest| {
        let word = Lexer::new(rest).next().map(|word| word.spelling(rest)).unwrap_or_default();
        keywords.iter().any(|keyword| word.starts_with(keyword))
    })
}

/// Each `#define` that starts a line of a comment. [`scan`] has only those that start the comment.
pub(super) fn commented_definitions(text: &str) -> impl Iterator<Item = Definition> {
    let comments = Lexer::new(text).with_comments();
    let comments = comments.filter(|lexeme| lexeme.kind == Kind::Comment && lexeme.starts_line);
    let lines = comments.flat_map(|comment| comment_text(&text[comment.range]).lines());
    lines.filter_map(|line| {
        let tokens = commented_out(line, 0..line.len(), &mut String::new());
        match directive(line, &Row { tokens, ..Row::default() })? {
            Directive::Define(definition) => Some(*definition),
            _ => None,
        }
    })
}

fn rows(text: &str) -> Vec<Row> {
    let mut lines: Vec<Row> = Vec::new();
    let (mut end, mut is_directive) = (0, false);
    for lexeme in Lexer::new(text).with_comments() {
        let gap = &text[end..lexeme.range.start];
        end = lexeme.range.end;
        let breaks = gap.matches('\n').count() - gap.matches("\\\n").count();
        // A comment that holds a definition may have a live directive after it.
        let follows_comment = lexeme.starts_line
            && text[lexeme.range.clone()] == *"#"
            && lines.last().is_some_and(|line| !line.is_comment());
        if breaks > 0 || lines.is_empty() || follows_comment {
            let indent = gap.rsplit('\n').next().unwrap_or_default();
            let is_indented = indent.len() > 4 || indent.starts_with("\t\t");
            lines.push(Row { is_indented, after_blank: breaks > 1, ..Row::default() });
        }
        let Some(line) = lines.last_mut() else { continue };
        let spelling = &text[lexeme.range.clone()];
        if lexeme.kind == Kind::Comment {
            if line.is_comment() && line.comment.is_empty() {
                line.tokens = commented_out(text, lexeme.range.clone(), &mut line.comment);
            }
            if line.tokens.first().is_none_or(|first| first.range.start < lexeme.range.start) {
                line.comment += comment_text(spelling);
            }
        } else {
            line.end = end;
            if line.is_comment() || is_directive {
                is_directive = !line.is_comment() || spelling == "#";
                line.tokens.push(lexeme);
            }
        }
        is_directive &= line.tokens.first().is_some_and(|first| first.starts_line);
    }
    lines
}

fn comment_text(comment: &str) -> &str {
    comment.trim_start_matches(['/', '*']).trim_end_matches(['/', '*'])
}

/// The tokens of the `#define` that the comment at `range` holds, if any. Their first one does not
/// start a line. What the comment says after them goes to `remark`.
fn commented_out(text: &str, range: Range<usize>, remark: &mut String) -> Vec<Lexeme> {
    let comment = &text[range.clone()];
    let inner = comment.trim_start_matches(['/', '*', ' ', '\t']);
    if !inner.strip_prefix('#').is_some_and(|rest| rest.trim_start().starts_with("define")) {
        return Vec::new();
    }
    let start = range.end - inner.len();
    let inner = if comment.starts_with("/*") { inner.trim_end_matches(['/', '*']) } else { inner };
    let inner = inner.lines().next().unwrap_or_default();
    let mut tokens = Vec::new();
    for Lexeme { kind, range, after_space, .. } in Lexer::new(inner).with_comments() {
        if matches!(kind, Kind::Comment | Kind::UnclosedComment) {
            *remark += comment_text(&inner[range]);
        } else {
            let range = start + range.start..start + range.end;
            tokens.push(Lexeme { kind, range, starts_line: false, after_space });
        }
    }
    tokens
}

fn directive(text: &str, line: &Row) -> Option<Directive> {
    let words: Vec<Cow<str>> = line.tokens.iter().map(|token| token.spelling(text)).collect();
    let (hash, keyword, rest) = match &words[..] {
        [] => return None,
        [hash, keyword, rest @ ..] => (hash, keyword, rest),
        _ => return Some(Directive::Code),
    };
    let name = rest.first().filter(|word| is_name(word)).map(|word| word.to_string());
    let range = line.tokens[0].range.start..line.tokens[words.len() - 1].range.end;
    let operand = line.tokens.get(2).map_or(range.end, |token| token.range.start)..range.end;
    let branch = |condition| Branch { condition, range, comment: line.comment.clone() };
    let negated = |expr| Expr::Not(Box::new(expr));
    let is_commented_out = !line.tokens[0].starts_line;
    Some(match (&**hash, &**keyword, name) {
        ("#", "define", Some(name)) => {
            let body = &line.tokens[3..];
            let spaced = body.iter().zip(&rest[1..]).enumerate();
            let spaced = spaced.flat_map(|(i, (token, word))| {
                [if token.after_space && i > 0 { " " } else { "" }, word]
            });
            Directive::Define(Box::new(Definition {
                name,
                body: spaced.collect(),
                value: Expr::parse(&rest[1..]),
                takes_arguments: body.first().is_some_and(|t| !t.after_space && rest[1] == "("),
                is_commented_out,
                range: line.tokens[2].range.clone(),
                beside: line.comment.clone(),
                above: String::new(),
                below: String::new(),
            }))
        }
        _ if is_commented_out => return None,
        ("#", "undef", Some(name)) => Directive::Undefine(name),
        ("#", "if", _) => Directive::If(branch(Expr::parse(rest))),
        ("#", "ifdef", name) => Directive::If(branch(name.map(Expr::Defined))),
        ("#", "ifndef", name) => Directive::If(branch(name.map(Expr::Defined).map(negated))),
        ("#", "elif", _) => Directive::Elif(branch(Expr::parse(rest))),
        ("#", "else", _) => Directive::Else,
        ("#", "endif", _) => Directive::EndIf,
        ("#", "error", _) => Directive::Error,
        ("#", "include", _) => Directive::Include(text[operand].to_owned()),
        ("#", other, _) => Directive::Other(other.to_owned()),
        _ => Directive::Code,
    })
}

/// Gives each run of comment lines to the definition that it is about.
fn attach_comments(lines: &[Row], directives: &mut [Option<Directive>]) {
    let mut start = 0;
    for run in lines.chunk_by(|a, b| a.is_comment() && b.is_comment() && !b.after_blank) {
        let end = start + run.len();
        let before = start.checked_sub(1).filter(|_| !run[0].after_blank);
        start = end;
        if !run[0].is_comment() {
            continue;
        }
        let joined = |lines: &[Row]| -> String {
            lines.iter().take(NEARBY_LINES).flat_map(|line| ["\n", &line.comment]).collect()
        };
        let mut run = run;
        if let Some(Some(Directive::Define(previous))) = before.map(|i| &mut directives[i]) {
            let hanging = run.iter().take_while(|line| line.is_indented).count();
            if !previous.beside.is_empty() {
                previous.beside += &joined(&run[..hanging]);
                run = &run[hanging..];
            }
            if lines.get(end).is_none_or(|next| next.after_blank) {
                previous.below =
                    if previous.beside.is_empty() { joined(run) } else { String::new() };
                continue;
            }
        }
        if let Some(Some(Directive::Define(next))) = directives.get_mut(end) {
            next.above = joined(&run[run.len().saturating_sub(NEARBY_LINES)..]);
        }
    }
}
