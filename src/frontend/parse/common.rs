//! Common's declarations, parsed once for all passes.
//!
//! A fifth of the tokens in public shaders are repeats of Common.

use std::sync::Arc;

use lang_util::SmolStr;

use super::Item;
use crate::frontend::source_map::Token;

/// Common is the first source of a pass.
const COMMON: u32 = 0;
/// Trees take far more memory than tokens.
const MOST_TOKENS: usize = 100_000;

/// All that decides a declaration's tree, but for its tokens and those before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Position {
    /// How many tokens come before it.
    pub start: usize,
    pub first: Option<u32>,
    pub is_legacy: bool,
}

/// The declarations that the first pass began with, without a gap.
#[derive(Default)]
pub(crate) struct ParsedCommon {
    tokens: Vec<SmolStr>,
    items: Vec<(Position, Arc<Item>)>,
}

impl ParsedCommon {
    /// The tree of `tokens`, for a pass whose earlier declarations were all found or kept here.
    pub(super) fn find(&self, position: Position, tokens: &[Token]) -> Option<Arc<Item>> {
        let index = self.items.binary_search_by_key(&position.start, |(at, _)| at.start).ok()?;
        let end = self.items.get(index + 1).map_or(self.tokens.len(), |(next, _)| next.start);
        let (known, item) = &self.items[index];
        let texts = tokens.iter().map(|token| &token.text);
        (*known == position && texts.eq(&self.tokens[position.start..end])).then(|| item.clone())
    }

    /// Keeps `item` if it is Common's and follows the last one kept, and says whether it did.
    pub(super) fn keep(&mut self, position: Position, tokens: &[Token], item: &Arc<Item>) -> bool {
        let is_wanted = position.start == self.tokens.len()
            && position.start + tokens.len() <= MOST_TOKENS
            && tokens.last().is_some_and(|last| last.place.source == COMMON);
        if is_wanted {
            self.tokens.extend(tokens.iter().map(|token| token.text.clone()));
            self.items.push((position, item.clone()));
        }
        is_wanted
    }
}
