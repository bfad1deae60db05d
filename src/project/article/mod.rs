//! A shader out of a Markdown file or a tutorial's text.

mod blocks;
mod borrow;
mod page;

use std::ops::Range;

pub(super) use blocks::{has_fence, opens_with_prose};

use super::error::Unusable;
use super::outline::{has_entry_point, is_whole_shader, tokens};
use super::{Pass, PassId, Project};
use crate::diagnostic::{Code, Control, Diagnostic, Source};
use borrow::Lenders;

/// How many of an article's shaders are compared and listed. Any can be asked for by number.
const MOST_CANDIDATES: usize = 32;

/// The shader in block number `wanted` of `article`, or else the most complete one.
pub(super) fn load(
    name: &str,
    article: &Source,
    wanted: Option<usize>,
) -> Result<Project, Diagnostic> {
    let text = article.text();
    let mut blocks = blocks::fenced(text);
    if is_page_with_shader(text) {
        blocks = std::iter::once(0..text.len()).collect();
    } else if !blocks.iter().any(|block| holds_shader(text, block.clone())) {
        if lost_line_breaks(text) {
            return Err(Unusable::LostLineBreaks.about(article.name()));
        }
        let unfenced = blocks::between_paragraphs(text);
        if blocks.is_empty() || unfenced.iter().any(|run| is_whole_shader(text, run.clone())) {
            blocks = unfenced;
        }
    }
    let lenders = Lenders::new(text, &blocks);
    let article = Article { source: article, blocks, lenders };
    let whole = article.whole_shaders();

    let chosen = match wanted {
        Some(number) if (1..=article.blocks.len()).contains(&number) => number - 1,
        Some(number) => {
            let (file, count) = (article.source.name(), article.blocks.len());
            let message =
                format!("{file} has no code block {number}: it has {count}, counted from 1");
            return Err(article.offer(Diagnostic::error(Code::Usage, message), &whole));
        }
        None => (whole.iter().copied().max_by_key(|&index| article.completeness(index)))
            .ok_or_else(|| Unusable::NoWholeBlock.about(article.source.name()))?,
    };

    let mut project = article.project(name, chosen);
    if wanted.is_none() && whole.len() > 1 {
        let message = format!(
            "{} holds several shaders: using the most complete, {}",
            article.source.name(),
            article.describe(chosen)
        );
        project.warnings.push(article.offer(Diagnostic::warning(Code::Format, message), &whole));
    }
    Ok(project)
}

/// Whether `text` is a web page with a shader in it.
pub(super) fn is_page_with_shader(text: &str) -> bool {
    page::is_page(text) && !page::shaders(text, 0..text.len()).is_empty()
}

fn holds_shader(text: &str, block: Range<usize>) -> bool {
    is_whole_shader(text, block.clone()) || !page::shaders(text, block).is_empty()
}

/// Whether an entry point is to be found only behind a comment or a directive of its own line, or
/// between fences that share one.
pub(super) fn lost_line_breaks(text: &str) -> bool {
    /// A commented-out entry point is on a shorter line than this.
    const LONG_LINE: usize = 400;
    let is_one_line = !text.trim().contains('\n');
    text.lines().filter(|line| is_one_line || line.len() > LONG_LINE).any(|line| {
        let entry = ["void main", "void fragment"].iter().filter_map(|e| line.find(e)).min();
        let signs = ["//", "#define", "#if", "#version", "```"];
        entry.is_some_and(|entry| signs.iter().any(|sign| line[..entry].contains(sign)))
    })
}

struct Article<'a> {
    source: &'a Source,
    blocks: Vec<Range<usize>>,
    lenders: Lenders<'a>,
}

impl Article<'_> {
    fn block(&self, index: usize) -> Range<usize> {
        self.blocks[index].clone()
    }

    /// The shader in the block at `index`. Of a page's fragment shaders the last is the Image, and
    /// those before it are buffers if it reads channels.
    fn project(&self, name: &str, index: usize) -> Project {
        let text = self.source.text();
        let mut wrapped = page::shaders(text, self.block(index));
        let Some(image) = wrapped.pop() else {
            let vertex = self.vertex_shader_for(index).map(|index| self.shader(index));
            return Project { vertex, ..Project::single(name, self.shader(index)) };
        };
        let mut project = Project::single(name, self.excerpt(vec![image.clone()]));
        if !wrapped.is_empty() && text[image].contains("iChannel") {
            let buffers = PassId::BUFFERS.into_iter().zip(wrapped);
            project
                .passes
                .splice(..0, buffers.map(|(id, it)| Pass::new(id, self.excerpt(vec![it]))));
            project.is_loose = true;
        }
        project
    }

    fn has_word(&self, index: usize, word: &str) -> bool {
        tokens(self.source.text(), self.block(index)).any(|token| token.text == word)
    }

    fn whole_shaders(&self) -> Vec<usize> {
        let all = 0..self.blocks.len();
        let whole = all.filter(|&index| holds_shader(self.source.text(), self.block(index)));
        whole.take(MOST_CANDIDATES).collect()
    }

    /// A block that leaves nothing out comes first, then a whole page or plain GLSL before a piece
    /// of a page, then the longest. One that has to borrow counts for half its length.
    fn completeness(&self, index: usize) -> (bool, bool, usize) {
        let (text, block) = (self.source.text(), self.block(index));
        let wrapped = page::shaders(text, block.clone()).pop();
        let is_piece = wrapped.is_some() && !page::is_page(&text[block.clone()]);
        let is_abridged = tokens(text, wrapped.clone().unwrap_or(block.clone()))
            .any(|token| token.text == "…" || text[token.start..].starts_with("..."));
        let stands_alone =
            wrapped.is_some() || self.lenders.borrowed_by(index, block.clone()).is_empty();
        (!is_abridged, !is_piece, tokens(text, block).count() * if stands_alone { 2 } else { 1 })
    }

    /// The nearest block that is a vertex shader and shares a varying with the block at `index`.
    fn vertex_shader_for(&self, index: usize) -> Option<usize> {
        let text = self.source.text();
        let varyings = |index: usize, keyword: &'static str| {
            super::outline::items(text, self.block(index)).filter_map(move |item| {
                let first = tokens(text, item.range).next()?.text;
                item.names.first().copied().filter(|_| first == "varying" || first == keyword)
            })
        };
        let read: rustc_hash::FxHashSet<_> = varyings(index, "in").collect();
        let fitting = (0..self.blocks.len()).filter(|&other| {
            other != index
                && self.has_word(other, "gl_Position")
                && has_entry_point(text, self.block(other))
                && varyings(other, "out").any(|name| read.contains(name))
        });
        fitting.min_by_key(|other| other.abs_diff(index))
    }

    /// A block and what it borrows.
    fn shader(&self, index: usize) -> Source {
        let mut kept = self.lenders.borrowed_by(index, self.block(index));
        kept.push(self.block(index));
        self.excerpt(kept)
    }

    /// The article with all but `kept` blanked, so that lines and columns are still its own.
    fn excerpt(&self, kept: Vec<Range<usize>>) -> Source {
        let text = self.source.text();
        let mut end = text[..kept[0].start].rfind('\n').map_or(0, |end| end + 1);
        let first_line = self.source.at(end..end).line();
        let mut code = String::new();
        for range in kept {
            let gap = &text[end..range.start];
            code.extend(gap.matches('\n'));
            code.extend(gap.chars().rev().take_while(|&c| c != '\n').map(|_| ' '));
            end = range.end;
            code.push_str(&text[range]);
        }
        let source = Source::new(self.source.name(), &code).starting_at(first_line);
        match self.source.path() {
            Some(path) => source.read_from(path),
            None => source,
        }
    }

    fn describe(&self, index: usize) -> String {
        format!("block {} (line {})", index + 1, self.source.at(self.block(index)).line())
    }

    fn offer(&self, diagnostic: Diagnostic, whole: &[usize]) -> Diagnostic {
        let choices: Vec<_> = whole.iter().map(|&index| self.describe(index)).collect();
        if choices.is_empty() {
            return diagnostic;
        }
        diagnostic.with_remedy(format!("choose among {}", choices.join(", ")), Control::Block, "N")
    }
}
