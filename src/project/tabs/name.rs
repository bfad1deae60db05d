//! The ways in which people spell the names of the site's tabs.

use crate::project::PassId;

/// One of the site's tabs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tab {
    Common,
    Pass(PassId),
}

/// Words that add nothing to a tab's name.
const FILLERS: [&str; 12] = [
    "tab",
    "pass",
    "code",
    "shader",
    "the",
    "begin",
    "start",
    "of",
    "glsl",
    "frag",
    "txt",
    "shadertoy",
];

impl Tab {
    pub const IMAGE: Self = Self::Pass(PassId::IMAGE);

    pub fn title(&self) -> &str {
        match self {
            Self::Common => "Common",
            Self::Pass(id) => id.title(),
        }
    }

    /// The tab that `words` name, with nothing before or after.
    pub fn named(words: &[String]) -> Option<Self> {
        let name = words.concat();
        let letter = ["buffer", "buff", "buf"].iter().find_map(|start| name.strip_prefix(start));
        Some(match (name.as_str(), letter.map(str::as_bytes)) {
            (_, Some(&[letter @ b'a'..=b'd'])) => {
                Self::Pass(PassId::BUFFERS[usize::from(letter - b'a')])
            }
            ("common", _) => Self::Common,
            ("image" | "mainimage", _) => Self::IMAGE,
            ("sound" | "mainsound", _) => Self::Pass(PassId::SOUND),
            ("cubea" | "cubemapa", _) => Self::Pass(PassId::CUBE_A),
            _ => return None,
        })
    }

    /// The tab that `text` names, with only decoration and numbering around it.
    pub fn heading(text: &str) -> Option<Self> {
        Self::named(&significant(text))
    }

    /// The tab that a file's `stem` ends in, and the words before it: `fluid_bufA` is Buffer A of `fluid`.
    pub fn ending(stem: &str) -> Option<(Self, String)> {
        let words = significant(stem);
        (0..words.len()).find_map(|at| Some((Self::named(&words[at..])?, words[..at].concat())))
    }
}

/// The words of `text` that can be part of a name. A number that only orders files is not one.
pub(super) fn significant(text: &str) -> Vec<String> {
    let mut words = words(text);
    words.retain(|word| !FILLERS.contains(&word.as_str()));
    let numbering = words.iter().take_while(|word| word.starts_with(char::is_numeric)).count();
    words.split_off(numbering)
}

/// The runs of letters and of digits in `text`, in lower case. A capital after a small letter starts one.
pub(crate) fn words(text: &str) -> Vec<String> {
    let (mut words, mut last) = (Vec::<String>::new(), ' ');
    for c in text.chars() {
        let continues = last.is_alphanumeric()
            && last.is_numeric() == c.is_numeric()
            && !(last.is_lowercase() && c.is_uppercase());
        match words.last_mut() {
            _ if !c.is_alphanumeric() => {}
            Some(word) if continues => word.extend(c.to_lowercase()),
            _ => words.push(c.to_lowercase().collect()),
        }
        last = c;
    }
    words
}
