//! The names of passes and targets.

use std::fmt;

use crate::project::Dimension;

/// The longest name, in bytes.
const LONGEST: usize = 47;

/// A short name, held inline so that it is `Copy`. It is safe in a file's name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Name {
    bytes: [u8; LONGEST],
    length: u8,
}

impl Name {
    const fn of(text: &str) -> Self {
        let mut bytes = [0; LONGEST];
        bytes.split_at_mut(text.len()).0.copy_from_slice(text.as_bytes());
        Self { bytes, length: text.len() as u8 }
    }

    fn new(text: &str) -> Option<Self> {
        let is_valid = text.len() <= LONGEST
            && text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            && text.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '-'));
        is_valid.then(|| Self::of(text))
    }

    fn as_str(&self) -> &str {
        str::from_utf8(&self.bytes[..self.length.into()]).expect("a name is ASCII")
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// Which pass of a shader. It stays the same from one edit to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PassId(Name);

impl PassId {
    /// The pass that is shown, which every shader has.
    pub const IMAGE: Self = Self(Name::of("image"));
    pub const SOUND: Self = Self(Name::of("sound"));
    pub const CUBE_A: Self = Self(Name::of("cube_a"));
    /// The site's four buffers.
    pub const BUFFERS: [Self; 4] = [
        Self(Name::of("buffer_a")),
        Self(Name::of("buffer_b")),
        Self(Name::of("buffer_c")),
        Self(Name::of("buffer_d")),
    ];

    /// The site's tabs, with their titles.
    pub const TABS: [(Self, &str); 7] = [
        (Self::SOUND, "Sound"),
        (Self::BUFFERS[0], "Buffer A"),
        (Self::BUFFERS[1], "Buffer B"),
        (Self::BUFFERS[2], "Buffer C"),
        (Self::BUFFERS[3], "Buffer D"),
        (Self::CUBE_A, "Cube A"),
        (Self::IMAGE, "Image"),
    ];

    /// What [`Self::new`] takes, in words.
    pub const RULE: &str = "up to 47 letters, digits, `_` and `-`, starting with a letter or `_`";

    /// The pass called `key`, if that keeps to [`Self::RULE`].
    pub fn new(key: &str) -> Option<Self> {
        Name::new(key).map(Self)
    }

    /// A pass whose name the program knows, and has kept to [`Self::RULE`].
    pub const fn named(key: &'static str) -> Self {
        Self(Name::of(key))
    }

    /// The site's tab that has this key.
    pub fn tab(key: &str) -> Option<Self> {
        Self::new(key).filter(Self::is_tab)
    }

    /// Whether the site has such a pass.
    pub fn is_tab(&self) -> bool {
        Self::TABS.iter().any(|(tab, _)| tab == self)
    }

    /// The name of the pass in file names, flags and JSON.
    pub fn key(&self) -> &str {
        self.0.as_str()
    }

    /// The name of the pass for people: that of its tab on the site, or else its key.
    pub fn title(&self) -> &str {
        Self::TABS.iter().find(|(tab, _)| tab == self).map_or(self.key(), |(_, title)| title)
    }
}

/// Which target of a shader. Most have the name of the one pass that draws into them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TargetId(Name);

impl TargetId {
    /// The picture that is shown.
    pub const IMAGE: Self = Self::of(PassId::IMAGE);
    pub const SOUND: Self = Self::of(PassId::SOUND);
    /// The only target with six faces.
    pub const CUBE_A: Self = Self::of(PassId::CUBE_A);
    /// The site's four buffers.
    pub const BUFFERS: [Self; 4] = {
        let [a, b, c, d] = PassId::BUFFERS;
        [Self::of(a), Self::of(b), Self::of(c), Self::of(d)]
    };

    /// The target that has the name of `pass`.
    pub const fn of(pass: PassId) -> Self {
        Self(pass.0)
    }

    /// Whether one of the site's tabs draws into such a target.
    pub fn is_the_sites(&self) -> bool {
        PassId(self.0).is_tab()
    }

    /// The name of the target in project files and JSON.
    pub fn key(&self) -> &str {
        self.0.as_str()
    }

    pub fn dimension(self) -> Dimension {
        if self == Self::CUBE_A { Dimension::Cube } else { Dimension::Flat }
    }

    pub fn layers(self) -> u32 {
        if self == Self::CUBE_A { 6 } else { 1 }
    }
}

impl From<PassId> for TargetId {
    fn from(pass: PassId) -> Self {
        Self::of(pass)
    }
}

impl serde::Serialize for PassId {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.key())
    }
}

impl serde::Serialize for TargetId {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.key())
    }
}
