//! Turns the text that naga writes into text that a person would have written.
//!
//! naga gives every load and call a temporary, declares all variables first, numbers each repeated
//! name, and has one kind of loop. WGSL and MSL share a small grammar, so one parser and one set of
//! rewrites serve both. What the text cannot show is [`Known`] from the module. No rewrite reorders
//! arithmetic, and whatever the parser does not know is passed on as naga wrote it.

mod assignments;
mod conditionals;
mod declarations;
mod definitions;
mod effects;
mod idioms;
mod known;
mod lexer;
mod loops;
mod names;
mod parse;
mod print;
mod swizzles;
mod symbols;
mod temporaries;
mod tree;

pub(super) use known::Known;

use lexer::Tokens;
use print::Printer;
use symbols::Symbols;
use tree::{Function, Id, Item, Node, Nodes};

/// Room is reserved by the length of the text up to this. A longer one can be mostly indentation.
const LONGEST_GUESS: usize = 4 << 20;

/// The language of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Language {
    Wgsl,
    Msl,
}

/// What a text needs in order to be included beside another.
#[derive(Clone, Copy, Default)]
pub(crate) struct Manner<'a> {
    /// Goes before each name at the top of the file.
    pub prefix: &'a str,
    /// Each WGSL function says for itself that it may sample under a branch.
    pub marks_divergence: bool,
}

/// Whether WGSL takes derivatives, which Tint refuses under a per-pixel branch unless told not to.
pub(super) fn may_diverge(code: &str) -> bool {
    ["textureSample", "dpd", "fwidth"].iter().any(|call| code.contains(call))
}

/// One file of naga's output, as the rewrites see it.
struct File<'t> {
    language: Language,
    tokens: Tokens<'t>,
    symbols: Symbols<'t>,
    /// The struct members that Metal stores as `packed_float3`, which is not quite a `float3`.
    packed_members: Vec<&'t str>,
    /// Whether the module has a matrix type.
    has_matrices: bool,
}

impl File<'_> {
    /// Whether `id` may be a `packed_float3`.
    fn is_packed(&self, nodes: &Nodes, id: Id) -> bool {
        matches!(nodes.node(id), Node::Member(name) if self.packed_members.contains(&name))
    }
}

/// Appends the tidy form of `code` to `output`. Each pair of `renames` is naga's name and ours.
pub(super) fn tidy(
    code: &str,
    language: Language,
    known: &Known,
    manner: Manner,
    renames: &[(String, String)],
    output: &mut String,
) {
    let mut symbols = Symbols::with_capacity(64 + code.len().min(LONGEST_GUESS) / 40);
    let tokens = Tokens::new(code, &mut symbols);
    symbols.mark_unnamed(&known.scratch);
    let has_matrices = known.has_matrices;
    let mut file = File { language, tokens, symbols, packed_members: Vec::new(), has_matrices };
    let mut items = parse::items(&mut file);
    names::name_globals(&mut file, &items, manner.prefix, renames);
    let declared = |file: &File, item: &Item| {
        known.declared.get(file.symbols.text(item.name?).trim_end_matches('_'))
    };
    for item in &mut items {
        let is_offered =
            file.tokens.text(item.tokens.start) != "struct" || declared(&file, item).is_some();
        item.is_root |= known.is_included && is_offered || definitions::is_one(&file, item);
    }
    drop_unused(&file, &mut items);
    let formulas = definitions::take(&mut file, &mut items);

    output.reserve(code.len().min(LONGEST_GUESS));
    let (mut previous, mut comments) = (None, known.comments.iter().peekable());
    for item in &mut items {
        print::separate(&file, previous.replace(item.tokens), item.tokens, output);
        let remarks = declared(&file, item).into_iter().flatten();
        match &mut item.function {
            Some(function) => {
                let name = file.symbols.text(function.name);
                let own = comments.next_if(|(original, _)| names::is_form_of(name, original));
                let lines = own.into_iter().flat_map(|(_, lines)| lines);
                output.extend(lines.flat_map(|line| [line.as_str(), "\n"]));
                let diverges = |(_, word)| may_diverge(file.symbols.text(word));
                output.push_str(match language {
                    Language::Wgsl
                        if manner.marks_divergence
                            && file.tokens.words(function.tokens).any(diverges) =>
                    {
                        "@diagnostic(off, derivative_uniformity)\n"
                    }
                    // Two files of one program may each hold it.
                    Language::Msl if known.is_included => "static ",
                    _ => "",
                });
                let words = names::enter(&mut file, function);
                rewrite(&mut file, function);
                Printer::new(&mut file, function, output).function();
                names::leave(&mut file, words);
            }
            None if file.tokens.text(item.tokens.start) == "using" => print::usings(&file, output),
            None => {
                output.extend(remarks.flat_map(|line| [line.as_str(), "\n"]));
                print::declaration(
                    &file,
                    item.tokens,
                    item.name.and_then(|it| formulas.get(&it)),
                    output,
                );
            }
        }
    }
    output.push('\n');
}

fn rewrite<'t>(file: &mut File<'t>, function: &mut Function<'t>) {
    // These come first, while every expression still stands where naga wrote it.
    idioms::respell(file, &mut function.nodes);
    declarations::sink(file, &mut function.body, &function.nodes);
    swizzles::join(file, &mut function.body, &mut function.nodes);
    assignments::unchain(file, &mut function.body, &mut function.nodes);
    // Also folds conditionals, since an arm is one expression only once its temporaries are gone.
    temporaries::inline(file, function);
    // The rest look for single statements, which inlining has made.
    declarations::drop_parameter_copies(file, function);
    loops::restore(file, &mut function.body, &mut function.nodes);
    assignments::shorten(file, &mut function.body, &mut function.nodes);
}

/// naga writes some types that nothing uses into MSL. Each definition comes before its uses.
fn drop_unused(file: &File, items: &mut Vec<Item>) {
    let mut is_used = vec![false; file.symbols.len()];
    items.reverse();
    items.retain(|item| {
        let keep = item.is_root || item.name.is_none_or(|name| is_used[name.index()]);
        if keep {
            file.tokens.words(item.tokens).for_each(|(_, word)| is_used[word.index()] = true);
        }
        keep
    });
    items.reverse();
}
