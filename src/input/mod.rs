//! Loading whatever a user can name, with settings that win over the shader's own.
//!
//! [`Project::load`] is enough for one file as it stands. [`Overrides`] also knows the gallery and
//! standard input, and applies one set of choices to any number of shaders. [`Found`] searches
//! folders for them.
//!
//! ```
//! use shadeport::Filter;
//! use shadeport::input::{Binding, Overrides};
//!
//! let mut overrides = Overrides::default();
//! overrides.macros.push("HASH=2".parse()?);
//! overrides.channels.push(("0".into(), Binding::builtin("noise").with_filter(Filter::Nearest)));
//! let project = overrides.load("gallery:hashes")?;
//! assert_eq!(project.name(), "hashes");
//! # Ok::<(), shadeport::Error>(())
//! ```

mod channel;
mod macros;
mod overrides;
mod reads;

pub use macros::Macro;
pub use overrides::{Overrides, Part};
pub(crate) use reads::{files_of, media_files};

#[cfg(doc)]
use crate::project::Project;
pub use crate::project::{Binding, Define, Dialect, Found, MediaKind, Mesh, Value};
