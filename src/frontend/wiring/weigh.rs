//! Finds the clues for each source that a channel may have.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::clue::Clue::{self, *};
use super::code::{Code, is_name};
use super::reading::{self, Reading};
use crate::project::words;

/// What a flat channel may read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    /// By its place among the tabs.
    Buffer(usize),
    Keyboard,
    Medium,
}

/// A pass. Buffers come first, in their order.
pub(super) struct Tab<'a> {
    /// 0 to 3 for Buffers A to D.
    pub letter: Option<usize>,
    pub is_image: bool,
    /// How it reads each of its flat channels, by their numbers.
    pub readings: Vec<(usize, Reading<'a>)>,
    pub tests_start: bool,
    /// Whether it draws only a few texels, as a game's state does.
    keeps_state: bool,
    /// The names in its own code that runs.
    names: FxHashSet<&'a str>,
    /// The words of the statements that set its colour.
    result: FxHashSet<String>,
    /// Their names as they are.
    result_names: FxHashSet<&'a str>,
    measures: [bool; 4],
}

/// Takes a clue, and how strongly it holds.
pub(super) type Tally<'t> = &'t mut dyn FnMut(Clue, f32);

impl<'a> Tab<'a> {
    pub fn new(
        code: &Code<'a>,
        letter: Option<usize>,
        is_image: bool,
        mut readings: Vec<(usize, Reading<'a>)>,
    ) -> Self {
        for rank in 0..readings.len() {
            let is_own = |name: &&str| {
                readings.iter().filter(|(_, it)| it.names.contains(name)).count() == 1
            };
            let marks = readings[rank]
                .1
                .names
                .iter()
                .copied()
                .filter(|name| is_telling(name))
                .filter(is_own);
            readings[rank].1.marks = marks.collect();
        }
        let own = code.functions.iter().filter(|it| it.is_live && it.range.end > code.own);
        let names: FxHashSet<_> = own.flat_map(|it| code.names_in(it.range.clone())).collect();
        let is_compared = |&at: &usize| {
            let is_comparison = |word| matches!(word, "<" | "<=" | "==" | ">" | ">=" | "!=");
            code.is_live(at) && is_comparison(code.word(at + 1)) && !is_name(code.word(at + 2))
        };
        let main = code.functions.iter().rfind(|it| it.name == "mainImage");
        let colour = main
            .and_then(|it| Some(code.word(code.arguments(it.range.start + 1).first()?.end - 1)));
        let setting =
            colour.iter().flat_map(|name| code.places_of(name)).filter(|&&at| at >= code.own);
        let result: FxHashSet<_> =
            setting.take(64).flat_map(|&at| code.names_in(code.statement_at(at))).collect();
        let measured = code.places_of("iChannelResolution").iter().map(|&at| code.word(at + 2));
        Self {
            letter,
            is_image,
            readings,
            tests_start: code.places_of("iFrame").iter().any(is_compared),
            keeps_state: code.places_of("discard").iter().any(|&at| code.is_live(at))
                || names.iter().any(|name| name.to_lowercase().starts_with("store")),
            result: result
                .iter()
                .copied()
                .filter(|name| is_telling(name))
                .flat_map(words)
                .filter(|it| it.len() > 2)
                .collect(),
            measures: ["0", "1", "2", "3"].map(|digit| measured.clone().any(|it| it == digit)),
            names,
            result_names: result,
        }
    }

    pub fn is_twin_of(&self, other: &Self) -> bool {
        likeness(&self.names, &other.names) > 0.8
    }
}

/// Whether a name is the author's choice, and not one that every shader has.
fn is_telling(name: &str) -> bool {
    const STARTS: [&str; 8] =
        ["vec", "ivec", "tex", "iChannel", "iResolution", "frag", "main", "xy"];
    !STARTS.iter().any(|start| name.starts_with(start))
        && !matches!(
            name,
            "float" | "int" | "return" | "uv" | "if" | "else" | "out" | "rgb" | "void"
        )
}

/// The share of their names that two sets have in common.
fn likeness(a: &FxHashSet<&str>, b: &FxHashSet<&str>) -> f32 {
    let shared = a.intersection(b).count();
    shared as f32 / (a.len() + b.len() - shared).max(1) as f32
}

/// How alike two readings look, from 0 to 1.
pub(super) fn look_alike(a: &Reading, b: &Reading) -> f32 {
    a.marks.intersection(&b.marks).count() as f32 / a.marks.len().min(b.marks.len()).max(2) as f32
}

/// The clues that the reading at `rank` of the tab at `reader` is of `source`.
pub(super) fn alone(tabs: &[Tab], reader: usize, rank: usize, source: Source, tally: Tally) {
    let tab = &tabs[reader];
    let (channel, reading) = &tab.readings[rank];
    let share = |count: usize| count as f32 / reading.lookups.max(1) as f32;
    let mut note = |clue, holds: bool| tally(clue, f32::from(u8::from(holds)));
    match source {
        Source::Buffer(index) => buffer(tabs, reader, rank, index, tally),
        Source::Keyboard => {
            note(Keyboard, true);
            note(KeyboardByName, reading.says_key());
            note(KeyboardBySound, reading.says_sound());
            note(KeyboardByRows, reading.reads_rows());
            note(KeyboardByCodes, reading.in_first_rows > 0 && reading.has_key_codes());
            note(
                KeyboardMisread,
                reading.in_place > 0 || reading.swizzles.iter().any(|it| !matches!(*it, "x" | "r")),
            );
        }
        Source::Medium => {
            note(if tab.is_image { MediumInImage } else { Medium }, true);
            note(MediumByUse, reading.medium() != reading::Medium::Picture);
            note(MediumFont, reading.medium() == reading::Medium::Font);
            note(MediumSound, reading.medium() == reading::Medium::Music && reading.says_sound());
            note(MediumAtStart, reading.is_at_start);
            note(MediumMeasured, tab.measures[*channel]);
            tally(MediumFetched, share(reading.fetched));
        }
    }
}

fn buffer(tabs: &[Tab], reader: usize, rank: usize, index: usize, tally: Tally) {
    let (tab, drawn) = (&tabs[reader], &tabs[index]);
    let (channel, reading) = &tab.readings[rank];
    let share = |count: usize| count as f32 / reading.lookups.max(1) as f32;
    let buffers = tabs.iter().filter(|it| it.letter.is_some()).count();
    // The keyboard takes a channel from the count that says how the rest are wired.
    let counts = |(_, other): &&(usize, Reading)| {
        !other.says_key() && other.medium() != reading::Medium::Font
    };
    let (rank, count) = (
        tab.readings[..rank].iter().filter(counts).count(),
        tab.readings.iter().filter(counts).count(),
    );
    let is_alone = count <= 1;
    let (is_itself, is_before) = (index == reader, index + 1 == reader.min(buffers));
    let is_loop = reader == 0 && index > 0 && index + 1 == buffers;
    let into_colour = reading.assigned.iter().any(|name| tab.result_names.contains(name));
    // How many passes have run since a buffer did.
    let age = |other: usize| (reader.min(buffers) + buffers - 1 - other) % buffers;
    let mut twins = (0..buffers).filter(|&other| other != index && tabs[other].is_twin_of(drawn));
    let (has_twin, is_stale) = (twins.clone().count() > 0, twins.any(|it| age(it) < age(index)));
    let bit = drawn.letter.map_or(0, |letter| 1 << letter);

    let holding = [
        (SameLetter, drawn.letter == Some(*channel)),
        (SameRank, rank == index),
        (SameRankOfAll, rank == index && count == buffers),
        (Itself, is_itself),
        (ItselfAlone, is_itself && is_alone),
        (ItselfWithStart, is_itself && tab.tests_start),
        (ItselfByName, is_itself && reading.says_own()),
        (ItselfAtStart, is_itself && reading.is_at_start),
        (ItselfInFirst, is_itself && reader == 0),
        (ItselfIntoColour, is_itself && into_colour),
        (ItselfSecondOfTwo, is_itself && reader > 0 && count == 2 && rank == 1),
        (ItselfAloneLater, is_itself && is_alone && reader > 0),
        (BeforeLast, is_before && count > 1 && rank + 1 == count),
        (BeforeOffLetter, is_before && is_alone && *channel > 0 && drawn.letter != Some(*channel)),
        (SameLetterInImage, drawn.letter == Some(*channel) && tab.is_image && !is_alone),
        (FirstAlone, index == 0 && is_alone && !is_itself),
        (OfSource, drawn.readings.is_empty() && !is_itself),
        (
            LetterName,
            drawn.letter.is_some_and(|it| {
                ["A", "B", "C", "D"]
                    .iter()
                    .enumerate()
                    .all(|(own, name)| reading.marks.contains(name) == (own == it))
            }),
        ),
        (Later, index > reader),
        (Stale, is_stale && !tab.is_image),
        (LatestTwin, has_twin && !is_stale && tab.is_twin_of(drawn)),
        (LatestOfTwins, has_twin && !is_stale && !tab.is_image),
        (SameRankSoFar, rank == index && count > 1 && count == reader + 1),
        (Before, is_before),
        (BeforeAlone, is_before && is_alone),
        (BeforeImageAlone, is_before && tab.is_image && is_alone),
        (Loop, is_loop),
        (LoopOfTwins, is_loop && tab.is_twin_of(drawn)),
        (LoopAlone, is_loop && is_alone),
        (
            FirstOfTwins,
            tab.is_image && index == 0 && tabs[1..buffers].iter().any(|it| it.is_twin_of(drawn)),
        ),
        (
            LastOfTwins,
            tab.is_image && is_before && tabs[..index].iter().any(|it| it.is_twin_of(drawn)),
        ),
        (WithTestForStart, tab.is_image && drawn.tests_start),
        (LoopFirst, is_loop && rank == 0),
        (FirstOnFirst, index == 0 && rank == 0 && !is_itself),
        (Named, reading.named == bit),
        (Remarked, reading.remarked == bit),
        (TwinItself, is_itself && tabs.iter().filter(|it| it.is_twin_of(tab)).count() > 1),
    ];
    holding.into_iter().filter(|(_, holds)| *holds).for_each(|(clue, _)| tally(clue, 1.0));
    if is_itself {
        tally(ItselfInPlace, share(reading.in_place));
    }
    if drawn.keeps_state {
        tally(FixedFromState, share(reading.fixed + reading.fetched).min(1.0));
    }

    // A name tells the more, the fewer other buffers have it.
    let rarity = |has: &dyn Fn(&Tab) -> bool| {
        let others =
            (0..buffers).filter(|&other| other != index && other != reader && has(&tabs[other]));
        if has(drawn) { 1.0 / (1 + 3 * others.count()) as f32 } else { 0.0 }
    };
    let parts: BTreeSet<_> = reading.marks.iter().copied().flat_map(words).collect();
    let result: f32 = parts.iter().map(|word| rarity(&|it| it.result.contains(word))).sum();
    tally(if is_itself { OwnResult } else { SharedResult }, libm::log1pf(result));
}
