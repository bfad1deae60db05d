//! A change to one of the author's own files, which is shown before it is made.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::{PROJECT_FILE, Project, text};
use crate::diagnostic::{Code, Diagnostic, Result, Source};
use crate::files::{Guard, Purpose};
use crate::order::Order;

/// A file as it was read, and as it is to be.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Revision {
    pub path: PathBuf,
    /// The number of each line that changes, with its text before and after.
    pub lines: Vec<(usize, [String; 2])>,
    /// `None` for a new file.
    before: Option<Vec<u8>>,
    after: Vec<u8>,
}

impl Revision {
    pub(super) fn of_file(path: PathBuf, before: Option<Vec<u8>>, after: Vec<u8>) -> Self {
        Self { path, lines: Vec::new(), before, after }
    }

    /// Replaces stretches of `source` in its file. Every other byte stays as it is.
    pub fn of_source(source: &Source, mut edits: Vec<(Range<usize>, String)>) -> Result<Self> {
        let refuse = |reason: &str| Diagnostic::error(Code::Usage, format!("{source} {reason}"));
        let is_code =
            |path: &&Path| !super::has_extension(path, &["md", "markdown", "mdx", "json"]);
        let path = source.path().filter(|path| path.is_file()).filter(is_code);
        let path =
            path.ok_or_else(|| refuse("is no shader file of its own: save it as a project first"))?;
        let before =
            std::fs::read(path).map_err(|error| refuse(&format!("cannot be read: {error}")))?;
        if !reads_as(&before, source.text()) {
            return Err(refuse("has changed since it was read, or holds more than its code").into());
        }
        edits.order_by_key(|edit| std::cmp::Reverse(edit.0.start));
        let (mut text, mut after) = (source.text().to_owned(), before.clone());
        for (range, new) in edits {
            after = replaced(&after, &mut text, range, &new)
                .ok_or_else(|| refuse("cannot be changed in its own encoding"))?;
        }
        let pairs = source.text().lines().zip(text.lines()).zip(1..);
        let changed = pairs.filter(|((old, new), _)| old != new);
        let lines =
            changed.map(|((old, new), number)| (number, [old, new].map(|it| it.trim().to_owned())));
        Ok(Self { path: path.to_owned(), lines: lines.collect(), before: Some(before), after })
    }

    /// Makes all the changes, or none if any file is no longer as it was read.
    pub fn commit(revisions: &[Self]) -> Result<()> {
        let mut batch = Guard::default().batch();
        for Self { path, before, after, .. } in revisions {
            if std::fs::read(path).ok() != *before {
                let message = format!("{} has changed since it was read", path.display());
                return Err(Diagnostic::error(Code::Io, message).into());
            } else if path.metadata().is_ok_and(|found| found.permissions().readonly()) {
                return Err(Diagnostic::error(
                    Code::Io,
                    format!("{} is read-only", path.display()),
                )
                .into());
            }
            batch.write_as(path, Purpose::Source, after)?;
        }
        Ok(batch.commit()?)
    }
}

impl Project {
    /// The files that make it a project in `folder`, none of which may exist yet.
    pub(crate) fn as_new_folder(&self, folder: &Path) -> Vec<Revision> {
        let mut files = self.to_folder();
        if let Some(vertex) = &self.vertex {
            let manifest = files.iter_mut().filter(|file| file.0 == PROJECT_FILE);
            manifest.for_each(|file| file.1.insert_str(0, "vertex = \"vertex.glsl\"\n"));
            files.push(("vertex.glsl".into(), vertex.text().into()));
        }
        let new = |(name, text): (String, String)| {
            Revision::of_file(folder.join(name), None, text.into())
        };
        files.into_iter().map(new).collect()
    }
}

fn reads_as(bytes: &[u8], wanted: &str) -> bool {
    text::decode(bytes.to_vec()).is_ok_and(|text| Source::new("", &text).text() == wanted)
}

/// `bytes`, which read as `text`, with `range` of that replaced in both.
///
/// Every encoding that we read spells ASCII in one of five ways. The old words are found by counting
/// them, and the result is taken only if it reads as it should.
fn replaced(bytes: &[u8], text: &mut String, range: Range<usize>, new: &str) -> Option<Vec<u8>> {
    let old = text[range.clone()].to_owned();
    let earlier =
        starts(text.as_bytes(), old.as_bytes()).take_while(|&at| at < range.start).count();
    text.replace_range(range, new);
    [(1, 0), (2, 0), (2, 1), (4, 0), (4, 3)].into_iter().find_map(|(width, place)| {
        let unit =
            move |byte: u8| (0..width).map(move |index| if index == place { byte } else { 0 });
        let [old, new] =
            [&old[..], new].map(|text| text.bytes().flat_map(unit).collect::<Vec<_>>());
        let found = starts(bytes, &old).filter(|at| at % width == 0);
        // Half of a wider character can look like the words, so the place may be a later one.
        let mut tries = found
            .skip(earlier)
            .take(64)
            .map(|at| [&bytes[..at], &new, &bytes[at + old.len()..]].concat());
        tries.find(|tried| reads_as(tried, text))
    })
}

fn starts<'a>(all: &'a [u8], part: &'a [u8]) -> impl Iterator<Item = usize> + 'a {
    all.windows(part.len().max(1)).enumerate().filter(move |it| it.1 == part).map(|it| it.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_literal_changes_in_any_encoding() {
        let code =
            |value| format!("// 色の性能 0.5\r\nfloat a = 0.5;\rconst float b = {value}; // 0.5\n");
        let encodings: [fn(&str) -> Vec<u8>; 5] = [
            |text| text.into(),
            |text| format!("\u{feff}{text}").into(),
            |text| encoding_rs::SHIFT_JIS.encode(text).0.into(),
            |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ];
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.glsl");
        for encode in encodings {
            std::fs::write(&path, encode(&code("0.5"))).unwrap();
            let source = Source::new("a.glsl", &code("0.5")).read_from(&path);
            let at = source.text().find("b = ").unwrap() + 4;
            let edits = vec![(at..at + 3, "-12.25".to_owned())];
            let revisions = [Revision::of_source(&source, edits.clone()).unwrap()];
            Revision::commit(&revisions).unwrap();
            assert_eq!(std::fs::read(&path).unwrap(), encode(&code("-12.25")));
            assert_eq!(revisions[0].lines[0].0, 3);
            assert!(Revision::commit(&revisions).is_err(), "the file has changed");
            assert!(Revision::of_source(&source, edits).is_err());
        }
    }
}
