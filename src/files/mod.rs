//! Reading and writing files.
//!
//! Every read of a shader goes through [`Files`]. Every write goes through a [`Guard`], which knows
//! what its job reads, so that no file is lost and an interrupt leaves no partial one.

mod guard;
mod occupant;
mod paths;
mod read;
#[cfg(feature = "cpu")]
mod stream;
mod unfinished;
mod write;

pub use guard::Guard;
pub(crate) use guard::{Purpose, Reserved};
pub(crate) use occupant::is_our_output;
pub(crate) use paths::{folder_of, portable, resolved};
pub use read::{Disk, Entry, Files, Memory};
pub(crate) use read::{Vfs, tidy};
pub(crate) use write::{Batch, WriteError};
#[cfg(feature = "cpu")]
pub(crate) use {read::Opened, write::Pending};
