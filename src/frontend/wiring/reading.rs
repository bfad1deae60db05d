//! How a tab reads one of its channels.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::code::{Code, is_name};
use crate::project::words as words_of;

/// The most mentions of one sampler, or calls of one function, that are looked at.
const MOST_PLACES: usize = 64;
/// A function of up to this many tokens that reads a channel is taken for a wrapper, such as `load`.
const WRAPPER_LENGTH: usize = 90;

/// The key codes that shaders ask for most: space, the arrows, and W, A, S and D.
const KEYS: [&str; 9] = ["32", "37", "38", "39", "40", "87", "65", "83", "68"];
const SOUND_WORDS: [&str; 14] = [
    "fft",
    "freq",
    "freqs",
    "frequency",
    "audio",
    "sound",
    "music",
    "spectrum",
    "bass",
    "treble",
    "beat",
    "volume",
    "waveform",
    "mic",
];
const FONT_WORDS: [&str; 8] =
    ["font", "char", "character", "letter", "glyph", "text", "fnt", "ascii"];
const NOISE_WORDS: [&str; 7] = ["noise", "hash", "rand", "random", "rnd", "dither", "fbm"];
const OWN_WORDS: [&str; 12] = [
    "prev", "previous", "last", "old", "self", "back", "history", "feedback", "accum", "past",
    "this", "me",
];

/// The kind of medium that a way of reading points to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Medium {
    Cubemap,
    Volume,
    Font,
    /// Noise of this many texels a side.
    Noise(u32),
    Music,
    Picture,
}

/// What the code around a channel's mentions shows.
#[derive(Default)]
pub(super) struct Reading<'a> {
    /// Whether the entry point reaches any of them.
    pub is_live: bool,
    /// The names in the statements that read it, directly or through a wrapper.
    pub names: FxHashSet<&'a str>,
    /// Those of them that set it apart from the tab's other channels.
    pub marks: FxHashSet<&'a str>,
    /// The names in lower case, and cut into words.
    words: FxHashSet<String>,
    numbers: FxHashSet<&'a str>,
    /// The components that are taken from its lookups.
    pub swizzles: FxHashSet<&'a str>,
    /// A bit for each of the buffers A to D that those names hold, and that comments nearby do.
    pub named: u8,
    pub remarked: u8,
    /// The variables that its lookups are assigned to.
    pub assigned: FxHashSet<&'a str>,
    pub lookups: usize,
    /// How many of the lookups have a direction, name a texel, or keep to one of the first three rows.
    directed: usize,
    pub fetched: usize,
    pub in_first_rows: usize,
    /// How many are at the pixel's own place, or at a place that is the same for every pixel.
    pub in_place: usize,
    pub fixed: usize,
    pub is_in_common: bool,
    pub is_at_start: bool,
    pub wants_mipmaps: bool,
    /// Whether a function that reads it has a name such as `noise`.
    is_in_noise: bool,
    declared: Option<Medium>,
}

impl<'a> Reading<'a> {
    /// `None` if the code does not mention `sampler`.
    pub fn of(code: &Code<'a>, sampler: &str) -> Option<Self> {
        let places = code.places.get(sampler)?;
        let mut this =
            Self { is_live: places.iter().any(|&at| code.is_live(at)), ..Self::default() };
        let mut budget = 4 * MOST_PLACES;
        for &at in places
            .iter()
            .filter(|&&at| code.is_live(at) == this.is_live)
            .take(MOST_PLACES)
            .collect::<Vec<_>>()
        {
            this.is_in_common |= at < code.own;
            this.mention(code, at, &mut budget);
            this.note_names(code, at, 2);
            let comments = code.comments.iter().filter(|(place, _)| *place == at);
            this.remarked |=
                comments.fold(0, |set, (_, text)| set | buffers_named(&words_of(text)));
        }
        for name in &this.names {
            let parts = words_of(name);
            this.named |= buffers_named(&parts);
            this.words.extend(parts);
        }
        Some(this)
    }

    /// Takes in the call that the sampler at `at` is an argument of.
    fn mention(&mut self, code: &Code<'a>, at: usize, budget: &mut usize) {
        let Some(open) = code.call_around(at).filter(|_| *budget > 0) else { return };
        *budget -= 1;
        let (callee, arguments) = (code.word(open - 1), code.arguments(open));
        let Some(position) = arguments.iter().position(|argument| argument.contains(&at)) else {
            return;
        };
        let own = code.functions.iter().filter(|it| it.name == callee && !it.range.contains(&at));
        let parameter = own.filter_map(|it| {
            Some((it, code.arguments(it.range.start + 1).get(position)?.end.checked_sub(1)?))
        });
        let mut parameter =
            parameter.filter(|&(_, name)| name > 0 && code.word(name - 1).starts_with("sampler"));
        if let Some((function, name)) = parameter.next() {
            match code.word(name - 1) {
                "samplerCube" => self.declared = Some(Medium::Cubemap),
                "sampler3D" => self.declared = Some(Medium::Volume),
                _ => self.declared = Some(Medium::Picture),
            }
            let inside = code
                .places_of(code.word(name))
                .iter()
                .filter(|&&it| it > name && function.range.contains(&it));
            for &inner in inside.take(MOST_PLACES) {
                self.mention(code, inner, budget);
                self.note_names(code, inner, 0);
            }
        } else if let [_, place, rest @ ..] = &arguments[..]
            && callee.starts_with("tex")
            && callee != "textureSize"
        {
            self.lookup(code, callee, place.clone(), rest);
            let end = rest.last().unwrap_or(place).end;
            self.swizzles.extend((code.word(end + 1) == ".").then(|| code.word(end + 2)));
        }
    }

    fn lookup(
        &mut self,
        code: &Code<'a>,
        function: &str,
        place: Range<usize>,
        rest: &[Range<usize>],
    ) {
        let number = |range: &Range<usize>| match code.words[range.clone()] {
            [word] => word.trim_end_matches('f').parse::<f32>().ok(),
            _ => None,
        };
        let is_fetch = function.starts_with("texelFetch");
        self.lookups += 1;
        self.fetched += usize::from(is_fetch);
        if !function.contains("Proj") && code.width(place.clone()) == 3 {
            self.directed += 1;
            self.declared = if is_fetch { Some(Medium::Volume) } else { self.declared };
        }
        if code.word(place.start).ends_with("vec2")
            && let [_, row] = &code.arguments(place.start + 1)[..]
            && let Some(row) = number(row)
        {
            self.in_first_rows += usize::from(row <= 2.0);
        }
        let words = &code.words[place];
        let variables = words.iter().filter(|it| {
            is_name(it) && !it.contains("vec") && !matches!(**it, "xy" | "iResolution")
        });
        let is_plain = !words.iter().any(|word| matches!(*word, "+" | "-" | "*" | ","));
        self.in_place += usize::from(is_plain && variables.clone().count() == 1);
        self.fixed += usize::from(variables.count() == 0);
        if let [level] = rest {
            let is_base =
                number(level).is_some_and(|it| it <= 0.0) || code.word(level.start) == "-";
            self.wants_mipmaps |= !is_base;
        }
    }

    /// Takes in the statement at `at`, and through `depth` wrappers those that call it.
    fn note_names(&mut self, code: &Code<'a>, at: usize, depth: usize) {
        let statement = code.statement_at(at);
        let words = &code.words[statement.clone()];
        self.names.extend(code.names_in(statement.clone()));
        self.numbers.extend(
            words
                .iter()
                .filter(|it| !is_name(it))
                .map(|it| it.trim_end_matches(".0").trim_end_matches('.')),
        );
        let equals =
            words.iter().take_while(|&&word| word != "(").position(|word| word.ends_with('='));
        self.assigned.extend(equals.and_then(|equals| {
            words[..equals].iter().take_while(|&&it| it != ".").filter(|it| is_name(it)).last()
        }));
        let before = statement.start.saturating_sub(12);
        self.is_at_start |= code.words[before..at]
            .windows(2)
            .any(|it| it[0] == "iFrame" && matches!(it[1], "<" | "<=" | "=="));

        let is_wrapper = |it: &&super::code::Function| {
            it.range.len() <= WRAPPER_LENGTH && !it.name.starts_with("main")
        };
        let Some(function) = code.function_at(at) else { return };
        self.names.insert(function.name);
        self.is_in_noise |=
            words_of(function.name).iter().any(|it| NOISE_WORDS.contains(&it.as_str()));
        if let Some(depth) = depth.checked_sub(1).filter(|_| is_wrapper(&function)) {
            let calls = code
                .places_of(function.name)
                .iter()
                .filter(|&&it| it >= function.range.end && code.is_live(it));
            calls.take(MOST_PLACES / 4).for_each(|&call| self.note_names(code, call, depth));
        }
    }

    fn says(&self, any: &[&str]) -> bool {
        any.iter().any(|word| self.words.contains(*word))
    }

    fn has_number(&self, any: &[&str]) -> bool {
        any.iter().any(|number| self.numbers.contains(number))
    }

    /// Whether a name speaks of the frame before.
    pub fn says_own(&self) -> bool {
        self.says(&OWN_WORDS)
    }

    pub fn says_sound(&self) -> bool {
        self.says(&SOUND_WORDS)
    }

    pub fn says_key(&self) -> bool {
        self.words.iter().any(|word| word.starts_with("key") && word != "keyframe")
            || self.says(&["pressed", "toggle", "toggled", "kb", "kbd"])
    }

    /// Whether every lookup is of the red of one of the first rows, as on the keyboard and in a sound.
    pub fn reads_rows(&self) -> bool {
        self.lookups > 0
            && self.in_first_rows == self.lookups
            && self.swizzles.iter().all(|it| matches!(*it, "x" | "r"))
            && !self.swizzles.is_empty()
    }

    pub fn has_key_codes(&self) -> bool {
        self.has_number(&KEYS) || self.has_number(&["256", "32.5"])
    }

    /// What the channel holds if it is no buffer and no keyboard.
    pub fn medium(&self) -> Medium {
        let is_noise = self.says(&NOISE_WORDS);
        match self.declared {
            Some(medium @ (Medium::Cubemap | Medium::Volume)) => medium,
            None if 2 * self.directed > self.lookups
                && (self.is_in_noise || self.has_number(&["32"])) =>
            {
                Medium::Volume
            }
            None if 2 * self.directed > self.lookups => Medium::Cubemap,
            _ if self.says(&FONT_WORDS) && self.has_number(&["16", ".0625", "0.0625"])
                || self.says(&["font"]) =>
            {
                Medium::Font
            }
            _ if self.reads_rows() || self.says_sound() && self.in_first_rows > 0 => Medium::Music,
            _ if self.has_number(&["256"]) || is_noise && self.has_number(&["255"]) => {
                Medium::Noise(256)
            }
            _ if is_noise && (self.has_number(&["1024", "1023"]) || self.says(&["blue"])) => {
                Medium::Noise(1024)
            }
            _ if is_noise && self.has_number(&["64", "63"]) => Medium::Noise(64),
            _ if is_noise => Medium::Noise(256),
            _ if self.says(&["fft", "audio", "music", "spectrum"]) => Medium::Music,
            _ => Medium::Picture,
        }
    }
}

/// A bit for each buffer that `words` name, as `bufA` and `BUFFER_B` do.
fn buffers_named(words: &[String]) -> u8 {
    let bit = |letter: &str| {
        ["a", "b", "c", "d"].iter().position(|&it| it == letter).map_or(0, |it| 1 << it)
    };
    let is_buffer = |word: &str| matches!(word, "buf" | "buff" | "buffer");
    let apart = words.windows(2).filter(|pair| is_buffer(&pair[0])).map(|pair| bit(&pair[1]));
    let joined = words.iter().filter_map(|word| word.split_at_checked(word.len() - 1));
    apart
        .chain(joined.filter(|(start, _)| is_buffer(start)).map(|(_, letter)| bit(letter)))
        .fold(0, |set, bit| set | bit)
}
