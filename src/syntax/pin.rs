//! Macros that are decided outside the source, and what each then stands for.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use super::scan::{Definition, Directive, commented_definitions, scan};

/// The macros that WebGL and the site define.
pub(crate) const PREDEFINED: [(&str, &str); 5] = [
    ("GL_ES", "1"),
    ("GL_FRAGMENT_PRECISION_HIGH", "1"),
    ("__VERSION__", "300"),
    ("HW_PERFORMANCE", "1"),
    ("GL_OES_standard_derivatives", "1"),
];

/// What is asked of a macro from outside the source.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Define {
    /// Defined: with the source's own definition, else its commented-out one, else `1`.
    On,
    /// Defined as this text.
    Value(String),
    /// Never defined, whatever the source says.
    Off,
}

/// What is asked of each macro, by name.
pub(crate) type Defines = BTreeMap<String, Define>;

/// A macro that the source's own `#define` and `#undef` leave alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pin {
    pub name: String,
    /// What would follow `#define`, starting with the name. `None` keeps the macro undefined.
    pub definition: Option<String>,
}

/// What `defines` come to in a shader made of `texts`.
pub(crate) fn resolve(defines: &Defines, texts: &[&str]) -> Vec<Pin> {
    let written = LazyCell::new(|| written_definitions(texts));
    let pin = |(name, define): (&String, &Define)| {
        let definition = match define {
            Define::Off => None,
            Define::Value(value) => Some(format!("{name} {value}")),
            Define::On => Some(switched_on(name, written.get(name))),
        };
        Pin { name: name.clone(), definition }
    };
    defines.iter().map(pin).collect()
}

/// The author's first definition of each macro. A live one wins over one in a comment.
fn written_definitions(texts: &[&str]) -> BTreeMap<String, Definition> {
    let lines = texts.iter().flat_map(|text| scan(text));
    let live = lines.filter_map(|line| match line.directive {
        Directive::Define(definition) if !definition.is_commented_out => Some(*definition),
        _ => None,
    });
    let mut written = BTreeMap::new();
    for definition in live.chain(texts.iter().flat_map(|text| commented_definitions(text))) {
        written.entry(definition.name.clone()).or_insert(definition);
    }
    written
}

/// The author's own definition, unless it is missing, empty or says "off".
fn switched_on(name: &str, own: Option<&Definition>) -> String {
    match own.map(|own| (own.body.as_str(), own.takes_arguments)) {
        None | Some(("" | "0", _)) => format!("{name} 1"),
        Some(("false", _)) => format!("{name} true"),
        Some((body, true)) => format!("{name}{body}"),
        Some((body, false)) => format!("{name} {body}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_macro_is_turned_on_with_its_own_value() {
        let cases = [
            ("", "A 1"),
            ("#define A 0 // or 1", "A 1"),
            ("#define A false", "A true"),
            ("//#define A 2.5 // big", "A 2.5"),
            ("/* Options:\n * #define A (3) */", "A (3)"),
            ("/*\n#define A 4\n*/\n#define A 5", "A 5"),
            ("#define A 1. + \\\n 2.", "A 1. + 2."),
            ("// #define A(x) x * x", "A(x) x * x"),
            ("float a; // #define A 6", "A 1"),
        ];
        let defines = Defines::from([("A".to_owned(), Define::On)]);
        for (text, expected) in cases {
            let pins = resolve(&defines, &[text]);
            assert_eq!(pins[0].definition.as_deref(), Some(expected), "{text}");
        }
    }
}
