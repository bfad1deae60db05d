//! The kinds of file, and what each can hold.

use std::fmt;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Png,
    Jpeg,
    WebP,
    Exr,
    Ktx2,
    Gif,
    Apng,
    Mp4,
    WebM,
    Mov,
    Wav,
}

use Format::*;

const EXTENSIONS: [(&str, Format); 12] = [
    ("png", Png),
    ("jpg", Jpeg),
    ("jpeg", Jpeg),
    ("webp", WebP),
    ("exr", Exr),
    ("ktx2", Ktx2),
    ("gif", Gif),
    ("apng", Apng),
    ("mp4", Mp4),
    ("webm", WebM),
    ("mov", Mov),
    ("wav", Wav),
];

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        EXTENSIONS
            .into_iter()
            .find(|(known, _)| extension.eq_ignore_ascii_case(known))
            .map(|it| it.1)
    }

    /// The formats that pass `test`, for a message.
    pub fn list(test: fn(Self) -> bool) -> String {
        let passing =
            EXTENSIONS.into_iter().filter(|&(name, format)| test(format) && name != "jpeg");
        let mut names: Vec<_> = passing.map(|(name, _)| format!(".{name}")).collect();
        let last = names.pop().unwrap_or_default();
        if names.is_empty() { last } else { format!("{} or {last}", names.join(", ")) }
    }

    /// Whether a file can be a single picture.
    pub fn is_still(self) -> bool {
        matches!(self, Png | Jpeg | WebP | Exr | Ktx2)
    }

    pub fn is_video(self) -> bool {
        matches!(self, Mp4 | WebM | Mov)
    }

    pub fn has_sound(self) -> bool {
        self.is_video() || self == Wav
    }

    pub fn has_alpha(self) -> bool {
        !matches!(self, Jpeg | Mp4 | Wav)
    }

    /// Whether it can hold more than 8 bits a channel.
    pub fn is_deep(self) -> bool {
        matches!(self, Png | Apng | Exr | Ktx2) || self.is_video()
    }

    pub fn is_lossy(self) -> bool {
        matches!(self, Jpeg | WebP | Gif) || self.is_video()
    }

    pub fn has_floats(self) -> bool {
        matches!(self, Exr | Ktx2)
    }

    /// The most pixels that a picture may have along one side.
    pub fn longest_side(self) -> u32 {
        match self {
            WebP => 16_383,
            Jpeg | Gif => 65_535,
            _ => i32::MAX.unsigned_abs(),
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = EXTENSIONS.iter().find(|(_, format)| format == self).map_or("", |it| it.0);
        write!(f, ".{name}")
    }
}
