//! Names in the styles of the hosts' languages.

use rustc_hash::FxHashSet;

/// The most words that a name keeps, and the most letters of each.
const LONGEST: usize = 12;
const LONGEST_WORD: usize = 16;

/// The words of a name, in lower-case ASCII. The first starts with a letter.
#[derive(Clone, Debug)]
pub(super) struct Name(Vec<String>);

impl Name {
    /// `fallback` goes first if `text` does not start with a letter.
    pub fn new(text: &str, fallback: &str) -> Self {
        let (mut spaced, mut last) = (String::new(), ' ');
        for c in text.chars() {
            spaced.extend((last.is_ascii_lowercase() && c.is_ascii_uppercase()).then_some(' '));
            spaced.push(if c.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { ' ' });
            last = c;
        }
        let is_named = spaced.trim_start().starts_with(|c: char| c.is_ascii_alphabetic());
        let words = (!is_named).then_some(fallback).into_iter().chain(spaced.split_whitespace());
        Self(
            words
                .take(LONGEST)
                .map(|word| word[..word.len().min(LONGEST_WORD)].to_owned())
                .collect(),
        )
    }

    pub fn snake(&self) -> String {
        self.0.join("_")
    }

    pub fn pascal(&self) -> String {
        self.0.iter().flat_map(|word| [word[..1].to_uppercase(), word[1..].to_owned()]).collect()
    }

    pub fn camel(&self) -> String {
        self.0[0].clone() + &self.pascal()[self.0[0].len()..]
    }
}

/// Gives out the names of one struct's members.
pub(super) struct Members(FxHashSet<String>);

impl Members {
    /// `reserved` is a list of words with spaces between.
    pub fn new(reserved: &str) -> Self {
        Self(reserved.split_whitespace().map(str::to_owned).collect())
    }

    pub fn claim(&mut self, wish: String) -> String {
        let mut numbered =
            std::iter::once(wish.clone()).chain((2..).map(|number| format!("{wish}{number}")));
        numbered.find(|name| self.0.insert(name.clone())).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_gives_an_identifier() {
        let styles = |text| {
            let name = Name::new(text, "shader");
            [name.snake(), name.pascal(), name.camel()]
        };
        assert_eq!(styles("DIST_METRIC"), ["dist_metric", "DistMetric", "distMetric"]);
        assert_eq!(
            styles("3d \"fogColour\"/../é"),
            ["shader_3d_fog_colour", "Shader3dFogColour", "shader3dFogColour"]
        );
        assert_eq!(styles("波"), ["shader", "Shader", "shader"]);
    }
}
