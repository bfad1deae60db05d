//! Tutorials define a function once and call it in every later block. This finds what a block
//! needs from the earlier ones.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::order::Order;
use crate::project::outline::{Item, ItemKind, items, tokens};

/// What each block of an article declares.
pub(super) struct Lenders<'a> {
    text: &'a str,
    /// Every item that declares a name, with its block, in the article's order.
    by_name: FxHashMap<&'a str, Vec<(usize, Item<'a>)>>,
}

impl<'a> Lenders<'a> {
    pub fn new(text: &'a str, blocks: &[Range<usize>]) -> Self {
        let mut by_name: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (index, block) in blocks.iter().enumerate() {
            // A plain variable at the top of a block is most often a line from inside a function.
            for item in items(text, block.clone()).filter(|item| item.kind != ItemKind::Other) {
                for name in &item.names {
                    let names = Vec::new();
                    let item = Item { range: item.range.clone(), kind: item.kind, names };
                    by_name.entry(*name).or_default().push((index, item));
                }
            }
        }
        Self { text, by_name }
    }

    /// The declarations that the block at `index` uses but lacks, and those that they use in turn,
    /// each from the nearest earlier block that has it.
    pub fn borrowed_by(&self, index: usize, block: Range<usize>) -> Vec<Range<usize>> {
        let mut settled: FxHashSet<_> =
            items(self.text, block.clone()).flat_map(|item| item.names).collect();
        let mut borrowed = FxHashSet::default();
        let mut users = vec![(index, block)];
        while let Some((user, range)) = users.pop() {
            for name in self.free_names(range) {
                let all = self.by_name.get(name).map_or(&[][..], Vec::as_slice);
                let earlier = &all[..all.partition_point(|(block, _)| *block <= user)];
                let Some(&(lender, _)) = earlier.last() else { continue };
                if !settled.insert(name) {
                    continue;
                }
                let offered = &earlier[earlier.partition_point(|(block, _)| *block < lender)..];
                // Several functions of a name are overloads. Anything else is the arms of an `#if`.
                let count = if offered[0].1.kind == ItemKind::Function { offered.len() } else { 1 };
                for (_, item) in &offered[..count] {
                    if borrowed.insert(item.range.clone()) {
                        users.push((lender, item.range.clone()));
                    }
                }
            }
        }
        let mut borrowed: Vec<_> = borrowed.into_iter().collect();
        borrowed.order_by_key(|range| range.start);
        borrowed
    }

    /// The names that `range` calls, or reads without declaring.
    fn free_names(&self, range: Range<usize>) -> Vec<&'a str> {
        let tokens: Vec<_> = tokens(self.text, range).collect();
        let (mut used, mut declared) = (Vec::new(), FxHashSet::default());
        for (index, token) in tokens.iter().enumerate().filter(|(_, token)| token.is_word()) {
            let before = index.checked_sub(1).map(|before| tokens[before]);
            let after = tokens.get(index + 1);
            let is_call = after.is_some_and(|after| after.text == "(");
            let follows_type = before.is_some_and(|before| {
                before.is_word() && !matches!(before.text, "return" | "else" | "case" | "if")
            });
            if follows_type && after.is_some_and(|after| "=;,)[".contains(after.text)) {
                declared.insert(token.text);
            } else if before.is_none_or(|before| before.text != ".") {
                used.push((token.text, is_call));
            }
        }
        used.retain(|(name, is_call)| *is_call || !declared.contains(name));
        used.into_iter().map(|(name, _)| name).collect()
    }
}
