//! Names that are readable, stable, and safe as file names on every system.
//!
//! Users commit files under these names, so the rules must not change.

use rustc_hash::FxHashMap;

use super::Axis;
use crate::order::Order;

/// The name of a shader's only variant.
pub(crate) const DEFAULT: &str = "default";

/// Leaves room for a folder and a suffix within the 260 characters of a Windows path.
const LONGEST_NAME: usize = 100;
const LONGEST_VALUE: usize = 32;

/// FNV-1a, with a final mix so that its low bits serve as well as its high ones.
pub(crate) fn stable_hash(text: &str) -> u64 {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    mix(text.bytes().fold(0xcbf2_9ce4_8422_2325, step))
}

/// Spreads each bit of `hash` over the others.
pub(super) fn mix(hash: u64) -> u64 {
    let hash = (hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    hash ^ hash >> 32
}

/// `readable`, told apart from its look-alikes by a hash of the `original` that it stands for.
pub(crate) fn tagged(readable: &str, original: &str) -> String {
    let readable = &readable[..readable.floor_char_boundary(LONGEST_NAME - 9)];
    format!("{readable}~{:08x}", stable_hash(original) as u32)
}

/// The first few of `names`, and how many others there are.
pub(crate) fn some_of<'a>(mut names: impl ExactSizeIterator<Item = &'a str>) -> String {
    let shown = names.by_ref().take(4).collect::<Vec<_>>().join("; ");
    match names.len() {
        0 => shown,
        more => format!("{shown}; and {more} more"),
    }
}

/// Names the combinations of some axes: `ANIMATE=1,MODE=2`.
///
/// Axes are named in alphabetical order and all are named, so a name survives moving a `#define`
/// or giving it another value. Names differ in more than case.
pub(super) struct Namer {
    /// For each axis, its index and the `NAME=value` of each choice.
    parts: Vec<(usize, Vec<String>)>,
}

impl Namer {
    pub fn new(axes: &[Axis]) -> Self {
        let mut parts: Vec<_> = axes.iter().map(parts).enumerate().collect();
        parts.order_by_key(|&(index, _)| (axes[index].name.to_lowercase(), &axes[index].name));
        Self { parts }
    }

    pub fn name(&self, choices: &[usize]) -> String {
        let parts: Vec<_> = self.parts.iter().map(|(i, parts)| &*parts[choices[*i]]).collect();
        match parts.join(",") {
            name if name.is_empty() => DEFAULT.to_owned(),
            name if name.len() > LONGEST_NAME => tagged(&name, &name),
            name => name,
        }
    }
}

fn parts(axis: &Axis) -> Vec<String> {
    let values: Vec<_> = axis.choices.iter().map(|choice| choice.setting.to_string()).collect();
    let mut uses = FxHashMap::<_, usize>::default();
    for value in &values {
        *uses.entry(plain(value).to_lowercase()).or_default() += 1;
    }
    let part = |value: &String| {
        let mut text = plain(value);
        if uses[&text.to_lowercase()] > 1 || text.len() > LONGEST_VALUE {
            text = tagged(&text[..text.len().min(LONGEST_VALUE)], value);
        }
        format!("{}={text}", plain(&axis.name))
    };
    values.iter().map(part).collect()
}

/// The words and numbers of `text`, joined by `_`.
fn plain(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && !"._+-".contains(c));
    let text = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_");
    // Windows drops a final dot, as in `4.`.
    if text.ends_with('.') { text + "0" } else { text }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::project::Define;
    use crate::variants::Setting;

    fn axis(name: &str, values: &[&str]) -> Axis {
        Axis::of(name, values.iter().map(|&value| Setting::Macro(Define::Value(value.into()))))
    }

    #[test]
    fn axes_are_named_alphabetically() {
        let namer = Namer::new(&[axis("MODE", &["0", "-1"]), axis("aa", &["4.", "vec2(1, 2)"])]);
        assert_eq!(namer.name(&[1, 0]), "aa=4.0,MODE=-1");
        assert_eq!(namer.name(&[0, 1]), "aa=vec2_1_2,MODE=0");
        assert_eq!(Namer::new(&[]).name(&[]), "default");
    }

    #[test]
    fn look_alikes_differ_in_more_than_case() {
        let namer = Namer::new(&[axis("A", &["red", "RED", "1/2", "1*2", "../x"])]);
        let names: std::collections::BTreeSet<_> =
            (0..5).map(|i| namer.name(&[i]).to_lowercase()).collect();
        assert_eq!(names.len(), 5);
        assert!(names.iter().all(|name| !name.contains(['/', '*'])));
    }

    #[test]
    fn long_names_are_cut_and_stay_apart() {
        let axes: Vec<_> = (10..50).map(|i| axis(&format!("OPTION_{i}"), &["0", "1"])).collect();
        let (namer, mut choices) = (Namer::new(&axes), [0; 40]);
        let first = namer.name(&choices);
        choices[39] = 1;
        assert_eq!(first.len(), LONGEST_NAME);
        assert_ne!(first, namer.name(&choices));
    }
}
