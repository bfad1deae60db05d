//! One file that holds several tabs, each under a comment with its name.

use std::ops::Range;

use super::name::Tab;
use crate::diagnostic::Source;
use crate::project::{PassId, outline};
use crate::syntax::{Kind, Lexer};

/// The longest comment that can be a heading, with its rules and its frame.
const LONGEST_HEADING: usize = 400;

/// The tabs of `source`, if it is more than one shader with comments on its parts.
pub(super) fn split(source: &Source) -> Option<Vec<(Tab, Source)>> {
    let text = source.text();
    let is_worth_reading =
        text.matches("main").nth(1).is_some() || text.contains("ommon") || text.contains("OMMON");
    let mut starts = if is_worth_reading { headings(text) } else { return None };
    let first = starts.first()?.1;
    let has = |range: Range<usize>, words: &[&str]| {
        outline::tokens(text, range).any(|it| words.contains(&it.text))
    };
    let lacks = |tab| starts.iter().all(|&(own, _)| own != tab);

    // What stands before the first heading is the Image, or Common, or a title that joins the first tab.
    if has(0..first, &["mainImage"]) && lacks(Tab::IMAGE) {
        starts.insert(0, (Tab::IMAGE, 0));
    } else if has(0..first, &[";", "define"]) && lacks(Tab::Common) {
        starts.insert(0, (Tab::Common, 0));
    } else if has(0..first, &[";", "define"]) {
        starts[0].1 = 0;
    }
    let ends = starts.iter().skip(1).map(|&(_, start)| start).chain([text.len()]);
    let parts: Vec<_> =
        starts.iter().zip(ends).map(|(&(tab, start), end)| (tab, start..end)).collect();

    let place = |wanted| parts.iter().position(|(tab, _)| *tab == wanted);
    let common = place(Tab::Common).map(|index| parts[index].1.clone());
    let entry_is_common = common.is_some_and(|range| has(range, &["mainImage"]));
    let is_whole = |(tab, range): &(Tab, Range<usize>)| match *tab {
        Tab::Common => true,
        Tab::Pass(id) => entry_is_common || has(range.clone(), &[entry_point(id)]),
    };
    let passes = parts.iter().filter(|(tab, _)| *tab != Tab::Common).count();
    let needs_splitting = passes > 1 || place(Tab::Common) > place(Tab::IMAGE);
    (place(Tab::IMAGE).is_some() && needs_splitting && parts.iter().all(is_whole)).then(|| {
        parts
            .into_iter()
            .map(|(tab, range)| (tab, source.part(range).in_tab(tab.title())))
            .collect()
    })
}

pub(super) fn entry_point(pass: PassId) -> &'static str {
    match pass {
        PassId::SOUND => "mainSound",
        PassId::CUBE_A => "mainCubemap",
        _ => "mainImage",
    }
}

/// Each tab's first heading outside braces and conditions, and where its line starts.
fn headings(text: &str) -> Vec<(Tab, usize)> {
    let (mut found, mut depth, mut before) = (Vec::new(), 0_usize, "");
    for lexeme in Lexer::new(text).with_comments() {
        let spelling = &text[lexeme.range.clone()];
        match (before, spelling) {
            (_, "{") | ("#", "if" | "ifdef" | "ifndef") => depth += 1,
            (_, "}") | ("#", "endif") => depth = depth.saturating_sub(1),
            _ if lexeme.kind == Kind::Comment && lexeme.starts_line && depth == 0 => {
                let tab =
                    Some(spelling).filter(|it| it.len() <= LONGEST_HEADING).and_then(Tab::heading);
                if let Some(tab) = tab.filter(|&tab| found.iter().all(|&(known, _)| known != tab)) {
                    let indent = text[..lexeme.range.start].trim_end_matches([' ', '\t']);
                    found.push((tab, indent.len()));
                }
            }
            _ => {}
        }
        before = spelling;
    }
    found
}
