//! What an output path asks for.

use std::path::{Path, PathBuf};

use super::error::OutputError;
use super::still::Encoding;
use super::video::Container;

/// Where a result goes, and in what form.
#[derive(Clone, Debug)]
pub(crate) struct Destination {
    pub path: PathBuf,
    pub kind: Kind,
    numbering: Option<Numbering>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// One picture in a file, or one for each frame if the name has a place for its number.
    Still(Encoding),
    Gif,
    Video(Container),
    Wav,
}

/// A file name around `%d` or `%04d`.
#[derive(Clone, Debug)]
struct Numbering {
    before: String,
    digits: usize,
    after: String,
}

impl Destination {
    /// Reads the form from the extension.
    pub fn new(path: &Path) -> Result<Self, OutputError> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let kind = match extension.to_str() {
            Some("png") => Kind::Still(Encoding::Png),
            Some("exr") => Kind::Still(Encoding::Exr),
            Some("gif") => Kind::Gif,
            Some("mp4") => Kind::Video(Container::Mp4),
            Some("webm") => Kind::Video(Container::WebM),
            Some("wav") => Kind::Wav,
            _ => return Err(OutputError::Extension(path.to_owned())),
        };
        let name = path.file_name().and_then(|name| name.to_str());
        let numbering = name.filter(|_| matches!(kind, Kind::Still(_))).and_then(Numbering::find);
        Ok(Self { path: path.to_owned(), kind, numbering })
    }

    /// Whether it takes the whole length of a job, and not only the last frame.
    pub fn is_moving(&self) -> bool {
        !matches!(self.kind, Kind::Still(_)) || self.numbering.is_some()
    }

    /// Whether each frame gets a file of its own.
    pub(super) fn is_numbered(&self) -> bool {
        self.numbering.is_some()
    }

    /// The file that holds the frame whose `iFrame` is `frame`.
    pub(super) fn path_of(&self, frame: u32) -> PathBuf {
        match &self.numbering {
            Some(Numbering { before, digits, after }) => {
                self.path.with_file_name(format!("{before}{frame:0digits$}{after}"))
            }
            None => self.path.clone(),
        }
    }
}

impl Numbering {
    fn find(name: &str) -> Option<Self> {
        name.match_indices('%').find_map(|(start, _)| {
            let (width, after) = name[start + 1..].split_once('d')?;
            // `%20d` is left alone: it is more often a space from an address than a wish for padding.
            let digits = match *width.as_bytes() {
                [] => 1,
                [digit @ b'1'..=b'9'] | [b'0', digit @ b'1'..=b'9'] => usize::from(digit - b'0'),
                _ => return None,
            };
            Some(Self { before: name[..start].to_owned(), digits, after: after.to_owned() })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_number_pattern_in_the_file_name_numbers_frames() {
        let seventh = |path: &str| Destination::new(path.as_ref()).unwrap().path_of(7);
        assert_eq!(seventh("f/%04d.png"), Path::new("f/0007.png"));
        assert_eq!(seventh("100%_%d.EXR"), Path::new("100%_7.EXR"));
        for plain in ["my%20dog.png", "%d/a.png", "50%.png", "%d.gif"] {
            assert_eq!(seventh(plain), Path::new(plain));
        }
    }
}
