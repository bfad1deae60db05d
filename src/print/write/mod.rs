//! Writes a tree as text, plainly: the passes have left nothing that needs more than a spelling.

mod expression;
mod form;
mod item;
mod statement;

pub(super) use form::{Form, Operator, Speller};

use super::Language;
use super::remarks::{Reader, Remark, Remarks};
use crate::frontend::source_map::{Gap, Span};
use crate::frontend::tree::{ExprId, Loop, Tree, Variable};
use crate::frontend::types::{Scalar, Type};

/// A line that the author did not break is broken at the first chance after this column. Each open
/// bracket allows it some more, since the outermost break reads best.
const WIDTH: usize = 100;
const WIDTH_PER_BRACKET: usize = 20;
/// In levels. The text must not grow with the square of the nesting.
const DEEPEST_INDENT: usize = 24;
/// Between two operands lie an operator and some brackets. More tokens mean that a pass moved one.
const MOST_BETWEEN: u32 = 8;

/// What a language of C's family spells in its own way.
pub(super) trait Syntax {
    fn language(&self) -> Language;

    /// The name of `void`, a scalar, a vector or a matrix.
    fn basic_type(&self, ty: Type) -> String;

    /// The letters of swizzles.
    fn swizzle_sets(&self) -> &'static [&'static str];

    /// What comes before the type of a global or local variable.
    fn qualifiers(&self, variable: &Variable) -> &'static str;

    fn sampler_parameter(&self, parameter: &Variable) -> String;

    /// An `int` as the author wrote it, in any base.
    fn signed_literal(&self, digits: &str) -> Form {
        Form::Word(digits.to_owned())
    }

    /// A number, if it is not spelt as `written` or as in GLSL.
    fn number(&self, _scalar: Scalar, _bits: u32, _written: Option<&str>) -> Option<Form> {
        None
    }

    /// An infinity or a NaN.
    fn not_finite(&self, value: f32) -> Form;

    /// A constant that is not a scalar, if it can be written without all its parts.
    fn short_value(&self, speller: Speller, ty: Type, bits: &[u32]) -> Option<Form>;

    /// A value, from all its parts.
    fn construct(&self, speller: Speller, ty: Type, parts: Vec<Form>) -> Form {
        Form::Call(speller.type_name(ty), parts)
    }

    /// An expression, if it is not spelt as in GLSL.
    fn spell(&self, _speller: Speller, _id: ExprId) -> Option<Form> {
        None
    }

    /// The name of a `typedef`, if a function cannot return `ty` without one.
    fn result_alias(&self, _speller: Speller, _ty: Type) -> Option<String> {
        None
    }

    /// What comes before a loop's keyword.
    fn loop_attribute(&self, _tree: &Tree, _repeated: &Loop) -> &'static str {
        ""
    }
}

/// Writes one stage. The text ends without a line break, so that a comment can still follow the code.
pub(super) struct Writer<'a> {
    text: String,
    speller: Speller<'a>,
    source: &'a Remarks<'a>,
    reader: Reader<'a>,
    /// The author's line breaks up to this token have been written or passed over.
    reached: u32,
    line_start: usize,
    indent: usize,
    open_lists: usize,
    wants_blank: bool,
    ends_in_comment: bool,
    is_at_block_start: bool,
}

impl<'a> Writer<'a> {
    /// A writer that goes on after `text`, and a blank line.
    pub fn new(
        mut text: String,
        tree: &'a Tree,
        source: &'a Remarks<'a>,
        syntax: &'a dyn Syntax,
    ) -> Self {
        text.truncate(text.trim_end().len());
        Self {
            line_start: text.len(),
            text,
            speller: Speller { tree, map: source.map, syntax },
            source,
            reader: source.reader(),
            reached: 0,
            indent: 0,
            open_lists: 0,
            wants_blank: true,
            ends_in_comment: true,
            is_at_block_start: false,
        }
    }

    pub fn finish(self) -> String {
        self.text + "\n"
    }

    pub fn put(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Starts a line with `text`.
    pub fn line(&mut self, text: &str) {
        self.new_line();
        self.put(text);
    }

    /// Writes whole lines, and leaves a blank one after them.
    pub fn paragraph<T: AsRef<str>>(&mut self, lines: impl IntoIterator<Item = T>) {
        self.wants_blank = true;
        lines.into_iter().for_each(|line| self.line(line.as_ref()));
        self.wants_blank = true;
    }

    pub fn braces(&mut self, inside: impl FnOnce(&mut Self)) {
        self.put("{");
        let start = self.text.len();
        self.indented(inside);
        self.wants_blank = false;
        if self.text.len() > start {
            self.new_line();
        }
        self.is_at_block_start = false;
        self.put("}");
    }

    fn indented(&mut self, inside: impl FnOnce(&mut Self)) {
        (self.indent, self.is_at_block_start) = (self.indent + 1, true);
        inside(self);
        self.indent -= 1;
    }

    fn new_line(&mut self) {
        let has_blank = std::mem::take(&mut self.wants_blank) && !self.is_at_block_start;
        self.put(if has_blank { "\n\n" } else { "\n" });
        (self.line_start, self.ends_in_comment, self.is_at_block_start) =
            (self.text.len(), false, false);
        self.text.extend(std::iter::repeat_n("    ", self.indent.min(DEEPEST_INDENT)));
    }

    /// A new line must follow.
    fn remarks(&mut self, remarks: Vec<Remark>) {
        for remark in remarks {
            self.wants_blank |= remark == Remark::Blank;
            let lines = remark.lines();
            for line in &lines {
                if matches!(remark, Remark::Trailing(_))
                    && lines.len() == 1
                    && !self.ends_in_comment
                {
                    self.put(" ");
                } else {
                    self.new_line();
                }
                self.put(line);
                self.ends_in_comment = true;
            }
        }
    }

    fn remarks_through(&mut self, gap: Gap) {
        self.reached = self.reached.max(gap.token());
        let remarks = self.reader.through(gap);
        self.remarks(remarks);
    }

    fn remarks_before(&mut self, span: Span) {
        if !span.is_supplied() {
            self.remarks_through(Gap::before(span.start));
        }
    }

    /// Gives up the author's line breaks before `span`.
    fn pass_over(&mut self, span: Span) {
        self.reached = self.reached.max(span.start);
    }

    /// Writes `usual` between two parts of a statement, or breaks the line where the author did.
    fn space(&mut self, [previous, next]: [Span; 2], usual: &str) {
        let is_near =
            (1..=next.start).contains(&previous.end) && next.start - previous.end < MOST_BETWEEN;
        let first = if is_near { previous.end } else { next.start }.max(self.reached + 1);
        let authors = (first..=next.start).rfind(|&token| self.source.starts_line(token));
        let width = WIDTH + WIDTH_PER_BRACKET * self.open_lists.min(3);
        if authors.is_none() && (usual.is_empty() || self.text.len() - self.line_start < width) {
            return self.put(usual);
        }
        let depth = self.open_lists.clamp(1, 3);
        self.indent += depth;
        authors.into_iter().for_each(|token| self.remarks_through(Gap::before(token)));
        self.new_line();
        self.indent -= depth;
    }
}
