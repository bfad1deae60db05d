//! The author's names, changed only where the language or another name stands in the way.
//!
//! A reserved word gets a `_`. A name that is taken gets a number. Afterwards no name hides another
//! that its function uses, so the passes are free to move code between scopes.

mod locals;
mod reserved;

use lang_util::SmolStr;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Language;
use crate::frontend::Stage;
use crate::frontend::tree::{FunctionId, ItemKind, Tree};
use crate::frontend::types::{Scalar, Type};
use crate::lower::public_name;
use crate::order::Order;

/// How the name of an array's `typedef` starts in HLSL.
pub(super) const ARRAY_ALIAS: &str = "ArrayOf";

/// In characters. WebGL allows 1,024, and a suffix may follow.
const LONGEST: usize = 256;

/// The sampler that goes with a texture in HLSL.
pub(crate) fn sampler_of(texture: &str) -> String {
    format!("{}_sampler", texture.trim_end_matches('_'))
}

/// What names must fit, beside each other.
#[derive(Clone, Copy)]
pub(crate) struct Naming<'a> {
    pub language: Language,
    /// Goes before each name at the top of the file.
    pub prefix: &'a str,
    /// Whether the host's own code may declare this at the top of the file.
    pub is_host_global: fn(&str) -> bool,
    /// Whether it may be one of the host's macros, which nothing at all can be called.
    pub is_host_macro: fn(&str) -> bool,
}

impl<'a> Naming<'a> {
    /// For a file that holds no code of a host's.
    pub fn new(language: Language, prefix: &'a str) -> Self {
        Self { language, prefix, is_host_global: |_| false, is_host_macro: |_| false }
    }
}

/// Gives out the names at the top of one file.
#[derive(Clone)]
pub(super) struct Namer<'a> {
    pub naming: Naming<'a>,
    taken: FxHashSet<SmolStr>,
    suffixes: Suffixes,
}

impl<'a> Namer<'a> {
    pub fn new(naming: Naming<'a>) -> Self {
        Self { naming, taken: FxHashSet::default(), suffixes: Suffixes::default() }
    }

    /// A legal name that nothing has yet, as near to `wish` as can be.
    pub fn claim(&mut self, wish: &str) -> SmolStr {
        self.claim_for(wish, Type::Void)
    }

    /// The same for a variable, which in HLSL takes two names if it is a sampler.
    pub fn claim_for(&mut self, wish: &str, ty: Type) -> SmolStr {
        let Naming { language, prefix, is_host_global, .. } = self.naming;
        let mut name = match prefix {
            "" => legal(self.naming, wish),
            _ => legal(self.naming, &format!("{prefix}{}", public_name(wish))),
        };
        if !name.ends_with('_') && (reserved::is_function(language, &name) || is_host_global(&name))
        {
            name.push('_');
        }
        let names = |name: &str| all_names(language, name, ty);
        let name = self.suffixes.vary(name, |name| names(name).all(|it| !self.taken.contains(&it)));
        self.taken.extend(all_names(language, &name, ty));
        name
    }
}

fn all_names(language: Language, name: &str, ty: Type) -> impl Iterator<Item = SmolStr> + use<> {
    let is_pair = language == Language::Hlsl && matches!(ty, Type::Sampler(..));
    std::iter::once(name.into()).chain(is_pair.then(|| sampler_of(name).into()))
}

/// The last number that each name was given, so that thousands of one name need no long search.
#[derive(Clone, Default)]
struct Suffixes(FxHashMap<SmolStr, u32>);

impl Suffixes {
    fn vary(&mut self, wish: String, is_free: impl Fn(&str) -> bool) -> SmolStr {
        if is_free(&wish) {
            return wish.into();
        }
        let stem = wish.trim_end_matches('_');
        let last = self.0.entry(stem.into()).or_default();
        loop {
            *last += 1;
            let name = format!("{stem}_{last}");
            if is_free(&name) {
                return name.into();
            }
        }
    }
}

/// `wish` as an identifier that is no keyword. It may be a path, such as `lights[0].colour`.
fn legal(Naming { language, is_host_macro, .. }: Naming, wish: &str) -> String {
    let mut name = String::with_capacity(wish.len() + 1);
    for c in public_name(wish).chars().filter(|&c| c != ']').take(LONGEST) {
        let c = if c.is_ascii_alphanumeric() { c } else { '_' };
        // Both languages keep names with two in a row.
        if c != '_' || !name.ends_with('_') {
            name.push(c);
        }
    }
    let is_kept = ["gl_", "GL_", "webgl_", "_webgl_"].iter().any(|start| name.starts_with(start))
        || name
            .strip_prefix('_')
            .is_some_and(|rest| language == Language::Hlsl && rest.starts_with(char::is_uppercase));
    if name.is_empty() {
        name.push_str("unused");
    } else if is_kept || name.starts_with(char::is_numeric) {
        name.insert(0, 'a');
    }
    if reserved::is_keyword(language, &name) || is_host_macro(&name) {
        name.push('_');
    }
    name
}

/// Renames all that a stage declares. The author's names are served first.
pub(super) fn name_stage(Stage { tree, start }: &mut Stage, namer: &mut Namer) {
    let mut items: Vec<_> = tree.items.iter().map(|item| item.kind).collect();
    items.retain(|&item| item != ItemKind::Function(*start));
    items.order_by_key(|&item| is_ours(tree, item));

    let (mut overloads, mut structs) = (FxHashMap::default(), FxHashSet::default());
    for item in items {
        match item {
            ItemKind::Struct(id) => {
                let structure = tree.types.structure_mut(id);
                structure.name = namer.claim(&structure.name);
                structs.insert(structure.name.clone());
                let (mut taken, mut suffixes) =
                    (FxHashSet::<SmolStr>::default(), Suffixes::default());
                for field in &mut structure.fields {
                    // To DXC a field that is named like a struct hides it from the fields below.
                    // To glslang `.length` is always the method, and it reads HLSL too.
                    let is_free = |name: &str| {
                        !taken.contains(name) && !structs.contains(name) && name != "length"
                    };
                    field.name = suffixes.vary(legal(namer.naming, &field.name), is_free);
                    taken.insert(field.name.clone());
                }
            }
            ItemKind::Variable(id) | ItemKind::Macro(id) => {
                tree[id].name = namer.claim(&tree[id].name);
            }
            ItemKind::Function(id) => {
                let wish = function_wish(tree, id, namer.naming.language);
                let family = overloads.entry((wish.clone(), is_ours(tree, item))).or_default();
                tree[id].name = name_overload(tree, id, &wish, family, namer);
            }
            ItemKind::Prototype(_) => {}
        }
    }
    // In Godot no variable may hide any global.
    let unhidden = if namer.naming.language.is_godot() { &namer.taken } else { &structs };
    for item in tree.items.clone() {
        if let ItemKind::Function(id) = item.kind {
            locals::name(tree, id, namer.naming, unhidden);
        }
    }
}

fn is_ours(tree: &Tree, item: ItemKind) -> bool {
    tree.name_of(item).1.is_supplied()
}

/// One of the library's functions keeps the name that the author called, if the language has it free.
fn function_wish(tree: &Tree, id: FunctionId, language: Language) -> SmolStr {
    match tree[id].stand_in.map(|stand_in| stand_in.builtin) {
        Some(name) if reserved::is_function(language, name) => format!("safe_{name}").into(),
        Some(name) => name.into(),
        None => tree[id].name.clone(),
    }
}

/// Gives a function the name of its `family` of overloads, unless a call could then be in doubt.
/// Godot has overloads only from 4.4 on.
fn name_overload(
    tree: &Tree,
    id: FunctionId,
    wish: &str,
    family: &mut Vec<FunctionId>,
    namer: &mut Namer,
) -> SmolStr {
    let (language, types) =
        (namer.naming.language, |id: FunctionId| tree.parameter_types(&tree[id]));
    // HLSL converts nearly any number to any other, and to FXC two structs of one shape are one type.
    let are_distinct = |(a, b)| match (a, b) {
        (Type::Vector(Scalar::Float, a), Type::Vector(Scalar::Float, b)) => a != b,
        _ => language != Language::Hlsl && a != b,
    };
    let is_apart = |&other: &FunctionId| {
        types(id).count() != types(other).count() || types(id).zip(types(other)).any(are_distinct)
    };
    if let Some(&rival) = family.iter().find(|other| language.is_godot() || !is_apart(other)) {
        let telling = types(id).zip(types(rival)).find(|(own, other)| own != other);
        let suffix = telling.map(|(own, _)| format!("_{}", tree.types.name(own)));
        return namer.claim(&format!("{wish}{}", suffix.unwrap_or_default()));
    }
    family.push(id);
    if family.len() == 1 { namer.claim(wish) } else { tree[family[0]].name.clone() }
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn a_name_changes_only_if_it_must() {
        let items = "float frac(float line) { float step = line; { float step = 2. * step; return step; } }";
        let body = "c = vec4(frac(p.x));";
        printed(Hlsl, items, body)
            .has("float frac_(float line_) { float step = line_; { float step_1 = 2. * step;");
    }

    #[test]
    fn overloads_that_hlsl_might_confuse_are_named_apart() {
        let items = "float f(float x) { return x; } float f(vec2 x) { return x.x; } float f(int x) { return 1.; }";
        let body = "c = vec4(f(1.), f(p), f(1), 1);";
        printed(Hlsl, items, body).has("float4(f(1.), f(p), f_int(1), 1)");
        printed(GlslEs, items, body).has("vec4(f(1.), f(p), f(1), 1)");
    }

    #[test]
    fn a_counter_holds_its_name_for_fxc() {
        let body = "for (int i = 0; i < 2; i++) c.x++; for (int i = 0; i < 3; i++) c.y++; float i = 1.; c.z = i;";
        printed(Hlsl, "", body).has("int i = 0; i < 3").has("float i_1 = 1.;");
    }
}
