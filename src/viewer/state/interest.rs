//! The files that a shader depends on.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::Input;
use crate::diagnostic::{Code, Diagnostic, Error, Source};
use crate::files::{Vfs, folder_of};
use crate::frontend::{complete, included_sources};
use crate::media::face_paths;
use crate::program::Program;
use crate::project::{self, Channel, EMBEDDED_ROOT, Media, PROJECT_FILE, Project};

/// The changes that matter.
#[derive(Debug, Default)]
pub(super) struct Interest {
    pub files: BTreeSet<PathBuf>,
    /// Set when a file may be missing. Any change then matters, in these folders, in those of the
    /// files, and in the folders just inside them.
    pub searched: Option<Vec<PathBuf>>,
}

impl Interest {
    /// Takes in a build of `input`. One that failed may not have come to all the files, so those
    /// of the last one stay.
    pub fn update(
        &mut self,
        input: &Input,
        project: Option<&Project>,
        built: Result<&Program, &Error>,
    ) {
        if built.is_ok() {
            self.files.clear();
        }
        if let Input::Path(path) | Input::Part { path, .. } = input
            && path.exists()
        {
            // A project file may yet appear.
            let folder = if path.is_dir() { path } else { folder_of(path) };
            self.files.insert(folder.join(PROJECT_FILE));
            self.files.extend(path.is_file().then(|| path.clone()));
        }
        if let Some(project) = project {
            let channels = project.passes.iter().flat_map(|pass| &pass.channels);
            self.files
                .extend(project.loaded_from.iter().cloned().chain(channels.flat_map(files_of)));
        }
        self.searched = None;
        match built {
            Ok(program) => {
                for pass in &program.passes {
                    self.files.extend(pass.sources.iter().filter_map(file_of));
                    self.files.extend(pass.channels.iter().flat_map(files_of));
                }
            }
            Err(error) => {
                let whole = project.and_then(|project| complete(project).ok());
                let project = whole.as_deref().or(project);
                let mut included = project.map(included_sources).unwrap_or_default();
                included.extend(project.iter().flat_map(|project| project.sources().cloned()));
                let places = error.diagnostics().iter().filter_map(Diagnostic::location);
                let sources = included.iter().chain(places.map(|place| place.source()));
                self.files.extend(sources.filter_map(file_of));
                if error.diagnostics().iter().any(may_be_a_missing_file) {
                    self.searched = Some(project.map_or(Vec::new(), |p| p.include_folders.clone()));
                }
            }
        }
        self.files.retain(|file| !file.starts_with(EMBEDDED_ROOT));
    }
}

fn may_be_a_missing_file(diagnostic: &Diagnostic) -> bool {
    diagnostic.is_error()
        && matches!(diagnostic.code(), Code::Io | Code::Media | Code::Preprocessor)
}

fn file_of(source: &Source) -> Option<PathBuf> {
    source.path().map(PathBuf::from)
}

/// The user's files behind a channel.
fn files_of(channel: &Channel) -> Vec<PathBuf> {
    use project::Input::{Audio, Cubemap, Texture, Video, Volume};
    match &channel.input {
        Cubemap(Media::File(path)) => face_paths(&Vfs::default(), path),
        Texture(Media::File(path))
        | Volume(Media::File(path))
        | Video(Media::File(path))
        | Audio(Media::File(path)) => vec![path.clone()],
        _ => Vec::new(),
    }
}
