//! What lies between the author's tokens: comments, blank lines and line breaks.
//!
//! The comments in a branch of `#if` that was skipped are dropped. Those above and after a `#define`
//! belong to it, and are printed only if the macro becomes a constant.

use std::ops::Range;

use super::comment;
use crate::frontend::source_map::{Gap, Place, SourceMap, Span};
use crate::order::Order;
use crate::syntax::{Kind, Lexer};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Remark<'m> {
    Blank,
    /// A block comment or a run of line comments, with no code before it on its line.
    Above(&'m str),
    /// A comment after code on the same line.
    Trailing(&'m str),
}

#[derive(Clone)]
struct Entry<'m> {
    gap: Gap,
    source: u32,
    role: Role,
    remark: Remark<'m>,
}

#[derive(Clone, PartialEq)]
enum Role {
    Plain,
    /// It opens its file, and is not about the first declaration alone.
    Heading,
    OfMacro,
    /// No remark, but the place of the `#define` at these bytes.
    Define(Range<u32>),
}

/// Where a macro was defined.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Definition {
    /// The first token after it.
    pub token: u32,
    entry: usize,
}

/// The remarks of a pass, in the order of its tokens.
pub(crate) struct Remarks<'m> {
    pub(super) map: &'m SourceMap,
    entries: Vec<Entry<'m>>,
    /// The source, the first byte and the entry of each `#define`, sorted.
    defines: Vec<(u32, u32, usize)>,
    /// For each token, whether it is the first of its line.
    starts_line: Vec<bool>,
}

impl<'m> Remarks<'m> {
    pub fn new(map: &'m SourceMap) -> Self {
        let places = map.outermost_places();
        let mut last_tokens = vec![None; map.sources().len()];
        for (token, place) in (0..).zip(&places) {
            last_tokens[place.source as usize] = Some(token);
        }
        let mut entries = Vec::new();
        for (source, _) in (0..).zip(&last_tokens).filter(|(_, last)| last.is_none()) {
            let end = map.source(source).text().len() as u32;
            Scan::new(map, source, None, Gap::before(0), &mut entries).read(0..end);
        }
        entries.retain(|entry| matches!(entry.role, Role::OfMacro | Role::Define(_)));

        // A macro's arguments lie inside its call, so the places do not always move on.
        let mut reached = vec![(None, 0); last_tokens.len()];
        let mut starts_line = Vec::with_capacity(places.len());
        for (token, Place { source, start, end, .. }) in (0..).zip(places) {
            let (text, (previous, from)) = (map.source(source).text(), reached[source as usize]);
            let space = text.get(from as usize..start as usize).unwrap_or_default();
            starts_line.push(space.contains('\n'));
            if space.len() > 1 {
                Scan::new(map, source, previous, Gap::before(token), &mut entries)
                    .read(from..start);
            }
            reached[source as usize] = (Some(token), end.max(from));
            if last_tokens[source as usize] == Some(token) {
                let rest = end.max(from)..text.len() as u32;
                Scan::new(map, source, Some(token), Gap::after(token), &mut entries).read(rest);
            }
        }
        entries.order_by_key(|entry| entry.gap);

        let define = |(index, entry): (usize, &Entry)| match &entry.role {
            Role::Define(bytes) => Some((entry.source, bytes.start, index)),
            _ => None,
        };
        let mut defines: Vec<_> = entries.iter().enumerate().filter_map(define).collect();
        defines.order();
        Self { map, entries, defines, starts_line }
    }

    pub(super) fn starts_line(&self, token: u32) -> bool {
        self.starts_line.get(token as usize) == Some(&true)
    }

    /// The `#define` whose body holds the token of `span`.
    pub(super) fn definition(&self, span: Span) -> Option<Definition> {
        let Place { source, start, .. } = self.map.place(span)?;
        let after =
            self.defines.partition_point(|&(own, first, _)| (own, first) <= (source, start));
        let &(own, _, entry) = self.defines.get(after.checked_sub(1)?)?;
        let Entry { gap, role: Role::Define(bytes), .. } = &self.entries[entry] else {
            return None;
        };
        let token = gap.token() + u32::from(*gap == Gap::after(gap.token()));
        (own == source && bytes.contains(&start)).then_some(Definition { token, entry })
    }

    /// The comments above and after a `#define`.
    pub(super) fn of_macro(&self, definition: Definition) -> [Vec<Remark<'m>>; 2] {
        let own = |entry: &Entry<'m>| (entry.role == Role::OfMacro).then_some(entry.remark);
        let (before, after) = self.entries.split_at(definition.entry);
        let is_above = |remark: &Remark| matches!(remark, Remark::Above(_));
        let mut above: Vec<_> = before.iter().rev().map_while(own).take_while(is_above).collect();
        above.reverse();
        [above, after[1..].iter().map_while(own).take_while(|it| !is_above(it)).collect()]
    }

    /// The last paragraph of comments above a declaration, and those after it on its line.
    pub(super) fn around(&self, span: Span) -> [Vec<Remark<'m>>; 2] {
        let Some(last) = span.end.checked_sub(1) else { return Default::default() };
        let at = |gap| {
            let start = self.entries.partition_point(|entry| entry.gap < gap);
            &self.entries[start..self.entries.partition_point(|entry| entry.gap <= gap)]
        };
        let plain = |entry: &Entry<'m>| (entry.role == Role::Plain).then_some(entry.remark);
        let is_blank = |remark: &Remark| *remark == Remark::Blank;
        let above = at(Gap::before(span.start)).iter().rev().map_while(plain).skip_while(is_blank);
        let mut above: Vec<_> = above.take_while(|remark| !is_blank(remark)).collect();
        above.reverse();
        let after = at(Gap::after(last)).iter().map_while(plain);
        [above, after.take_while(|remark| matches!(remark, Remark::Trailing(_))).collect()]
    }

    /// The comment above a declaration, as lines that start with `//`.
    pub fn lines_above(&self, span: Span) -> Vec<String> {
        let [above, _] = self.around(span);
        above.into_iter().flat_map(Remark::lines).collect()
    }

    /// The same, and then the comment after it on its line.
    pub fn lines_around(&self, span: Span) -> Vec<String> {
        self.around(span).into_iter().flatten().flat_map(Remark::lines).collect()
    }

    pub(super) fn reader(&'m self) -> Reader<'m> {
        Reader { remarks: self, next: 0 }
    }
}

impl Remark<'_> {
    pub fn lines(self) -> Vec<String> {
        match self {
            Self::Blank => Vec::new(),
            Self::Above(text) | Self::Trailing(text) => comment::lines(text),
        }
    }
}

/// Gives each remark once, in order.
pub(super) struct Reader<'m> {
    remarks: &'m Remarks<'m>,
    next: usize,
}

impl<'m> Reader<'m> {
    /// The remarks up to and in `gap`.
    pub fn through(&mut self, gap: Gap) -> Vec<Remark<'m>> {
        self.take(|_, entry| entry.gap <= gap, |_| true)
    }

    /// Passes over the remarks of dropped code, up to a declaration that starts at `token`. The
    /// heading of its file is not passed over.
    pub fn skip_to(&mut self, token: u32) -> Vec<Remark<'m>> {
        let source = self.remarks.map.place(Span::token(token)).map(|place| place.source);
        let is_heading =
            |entry: &Entry| entry.role == Role::Heading && Some(entry.source) == source;
        self.take(|_, entry| entry.gap < Gap::before(token), is_heading)
    }

    /// The remarks that stand before a `#define`, between the same two tokens, or head its file.
    pub fn up_to(&mut self, definition: Definition) -> Vec<Remark<'m>> {
        let own = &self.remarks.entries[definition.entry];
        let is_near = |entry: &Entry| {
            entry.source == own.source && (entry.gap == own.gap || entry.role == Role::Heading)
        };
        self.take(|index, _| index < definition.entry, is_near)
    }

    fn take(
        &mut self,
        is_due: impl Fn(usize, &Entry) -> bool,
        is_wanted: impl Fn(&Entry) -> bool,
    ) -> Vec<Remark<'m>> {
        let mut taken = Vec::new();
        while let Some(entry) = self.remarks.entries.get(self.next).filter(|e| is_due(self.next, e))
        {
            self.next += 1;
            if matches!(entry.role, Role::Plain | Role::Heading) && is_wanted(entry) {
                taken.push(entry.remark);
            }
        }
        taken
    }
}

/// What the line that a [`Scan`] is on holds so far.
#[derive(Clone, Copy, PartialEq)]
enum Line {
    /// The token before the space.
    Code(u32),
    Empty,
    /// A `#`, at this byte.
    Hash(u32),
    /// The `#define` of this entry.
    Define(usize),
    Other,
}

/// Reads the space between two tokens.
struct Scan<'s, 'm> {
    text: &'m str,
    source: u32,
    gap: Gap,
    entries: &'s mut Vec<Entry<'m>>,
    /// How many entries there were before this space.
    first: usize,
    opens_file: bool,
    line: Line,
    /// How many entries there were at the last `#if`, `#else` or the like.
    branch: Option<usize>,
    is_skipped: bool,
    /// Where the last entry starts, if it is a run of line comments that the next line may join.
    run: Option<usize>,
}

impl<'s, 'm> Scan<'s, 'm> {
    fn new(
        map: &'m SourceMap,
        source: u32,
        previous: Option<u32>,
        gap: Gap,
        entries: &'s mut Vec<Entry<'m>>,
    ) -> Self {
        Self {
            text: map.source(source).text(),
            source,
            gap,
            first: entries.len(),
            entries,
            opens_file: previous.is_none(),
            line: previous.map_or(Line::Empty, Line::Code),
            branch: None,
            is_skipped: false,
            run: None,
        }
    }

    fn read(mut self, bytes: Range<u32>) {
        let (start, end) = (bytes.start as usize, bytes.end as usize);
        let mut reached = start;
        for lexeme in Lexer::new(self.text.get(start..end).unwrap_or_default()).with_comments() {
            let range = start + lexeme.range.start..start + lexeme.range.end;
            self.space(std::mem::replace(&mut reached, range.end)..range.start);
            match lexeme.kind {
                Kind::Comment => self.comment(range),
                _ => self.token(range),
            }
        }
        self.space(reached..end);
        if self.opens_file {
            self.mark_heading();
        }
    }

    fn add(&mut self, gap: Gap, role: Role, remark: Remark<'m>) {
        self.run = None;
        if !self.is_skipped {
            self.entries.push(Entry { gap, source: self.source, role, remark });
        }
    }

    fn space(&mut self, range: Range<usize>) {
        let space = self.text.get(range).unwrap_or_default();
        let breaks = space.matches('\n').count() - space.matches("\\\n").count();
        if breaks > 0 {
            self.line = Line::Empty;
        }
        if breaks > 1 {
            self.add(self.gap, Role::Plain, Remark::Blank);
        }
    }

    fn comment(&mut self, range: Range<usize>) {
        let text = &self.text[range.clone()];
        match self.line {
            Line::Code(token) => self.add(Gap::after(token), Role::Plain, Remark::Trailing(text)),
            Line::Define(_) => self.add(self.gap, Role::OfMacro, Remark::Trailing(text)),
            Line::Empty if !self.is_skipped => {
                let is_line = text.starts_with("//");
                let joined = self.run.filter(|_| is_line).inspect(|_| _ = self.entries.pop());
                let start = joined.unwrap_or(range.start);
                self.add(self.gap, Role::Plain, Remark::Above(&self.text[start..range.end]));
                self.run = is_line.then_some(start);
            }
            _ => {}
        }
    }

    fn token(&mut self, range: Range<usize>) {
        self.run = None;
        self.line = match (self.line, &self.text[range.clone()]) {
            (Line::Empty, "#") => Line::Hash(range.start as u32),
            (Line::Hash(start), "define") if !self.is_skipped => self.define(start),
            (Line::Hash(_), "if" | "ifdef" | "ifndef" | "elif" | "else" | "endif") => {
                (self.branch, self.is_skipped) = (Some(self.entries.len()), false);
                Line::Other
            }
            (Line::Define(entry), _) => {
                if let Role::Define(bytes) = &mut self.entries[entry].role {
                    bytes.end = range.end as u32;
                }
                self.line
            }
            // Code that gave no token.
            (Line::Empty, _) if let Some(start) = self.branch => {
                self.entries.truncate(start);
                self.is_skipped = true;
                Line::Other
            }
            _ => Line::Other,
        };
    }

    fn define(&mut self, start: u32) -> Line {
        // A file's first comment is about the file.
        let first = self.entries.len().min(self.first + usize::from(self.opens_file));
        let is_above = |entry: &&mut Entry| matches!(entry.remark, Remark::Above(_));
        for entry in self.entries[first..].iter_mut().rev().take_while(is_above) {
            entry.role = Role::OfMacro;
        }
        self.add(self.gap, Role::Define(start..start), Remark::Blank);
        Line::Define(self.entries.len() - 1)
    }

    /// Licences are left out here, since the file's header has them already.
    fn mark_heading(&mut self) {
        let entries = &mut self.entries[self.first..];
        let attached = entries.iter().rposition(|entry| entry.remark == Remark::Blank);
        for (index, entry) in entries.iter_mut().enumerate().filter(|(_, e)| e.role == Role::Plain)
        {
            if matches!(entry.remark, Remark::Above(text) if comment::is_notice(text)) {
                entry.remark = Remark::Blank;
            } else if Some(index) <= attached {
                entry.role = Role::Heading;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn comments_of_dropped_and_skipped_code_go_with_it() {
        let items = "// About it all.\n\n// Unused.\nfloat a; // gone\n// Used.\nfloat b; // stays";
        let body = "#if 0\n// skipped\nc.x = 1.;\n#else\n// taken\nc.x = b; /* why */\n#endif";
        printed(GlslEs, items, body)
            .has("// About it all. // Used. float b = 0.0; // stays")
            .has("// taken c.x = b; // why }")
            .lacks("Unused")
            .lacks("gone")
            .lacks("skipped");
    }
}
