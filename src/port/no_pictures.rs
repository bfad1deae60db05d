//! Stands in for `pictures` where no media can be read.

use std::path::PathBuf;

use super::plan::Picture;
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::emit::OutputFile;
use crate::program::Program;

pub(super) fn files(
    _: &Program,
    pictures: &[Picture],
    warnings: &mut Vec<Diagnostic>,
) -> Result<(Vec<OutputFile>, Vec<PathBuf>)> {
    for Picture { files, .. } in pictures {
        let message =
            format!("the port needs {}, which takes the `cpu` feature to write", files.join(", "));
        warnings.push(Diagnostic::warning(Code::Media, message));
    }
    Ok(Default::default())
}
