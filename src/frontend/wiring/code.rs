//! A tab's tokens, with as much structure as can be had before its samplers have types.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

/// The furthest that a statement or a list of arguments is followed, in tokens.
const REACH: usize = 400;

/// A pass after preprocessing, Common included.
#[derive(Default)]
pub(super) struct Code<'a> {
    pub words: Vec<&'a str>,
    /// Where the tab's own words start, after Common's.
    pub own: usize,
    /// The name of each macro that was expanded, by the word that it starts at, in order.
    pub macros: Vec<(usize, &'a str)>,
    /// The comments beside and above each word that is a channel.
    pub comments: Vec<(usize, String)>,
    pub functions: Vec<Function<'a>>,
    /// Where each name is, in order.
    pub places: FxHashMap<&'a str, Vec<usize>>,
}

pub(super) struct Function<'a> {
    pub name: &'a str,
    /// From the name to the closing brace.
    pub range: Range<usize>,
    /// Whether the entry point can reach it.
    pub is_live: bool,
}

pub(super) fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
}

impl<'a> Code<'a> {
    /// Fills in [`Self::places`] and [`Self::functions`].
    pub fn indexed(mut self) -> Self {
        let (mut depth, mut start) = (0_usize, None);
        for (index, &word) in self.words.iter().enumerate() {
            match word {
                "(" if depth == 0 && index > 0 => _ = start.get_or_insert(index - 1),
                ";" if depth == 0 => start = None,
                "{" => depth += 1,
                "}" => {
                    depth = depth.saturating_sub(1);
                    if let Some(start) = start.take_if(|_| depth == 0) {
                        let name = self.words[start];
                        self.functions.push(Function {
                            name,
                            range: start..index + 1,
                            is_live: false,
                        });
                    }
                }
                _ if is_name(word) => self.places.entry(word).or_default().push(index),
                _ => {}
            }
        }
        // A function is nearly always defined before its callers, and a second round finds the rest.
        let mut called = FxHashSet::from_iter(["mainImage", "mainCubemap", "mainSound"]);
        for _ in 0..2 {
            for function in self.functions.iter_mut().rev() {
                if !function.is_live && called.contains(function.name) {
                    function.is_live = true;
                    called.extend(&self.words[function.range.clone()]);
                }
            }
        }
        self
    }

    pub fn word(&self, index: usize) -> &'a str {
        self.words.get(index).copied().unwrap_or("")
    }

    pub fn places_of(&self, name: &str) -> &[usize] {
        self.places.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn function_at(&self, index: usize) -> Option<&Function<'a>> {
        let after = self.functions.partition_point(|function| function.range.start <= index);
        self.functions[..after].last().filter(|function| function.range.contains(&index))
    }

    pub fn is_live(&self, index: usize) -> bool {
        self.function_at(index).is_some_and(|function| function.is_live)
    }

    pub fn statement_at(&self, index: usize) -> Range<usize> {
        let goes_on = |word: &&&str| !matches!(**word, ";" | "{" | "}");
        let before = self.words[..index].iter().rev().take(REACH).take_while(goes_on).count();
        index - before..index + self.words[index..].iter().take(REACH).take_while(goes_on).count()
    }

    /// The names in `range`, with those of the macros that it came from.
    pub fn names_in(&self, range: Range<usize>) -> impl Iterator<Item = &'a str> {
        let [first, end] =
            [range.start, range.end].map(|at| self.macros.partition_point(|it| it.0 < at));
        let macros = self.macros[first..end].iter().map(|&(_, name)| name);
        self.words[range].iter().copied().filter(|word| is_name(word)).chain(macros)
    }

    /// The opening parenthesis of the call that has the word at `index` among its arguments.
    pub fn call_around(&self, index: usize) -> Option<usize> {
        let mut depth = 0;
        (index.saturating_sub(REACH).max(1)..index).rev().find(|&at| {
            depth += i32::from(self.words[at] == ")") - i32::from(self.words[at] == "(");
            depth = if depth < 0 && !is_name(self.words[at - 1]) { 0 } else { depth };
            depth < 0
        })
    }

    /// The arguments or parameters after the parenthesis at `open`.
    pub fn arguments(&self, open: usize) -> Vec<Range<usize>> {
        let (mut all, mut start, mut depth) = (Vec::new(), open + 1, 0);
        for (index, &word) in self.words.iter().enumerate().skip(open + 1).take(REACH) {
            match word {
                "," | ")" if depth == 0 => {
                    all.push(std::mem::replace(&mut start, index + 1)..index);
                    if word == ")" {
                        break;
                    }
                }
                "(" => depth += 1,
                ")" => depth -= 1,
                _ => {}
            }
        }
        all
    }

    /// The number of components of the expression in `range`: that of its widest operand.
    pub fn width(&self, range: Range<usize>) -> usize {
        let (mut widest, mut operand, mut index) = (0, 0, range.start);
        while index < range.end {
            let word = self.words[index];
            let is_call = is_name(word) && self.word(index + 1) == "(";
            if is_call || word == "(" {
                let arguments = self.arguments(index + usize::from(is_call));
                let end = arguments.last().map_or(range.end, |last| last.end);
                let inner = || arguments.iter().map(|it| self.width(it.clone())).max().unwrap_or(0);
                operand = match word {
                    "length" | "distance" | "dot" | "float" | "int" | "uint" => 1,
                    _ if word.starts_with("mat") => 0,
                    _ if word.starts_with("tex") && word != "textureSize" => 4,
                    _ => vector_width(word)
                        .or_else(|| self.declared_width(index))
                        .unwrap_or_else(inner),
                };
                index = end;
            } else if word == "[" {
                operand = if self.is_array(index - 1) { operand } else { 1 };
                index += self.words[index..range.end].iter().position(|&it| it == "]").unwrap_or(0);
            } else if is_name(word) {
                let is_swizzle = ["xyzw", "rgba", "stpq"]
                    .iter()
                    .any(|set| word.chars().all(|c| set.contains(c)));
                let follows_dot = index > 0 && self.words[index - 1] == ".";
                operand = match word {
                    _ if follows_dot && is_swizzle && operand > 0 => word.len(),
                    "iResolution" | "iChannelResolution" => 3,
                    "iMouse" | "iDate" | "gl_FragCoord" => 4,
                    _ => self.declared_width(index).unwrap_or(0),
                };
            } else if word == "?" {
                (widest, operand) = (0, 0);
            } else if word != "." {
                widest = widest.max(std::mem::take(&mut operand));
            }
            index += 1;
        }
        widest.max(operand)
    }

    fn is_array(&self, index: usize) -> bool {
        let first = self.places_of(self.words[index]).first();
        self.words[index] == "iChannelResolution"
            || first
                .is_some_and(|&at| self.word(at + 1) == "[" || at > 0 && self.words[at - 1] == "]")
    }

    /// The width of the type in the nearest declaration of the name at `index`. Matrices and structs have 0.
    fn declared_width(&self, index: usize) -> Option<usize> {
        let places = self.places_of(self.words[index]);
        let earlier = places[..places.partition_point(|&at| at < index)].iter().rev().take(REACH);
        earlier.filter(|&&at| at > 0).find_map(|&at| {
            let ty = match self.words[at - 1] {
                "," if self.call_around(at).is_none_or(|open| {
                    self.words[open - 1] == "for" || open < self.statement_at(at).start
                }) =>
                {
                    let statement = &self.words[self.statement_at(at).start..at];
                    statement
                        .windows(2)
                        .find(|pair| pair[0] != "const" && is_name(pair[0]) && is_name(pair[1]))?[0]
                }
                before => {
                    Some(before).filter(|it| is_name(it) && !matches!(*it, "return" | "else"))?
                }
            };
            let is_scalar = matches!(ty, "float" | "int" | "uint" | "bool");
            Some(vector_width(ty).unwrap_or(is_scalar.into()))
        })
    }
}

fn vector_width(ty: &str) -> Option<usize> {
    ty.trim_start_matches(['i', 'u', 'b']).strip_prefix("vec")?.parse().ok()
}
