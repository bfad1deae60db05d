//! Notices that a shader's files have changed.
//!
//! It watches their folders and not the files themselves, because many editors save by renaming a
//! new file over the old one, which would end a watch on that file.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use notify::event::{ModifyKind, RenameMode};
use notify::{Config, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

use super::interest::Interest;
use crate::diagnostic::{Code, Diagnostic};
use crate::files::folder_of;

/// The most folders that are watched for a file that is missing.
const MOST_SEARCHED: usize = 256;
/// How far a file's time stamp may lag behind the clock.
const STAMP_LAG: Duration = Duration::from_millis(20);

pub(super) struct Watch {
    watcher: RecommendedWatcher,
    /// Its files are named as events name them.
    interest: Arc<Mutex<Interest>>,
    folders: BTreeSet<PathBuf>,
    on_change: Arc<dyn Fn() + Send + Sync>,
}

impl Watch {
    /// A watch on nothing yet. It calls `on_change` from a thread of its own.
    pub fn new(on_change: impl Fn() + Send + Sync + 'static) -> Result<Self, Diagnostic> {
        let (interest, on_change) = (Arc::<Mutex<Interest>>::default(), Arc::new(on_change));
        let (wanted, tell) = (Arc::clone(&interest), Arc::clone(&on_change));
        let handler = move |event: notify::Result<notify::Event>| {
            let (Ok(event), wanted) = (event, lock(&wanted)) else { return };
            // Each end of a rename has had an event of its own.
            if event.kind == EventKind::Modify(ModifyKind::Name(RenameMode::Both)) {
                return;
            }
            // A path above a file is its folder, which may have been replaced.
            let is_wanted = |path: &PathBuf| wanted.files.iter().any(|file| file.starts_with(path));
            if wanted.searched.is_some() || event.need_rescan() || event.paths.iter().any(is_wanted)
            {
                tell();
            }
        };
        // Reading a file must not count, or each reload would cause the next.
        let config = Config::default().with_event_kinds(EventKindMask::CORE);
        let watcher = RecommendedWatcher::new(handler, config).map_err(|error| warning(&error))?;
        Ok(Self { watcher, interest, folders: BTreeSet::new(), on_change })
    }

    /// Watches for `interest` alone from now on. Its files were read after `read_since`, so one
    /// that is new to the watch and was written since then counts as changed.
    pub fn follow(
        &mut self,
        interest: &Interest,
        read_since: SystemTime,
    ) -> Result<(), Diagnostic> {
        let files: BTreeSet<_> = interest.files.iter().flat_map(|file| spellings(file)).collect();
        let nearest_folder =
            |file: &PathBuf| Some(file.ancestors().skip(1).find(|a| a.is_dir())?.into());
        let mut folders: BTreeSet<PathBuf> = files.iter().filter_map(nearest_folder).collect();
        if let Some(searched) = &interest.searched {
            folders.extend(searched.iter().filter_map(|folder| folder.canonicalize().ok()));
            let inner: Vec<_> =
                folders.iter().flat_map(|f| folders_in(f)).take(MOST_SEARCHED).collect();
            folders.extend(inner);
        }

        let followed = Interest { files: files.clone(), searched: interest.searched.clone() };
        let known = std::mem::replace(&mut *lock(&self.interest), followed).files;
        for folder in self.folders.difference(&folders) {
            // It fails if the folder is gone, and the watch with it.
            _ = self.watcher.unwatch(folder);
        }
        // A folder may have been replaced by another of its name, so each is watched anew.
        let mut outcome = Ok(());
        for folder in &folders {
            let is_needed = files.iter().any(|file| file.parent() == Some(folder));
            if let (Err(error), true) =
                (self.watcher.watch(folder, RecursiveMode::NonRecursive), is_needed)
            {
                outcome = Err(warning(&error));
            }
        }
        self.folders = folders;

        let is_fresh = |file: &PathBuf| {
            let written = file.metadata().and_then(|metadata| metadata.modified());
            written.is_ok_and(|at| at + STAMP_LAG >= read_since && at <= SystemTime::now())
        };
        if files.difference(&known).any(is_fresh) {
            (self.on_change)();
        }
        outcome
    }
}

fn lock(interest: &Mutex<Interest>) -> MutexGuard<'_, Interest> {
    interest.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The paths that events can have for `file`: its own, and its target's if it is a link.
fn spellings(file: &Path) -> impl Iterator<Item = PathBuf> {
    let in_real_folder = || Some(folder_of(file).canonicalize().ok()?.join(file.file_name()?));
    let own = in_real_folder().or_else(|| std::path::absolute(file).ok());
    own.into_iter().chain(file.canonicalize().ok())
}

fn folders_in(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let shown = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    shown
        .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()))
        .map(|entry| entry.path())
}

fn warning(error: &notify::Error) -> Diagnostic {
    Diagnostic::warning(Code::Io, format!("a save may go unnoticed: {error}"))
}
