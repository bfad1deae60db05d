//! Making project folders: from the site's JSON, from loose tabs, and from nothing.
//!
//! [`Project::export`](crate::Project::export) goes the other way.
//!
//! ```
//! use shadeport::Project;
//! use shadeport::folder::{self, Existing};
//!
//! let home = tempfile::tempdir()?;
//! let [first, json, second] = ["first", "first.json", "second"].map(|it| home.path().join(it));
//! folder::create(&first, Existing::Refuse)?;
//! Project::load(&first)?.export()?.save(&json)?;
//! let imported = folder::import(&json, None, &second, Existing::Refuse)?;
//! assert_eq!(imported.projects[0].title, "first");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::path::Path;

pub use crate::project::folder::{Existing, Imported, Written, create};

use crate::diagnostic::Result;
use crate::frontend::complete;
use crate::project::Project;
use crate::project::folder::{import_json, import_tabs};

/// Writes a project for each shader of the JSON at `input` (`-` is standard input), all or none.
/// Loose tabs are one shader, which gets the wiring that is guessed for them.
///
/// One shader goes into `folder` itself, and those of a bulk export each into a folder inside it.
/// `only` takes one of those, by its id, title or number.
pub fn import(
    input: &Path,
    only: Option<&str>,
    folder: &Path,
    existing: Existing,
) -> Result<Imported> {
    let is_json =
        input == Path::new("-") || input.extension().is_some_and(|it| it == "json" || it == "zip");
    match (!is_json && only.is_none()).then(|| Project::load(input)) {
        Some(Ok(project)) if project.is_loose => {
            import_tabs(&*complete(&project)?, folder, existing)
        }
        Some(Err(error)) if input.is_dir() => Err(error),
        _ => import_json(input, only, folder, existing),
    }
}
