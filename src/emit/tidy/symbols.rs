//! Every distinct word of a file, and what is known about it.

use std::borrow::Cow;
use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

/// A word. naga gives no two things the same name, so it also stands for what it names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Symbol(u32);

impl Symbol {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a word names at the top of the file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Role {
    /// A keyword, a built-in, or something inside a function.
    #[default]
    None,
    Struct,
    Value,
    Function(Writes),
}

/// What a call changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Writes {
    /// A global variable, or whether the pixel is drawn.
    pub outside: bool,
    /// A bit for each argument; the last stands for all later ones too.
    arguments: u64,
}

impl Writes {
    pub const EVERYTHING: Self = Self { outside: true, arguments: u64::MAX };

    pub fn any(self) -> bool {
        self != Self::default()
    }

    pub fn argument(self, index: usize) -> bool {
        self.arguments >> index.min(63) & 1 == 1
    }

    pub fn add_argument(&mut self, index: usize) {
        self.arguments |= 1 << index.min(63);
    }
}

pub(super) struct Entry<'t> {
    pub text: Cow<'t, str>,
    /// The word to print in its place.
    pub spelling: Symbol,
    pub role: Role,
    is_temporary: bool,
    is_unnamed: bool,
    /// Whether anything in the file is declared under this name, which shows that it is no keyword.
    pub is_declared: bool,
    /// Whether something in scope is spelt so.
    pub is_taken: bool,
    /// Whether it is a global that some function has assigned.
    pub is_mutable_global: bool,
    pub local: Local,
}

/// What is known of a word inside the function that is being rewritten.
#[derive(Clone, Copy, Default)]
pub(super) struct Local {
    /// Whether the function declares it.
    pub is_declared: bool,
    /// Its place among the parameters, if it is one that refers to the caller's variable.
    pub reference: Option<u32>,
    /// How often it occurs in the function, its declaration included.
    pub mentions: u32,
    /// The tokens of its first and last mention after the declaration.
    pub first_use: u32,
    pub last_use: u32,
    /// When it was last assigned, by the clock of [`Effects`](super::effects::Effects).
    pub written_at: u32,
    /// Its place among the temporaries that wait to be inlined.
    pub temporary: Option<u32>,
    /// The name that it should get, if not the author's.
    pub wish: Option<Symbol>,
    /// For a parameter, the variable that has become one with it.
    pub copy: Option<Symbol>,
}

pub(super) struct Symbols<'t> {
    entries: Vec<Entry<'t>>,
    by_text: FxHashMap<Cow<'t, str>, Symbol>,
}

impl<'t> Symbols<'t> {
    pub fn with_capacity(count: usize) -> Self {
        let by_text = FxHashMap::with_capacity_and_hasher(count, Default::default());
        Self { entries: Vec::with_capacity(count), by_text }
    }

    #[inline]
    pub fn intern(&mut self, text: impl Into<Cow<'t, str>>) -> Symbol {
        let text = text.into();
        self.find(&text).unwrap_or_else(|| self.add(text))
    }

    #[inline(never)]
    fn add(&mut self, text: Cow<'t, str>) -> Symbol {
        let symbol = Symbol(self.entries.len() as u32);
        self.by_text.insert(text.clone(), symbol);
        let digits = text.strip_prefix("_e");
        self.entries.push(Entry {
            is_temporary: digits.is_some_and(is_number),
            is_unnamed: false,
            text,
            spelling: symbol,
            role: Role::None,
            is_declared: false,
            is_taken: false,
            is_mutable_global: false,
            local: Local::default(),
        });
        symbol
    }

    pub fn find(&self, text: &str) -> Option<Symbol> {
        self.by_text.get(text).copied()
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn all(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.entries.len() as u32).map(Symbol)
    }

    /// The word as naga wrote it.
    pub fn text(&self, symbol: Symbol) -> &str {
        &self[symbol].text
    }

    /// The word as we print it.
    pub fn spelling(&self, symbol: Symbol) -> &str {
        self.text(self[symbol].spelling)
    }

    /// Whether it is one of naga's temporaries, such as `_e12`. An author's would be `_e12_`.
    pub fn is_temporary(&self, symbol: Symbol) -> bool {
        self[symbol].is_temporary
    }

    /// Whether it is a variable that lowering made.
    pub fn is_unnamed(&self, symbol: Symbol) -> bool {
        self[symbol].is_unnamed
    }

    /// Notes that those variables are called `name`, or that and a number.
    pub fn mark_unnamed(&mut self, name: &str) {
        for entry in &mut self.entries {
            let is_suffix =
                |rest: &str| rest.is_empty() || rest.strip_prefix('_').is_some_and(is_number);
            entry.is_unnamed = entry.text.strip_prefix(name).is_some_and(is_suffix);
        }
    }
}

pub(super) fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

impl<'t> Index<Symbol> for Symbols<'t> {
    type Output = Entry<'t>;

    fn index(&self, symbol: Symbol) -> &Entry<'t> {
        &self.entries[symbol.index()]
    }
}

impl IndexMut<Symbol> for Symbols<'_> {
    fn index_mut(&mut self, symbol: Symbol) -> &mut Self::Output {
        &mut self.entries[symbol.index()]
    }
}
