//! What an application can ask about a program's passes.

use super::{CompiledPass, Program};
use crate::project::Dialect;

/// One pass of a [`Program`].
#[derive(Clone, Copy, Debug)]
pub struct Pass<'a>(&'a CompiledPass);

impl<'a> Pass<'a> {
    /// Its name in file names and project files, such as `image` or `buffer_a`.
    pub fn name(self) -> &'a str {
        self.0.id.key()
    }

    /// The dialect that it was read in.
    pub fn dialect(self) -> Dialect {
        self.0.dialect
    }
}

impl Program {
    /// Its passes, in the project's order.
    pub fn passes(&self) -> impl ExactSizeIterator<Item = Pass<'_>> {
        self.passes.iter().map(|pass| Pass(pass))
    }
}
