//! The rule that tells a build system what a translation depends on.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::files::portable;

/// A rule that Make and Ninja both read: `outputs` depend on `inputs`.
///
/// Each input also gets an empty rule, so that Make goes on when one has been deleted.
pub(crate) fn depfile(outputs: &[PathBuf], inputs: &BTreeSet<PathBuf>) -> String {
    let outputs: Vec<_> = outputs.iter().map(|path| escaped(path)).collect();
    let inputs: Vec<_> = inputs.iter().map(|path| escaped(path)).collect();
    let mut text = outputs.join(" ") + ":";
    text.extend(inputs.iter().flat_map(|input| [" \\\n  ", input]));
    text.push('\n');
    text.extend(inputs.iter().flat_map(|input| ["\n", input, ":\n"]));
    text
}

fn escaped(path: &Path) -> String {
    let mut text = String::new();
    for c in portable(path).chars() {
        match c {
            '$' => text.push_str("$$"),
            ' ' | '#' => text.extend(['\\', c]),
            ':' if !cfg!(windows) => text.push_str("\\:"),
            // Make has no way to spell these, but takes a wildcard for them.
            ';' | '=' | '|' | '%' => text.push('?'),
            c if c.is_control() => text.push('?'),
            c => text.push(c),
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_start_a_recipe() {
        let inputs = BTreeSet::from([PathBuf::from("a b#$(x);\n\ttouch y.glsl")]);
        let name = r"a\ b\#$$(x)???touch\ y.glsl";
        assert_eq!(
            depfile(&["out/image.spv".into()], &inputs),
            format!("out/image.spv: \\\n  {name}\n\n{name}:\n")
        );
    }
}
