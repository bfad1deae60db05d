//! Building a channel's [`Binding`] from its parts, and from text.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::diagnostic::{Error, Result};
use crate::files::Vfs;
use crate::project::{Binding, FILTERS, Filter, KINDS, MediaKind, WRAPS, Wrap, word_for};

impl Binding {
    /// A picture, cubemap, volume, video or sound, as the file's content says.
    pub fn file(path: impl AsRef<Path>) -> Self {
        // With a folder before it, no name is taken for a device's or a pass's.
        Self::named(Path::new(".").join(path).to_string_lossy().into_owned())
    }

    /// A generated picture, such as `noise` or `sky`.
    pub fn builtin(name: &str) -> Self {
        Self::named(format!("builtin:{name}"))
    }

    /// What the pass called `name` draws, such as `buffer_a`.
    pub fn pass(name: &str) -> Self {
        Self::named(name.to_owned())
    }

    /// The state of the keys.
    pub fn keyboard() -> Self {
        Self::named("keyboard".to_owned())
    }

    /// Blends its texels in this way.
    pub fn with_filter(self, filter: Filter) -> Self {
        Self { filter: Some(filter), ..self }
    }

    /// Goes on in this way beyond its edge.
    pub fn with_wrap(self, wrap: Wrap) -> Self {
        Self { wrap: Some(wrap), ..self }
    }

    /// Says whether the file's bottom row lies at v = 0.
    pub fn with_flip(self, flip: bool) -> Self {
        Self { flip: Some(flip), ..self }
    }

    /// Uses a file as this, whatever its content suggests.
    pub fn with_kind(self, kind: MediaKind) -> Self {
        Self { kind: Some(kind), ..self }
    }

    fn named(source: String) -> Self {
        Self { source, ..Self::default() }
    }
}

impl FromStr for Binding {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(Self::parse(text, &Vfs::default())?)
    }
}

impl fmt::Display for Binding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let options = [
            ("kind", self.kind.map(|kind| word_for(KINDS, &kind))),
            ("filter", self.filter.map(|filter| word_for(FILTERS, &filter))),
            ("wrap", self.wrap.map(|wrap| word_for(WRAPS, &wrap))),
            ("flip", self.flip.map(|flip| if flip { "true" } else { "false" })),
        ];
        f.write_str(&self.source)?;
        options
            .into_iter()
            .try_for_each(|(key, word)| word.map_or(Ok(()), |word| write!(f, ",{key}={word}")))
    }
}
