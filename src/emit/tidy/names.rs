//! The author's names, without the suffixes that naga adds.
//!
//! naga makes each name unique in the whole module: the second `p` is `p_1`. It also ends a name
//! with `_` if it is a keyword or ends in a digit. Here a suffix stays only on a keyword, and where
//! two things of one name are in scope together, so no name ever hides another that is in use.

use super::symbols::{Local, Role, Symbol, Symbols};
use super::tree::{Function, Item};
use super::{File, Language};
use crate::order::Order;

/// Types and functions that a language reserves with any size after them: `vec3`, `float4x4`.
#[rustfmt::skip]
const SIZED_WORDS: &[&str] = &[
    "vec", "mat", "bool", "int", "uint", "half", "float", "double", "bfloat", "char", "uchar",
    "short", "ushort", "long", "ulong", "exp", "log", "atan",
];

/// The other reserved words that end in a digit, by how they start.
#[rustfmt::skip]
const RESERVED_STARTS: &[&str] = &[
    "pack", "unpack", "M_", "FP_", "_", "f16", "f32", "f64", "i16", "i32", "i64", "u16", "u32", "u64",
    "quantizeTo",
];

/// A type, a namespace and a macro that Metal's headers may declare, and naga does not avoid.
const METAL_WORDS: [&str; 3] = ["ulong", "simd", "NULL"];

/// naga's own helper functions, by what they do.
const HELPERS: [(&str, &str); 6] = [
    ("naga_f2i32", "to_int"),
    ("naga_f2u32", "to_uint"),
    ("naga_neg", "wrapping_neg"),
    ("naga_abs", "wrapping_abs"),
    ("naga_div", "checked_div"),
    ("naga_mod", "checked_mod"),
];

/// How many suffixes are tried in order.
const MOST_TRIES: usize = 24;

/// Chooses the spelling of all that is declared at the top of the file, and of built-in words.
pub(super) fn name_globals(
    file: &mut File,
    items: &[Item],
    prefix: &str,
    renames: &[(String, String)],
) {
    let File { symbols, tokens, language, .. } = file;
    for symbol in symbols.all() {
        let short = short_form(symbols.text(symbol), *language);
        // Metal's short forms are declared at the top of the file, where the author's may be too.
        let is_free = |text: &String| symbols.find(text).is_none_or(|s| !symbols[s].is_declared);
        if let Some(short) = short.filter(is_free) {
            symbols[symbol].spelling = symbols.intern(short);
        }
    }

    let mut taken = Vec::new();
    let mut pinned = Vec::new();
    for (theirs, ours) in renames.iter().map(|(theirs, ours)| (&**theirs, &**ours)).chain(HELPERS) {
        let Some(symbol) = symbols.find(theirs) else { continue };
        let spelling = symbols.intern([prefix, ours].concat());
        symbols[symbol].spelling = spelling;
        pinned.push(symbol);
        take(symbols, spelling, &mut taken);
    }
    // What is printed token by token may declare names that we have not seen.
    let unread = items.iter().filter(|item| item.function.is_none());
    for (_, word) in unread.flat_map(|item| tokens.words(item.tokens)) {
        if symbols[word].role == Role::None {
            take(symbols, word, &mut taken);
        }
    }
    // Those without a suffix go first, so that they keep their names.
    let mut globals: Vec<_> = items.iter().filter_map(|item| item.name).collect();
    globals.order_by_key(|&name| (stem(symbols.text(name)) != symbols.text(name), name.index()));
    globals.dedup();
    for name in globals.into_iter().filter(|name| !pinned.contains(name)) {
        let mut wish = wish(symbols, name, *language);
        if !prefix.is_empty() {
            let bare = symbols.text(wish).trim_matches('_');
            wish = symbols.intern([prefix, bare].concat());
        }
        taken.push(claim(symbols, name, wish));
    }
    taken.into_iter().for_each(|spelling| symbols[spelling].is_taken = false);
}

fn take(symbols: &mut Symbols, spelling: Symbol, taken: &mut Vec<Symbol>) {
    symbols[spelling].is_taken = true;
    taken.push(spelling);
}

/// `vec3f` for `vec3<f32>`, and `sin` for `metal::sin`.
fn short_form(word: &str, language: Language) -> Option<String> {
    match language {
        Language::Wgsl => word.strip_suffix("32>").map(|word| word.replace('<', "")),
        Language::Msl => {
            word.strip_prefix("metal::").filter(|rest| !rest.contains(':')).map(Into::into)
        }
    }
}

/// Counts the function's words, and keeps its variables from hiding the globals that it uses.
/// Returns each word once, for [`leave`].
pub(super) fn enter(file: &mut File, function: &Function) -> Vec<Symbol> {
    let symbols = &mut file.symbols;
    let mut words = Vec::with_capacity(function.variables.len() + 64);
    for (index, parameter) in function.parameters.iter().enumerate() {
        let reference = parameter.is_reference.then_some(index as u32);
        symbols[parameter.name].local = Local { is_declared: true, reference, ..Local::default() };
    }
    function.variables.iter().for_each(|&name| symbols[name].local.is_declared = true);
    for (index, word) in file.tokens.words(function.tokens) {
        let entry = &mut symbols[word];
        entry.local.mentions += 1;
        entry.local.last_use = index;
        if entry.local.mentions == 2 {
            entry.local.first_use = index;
        } else if entry.local.mentions == 1 {
            let (spelling, is_outer) = (entry.spelling, !entry.local.is_declared);
            symbols[spelling].is_taken |= is_outer;
            words.push(word);
        }
    }
    words
}

/// Forgets what [`enter`] and the rewrites noted.
pub(super) fn leave(file: &mut File, words: Vec<Symbol>) {
    let symbols = &mut file.symbols;
    for word in words {
        let entry = &mut symbols[word];
        let spelling = entry.spelling;
        if std::mem::take(&mut entry.local).is_declared && entry.role == Role::None {
            entry.spelling = word;
        }
        symbols[spelling].is_taken = false;
    }
}

/// Names a parameter or variable as it comes into scope, and returns the spelling that it took.
pub(super) fn name_local(file: &mut File, name: Symbol) -> Symbol {
    let symbols = &mut file.symbols;
    // Only naga's helpers have parameters with the name of something else.
    if symbols[name].role != Role::None {
        return symbols[name].spelling;
    }
    let wish = match symbols[name].local.wish {
        Some(wish) => wish,
        None if symbols.is_temporary(name) || symbols.is_unnamed(name) => symbols.intern("tmp"),
        None => wish(symbols, name, file.language),
    };
    let spelling = claim(symbols, name, wish);
    if let Some(copy) = symbols[name].local.copy {
        symbols[copy].spelling = spelling;
    }
    spelling
}

/// Spells `name` as `wish`, with a suffix if that is taken.
fn claim(symbols: &mut Symbols, name: Symbol, wish: Symbol) -> Symbol {
    let mut spelling = wish;
    let mut suffix = 0;
    while symbols[spelling].is_taken {
        // The name's own number is seldom taken, so thousands of one name need no long search.
        suffix = if suffix == MOST_TRIES { suffix + name.index() } else { suffix + 1 };
        let text = format!("{}_{suffix}", symbols.text(wish).trim_end_matches('_'));
        spelling = symbols.intern(text);
    }
    symbols[spelling].is_taken = true;
    symbols[name].spelling = spelling;
    spelling
}

/// The author's name for `name` if it is sure to be no keyword, and otherwise naga's.
fn wish(symbols: &mut Symbols, name: Symbol, language: Language) -> Symbol {
    let text = symbols.text(name);
    let stem = stem(text);
    if language == Language::Msl && METAL_WORDS.contains(&stem) {
        let escaped = format!("{stem}_");
        return symbols.intern(escaped);
    }
    if stem == text {
        return name;
    }
    if stem.ends_with(|c: char| c.is_ascii_digit()) && !is_reserved(stem) {
        let stem = stem.to_owned();
        return symbols.intern(stem);
    }
    // naga spells the first of a keyword's namesakes `stem_`, and that of any other word `stem`.
    let escaped = symbols.find(&text[..=stem.len()]);
    escaped
        .or_else(|| symbols.find(stem).filter(|&plain| symbols[plain].is_declared))
        .unwrap_or(name)
}

/// A word without naga's suffix.
pub(super) fn stem(word: &str) -> &str {
    let stem = word.trim_end_matches(|c: char| c.is_ascii_digit()).strip_suffix('_');
    stem.filter(|stem| !stem.is_empty()).unwrap_or(word)
}

/// Whether `word` is what naga made of the name `original`, with its suffix or its prefix.
pub(super) fn is_form_of(word: &str, original: &str) -> bool {
    let bare = |name: &str| name.replace('_', "");
    let (word, original) = (bare(word), bare(original));
    [&word[..], word.trim_start_matches("gen"), word.trim_start_matches("unnamed")].iter().any(
        |word| {
            word.strip_prefix(&original)
                .is_some_and(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()))
        },
    )
}

/// A struct member's name, without the `_` that naga puts after a digit.
pub(super) fn member(word: &str) -> &str {
    let is_plain = |bare: &&str| {
        bare.ends_with(|c: char| c.is_ascii_digit()) && stem(bare) == *bare && !is_reserved(bare)
    };
    word.strip_suffix('_').filter(is_plain).unwrap_or(word)
}

/// Whether a word that ends in a digit may be a keyword or a built-in.
fn is_reserved(word: &str) -> bool {
    let sizeless = word.trim_end_matches(|c: char| c.is_ascii_digit() || c == 'x');
    // Most names are short, and none of the listed words is.
    word.len() >= 3
        && (SIZED_WORDS.contains(&sizeless)
            || RESERVED_STARTS.iter().any(|start| word.starts_with(start)))
}
