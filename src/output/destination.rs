//! What an output path asks for.

use std::path::{Path, PathBuf};

use super::error::OutputError;
use super::format::Format;

/// What `{}` stands for in the names of a cubemap's faces, in the order of its layers.
const FACES: [&str; 6] = ["px", "nx", "py", "ny", "pz", "nz"];

/// Where a result goes, and in what form.
#[derive(Clone, Debug)]
pub(super) struct Destination {
    pub path: PathBuf,
    pub format: Format,
    numbering: Option<Numbering>,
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
        let format = Format::of(path).ok_or_else(|| OutputError::Extension(path.to_owned()))?;
        let numbering = name_of(path).filter(|_| format.is_still()).and_then(Numbering::find);
        Ok(Self { path: path.to_owned(), format, numbering })
    }

    /// Whether each frame has a file of its own.
    pub fn is_numbered(&self) -> bool {
        self.numbering.is_some()
    }

    /// Whether the name has a place for that of a cubemap's face.
    pub fn names_faces(&self) -> bool {
        self.format.is_still() && name_of(&self.path).is_some_and(|name| name.contains("{}"))
    }

    /// The file that holds a frame, counted from 0.
    pub fn path_of(&self, frame: u32) -> PathBuf {
        match &self.numbering {
            Some(Numbering { before, digits, after }) => {
                self.path.with_file_name(format!("{before}{frame:0digits$}{after}"))
            }
            None => self.path.clone(),
        }
    }

    /// The files that hold the six faces of a frame.
    pub fn faces_of(&self, frame: u32) -> [PathBuf; 6] {
        let path = self.path_of(frame);
        FACES
            .map(|face| path.with_file_name(name_of(&path).unwrap_or_default().replace("{}", face)))
    }
}

fn name_of(path: &Path) -> Option<&str> {
    path.file_name()?.to_str()
}

impl Numbering {
    fn find(name: &str) -> Option<Self> {
        name.match_indices('%').find_map(|(start, _)| {
            let (width, after) = name[start + 1..].split_once('d')?;
            let starts_word = after.starts_with(char::is_alphabetic);
            // `%20d` is left alone: it is more often a space from an address than a wish for padding.
            let digits = match *width.as_bytes() {
                [b'0', digit @ b'1'..=b'9'] => usize::from(digit - b'0'),
                _ if starts_word => return None,
                [] => 1,
                [digit @ b'1'..=b'9'] => usize::from(digit - b'0'),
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
        assert_eq!(seventh("50%done_%02dx.png"), Path::new("50%done_07x.png"));
        for plain in ["my%20dog.png", "%d/a.png", "50%.png", "%d.gif", "50%done.png", "1%5days.png"]
        {
            assert_eq!(seventh(plain), Path::new(plain));
        }
    }
}
