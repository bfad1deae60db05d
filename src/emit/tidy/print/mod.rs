//! Prints the tidied file.

mod expression;
mod number;
mod statement;

use super::lexer::{Kind, Span};
use super::symbols::Symbol;
use super::tree::{Function, StatementKind};
use super::{File, Language, names};

/// The width at which a signature or a list of `using` declarations is broken.
const WIDTH: usize = 100;

/// Prints what stands between two items: a line break, and a blank line where naga or taste has one.
pub(super) fn separate(file: &File, previous: Option<Span>, next: Span, output: &mut String) {
    let Some(previous) = previous else { return };
    let tokens = &file.tokens;
    let has_body = |item: Span| {
        let mut last_two = item.end.saturating_sub(2)..item.end;
        last_two.any(|index| tokens.is(index, b'}') && tokens.gap(index).contains('\n'))
    };
    let had_blank =
        [previous.end, next.start].iter().any(|&index| tokens.gap(index).contains("\n\n"));
    output.push_str(if had_blank || has_body(previous) || has_body(next) { "\n\n" } else { "\n" });
}

/// Prints what is not a function, with `value` in place of what follows its `=`.
pub(super) fn declaration(file: &File, span: Span, value: Option<&String>, output: &mut String) {
    let Some((value, equals)) = value.zip(span.indices().find(|&at| file.tokens.is(at, b'=')))
    else {
        return verbatim(file, span, output);
    };
    verbatim(file, Span::new(span.start, equals), output);
    output.extend([" = ", value, ";"]);
}

/// Prints tokens as naga laid them out, in our spelling.
fn verbatim(file: &File, span: Span, output: &mut String) {
    for index in span.indices() {
        if index != span.start {
            let gap = file.tokens.gap(index);
            output.push_str(match gap.len() {
                0 => gap,
                // naga puts the attributes of a WGSL variable on a line of their own.
                _ if file.language == Language::Wgsl && file.tokens.text(index) == "var" => " ",
                _ => gap.find('\n').map_or(gap, |line_end| &gap[line_end..]),
            });
        }
        let text = file.tokens.text(index);
        match file.tokens.kind(index) {
            Kind::Word(symbol) => output.push_str(file.symbols.spelling(symbol)),
            Kind::Member => output.push_str(names::member(text)),
            Kind::Number => number::print(text, file.language, output),
            _ => output.push_str(text),
        }
    }
}

/// Declares the names of Metal's library that are printed without `metal::`.
///
/// `using namespace metal` would bring in hundreds more, and any of those might be the author's too.
pub(super) fn usings(file: &File, output: &mut String) {
    // Vector types are built into the language.
    let is_vector = |name: &str| {
        let scalar = name.strip_suffix(['2', '3', '4']);
        scalar.is_some_and(|scalar| ["float", "int", "uint", "bool"].contains(&scalar))
    };
    let symbols = &file.symbols;
    let shortened = symbols.all().filter(|&symbol| symbols[symbol].spelling != symbol);
    let mut names: Vec<_> = shortened
        .filter_map(|symbol| symbols.text(symbol).strip_prefix("metal::"))
        .filter(|name| !is_vector(name))
        .chain(["uint"])
        .collect();
    names.sort_unstable();
    names.dedup();

    let mut column = 0;
    for name in names {
        let declaration = format!("using metal::{name};");
        if column + 1 + declaration.len() > WIDTH {
            output.push('\n');
            column = 0;
        } else if column > 0 {
            output.push(' ');
            column += 1;
        }
        output.push_str(&declaration);
        column += declaration.len();
    }
}

/// Prints one function, and names its variables as they come into scope.
pub(super) struct Printer<'f, 't> {
    file: &'f mut File<'t>,
    function: &'f Function<'t>,
    output: &'f mut String,
    indent: usize,
    /// The spellings that the variables in scope have taken.
    scope: Vec<Symbol>,
}

impl<'f, 't> Printer<'f, 't> {
    pub fn new(file: &'f mut File<'t>, function: &'f Function<'t>, output: &'f mut String) -> Self {
        Self { file, function, output, indent: 0, scope: Vec::new() }
    }

    pub fn function(mut self) {
        let function = self.function;
        function.parameters.iter().for_each(|parameter| self.declare(parameter.name));
        self.tokens(function.head);
        let start = self.output.len();
        self.parameters(["(", ", ", ")"]);
        let line = self.output.rsplit('\n').next().unwrap_or_default();
        if line.len() > WIDTH && function.parameters.len() > 1 {
            self.output.truncate(start);
            self.parameters(["(\n    ", ",\n    ", "\n)"]);
        }
        self.put(" ");
        let body = match &function.body[..] {
            [rest @ .., last] if matches!(last.kind, StatementKind::Return(None)) => rest,
            all => all,
        };
        self.block(body);
        self.close_scope(0);
    }

    fn parameters(&mut self, [open, separator, close]: [&str; 3]) {
        let function = self.function;
        self.put(open);
        for (index, parameter) in function.parameters.iter().enumerate() {
            self.put(if index == 0 { "" } else { separator });
            self.tokens(parameter.tokens);
        }
        self.put(close);
        if !function.tail.indices().is_empty() {
            self.put(" ");
            self.tokens(function.tail);
        }
    }

    fn declare(&mut self, name: Symbol) {
        self.scope.push(names::name_local(self.file, name));
    }

    fn close_scope(&mut self, start: usize) {
        for spelling in self.scope.drain(start..) {
            self.file.symbols[spelling].is_taken = false;
        }
    }

    fn put(&mut self, text: &str) {
        self.output.push_str(text);
    }

    fn name(&mut self, symbol: Symbol) {
        self.output.push_str(self.file.symbols.spelling(symbol));
    }

    fn tokens(&mut self, span: Span) {
        verbatim(self.file, span, self.output);
    }

    fn new_line(&mut self) {
        self.output.push('\n');
        self.output.extend(std::iter::repeat_n("    ", self.indent));
    }
}
