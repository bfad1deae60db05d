//! Loading whatever a user can name, with settings that win over the shader's own.
//!
//! [`Project::load`] is enough for one file as it stands. [`Overrides`] also knows the gallery and
//! standard input, and applies one set of choices to any number of shaders. [`Found`] searches
//! folders for them.
//!
//! ```
//! use shadeport::input::Overrides;
//!
//! let mut overrides = Overrides::default();
//! overrides.macros.push("MODE=2".parse()?);
//! let project = overrides.load("gallery:voronoi")?;
//! assert_eq!(project.name(), "voronoi");
//! # Ok::<(), shadeport::Error>(())
//! ```

mod macros;
mod overrides;
mod reads;

pub use macros::Macro;
pub use overrides::{Overrides, Part};
pub(crate) use reads::{files_of, media_files};

#[cfg(doc)]
use crate::project::Project;
pub use crate::project::{Define, Dialect, Found, Mesh, Value};
