//! WGSL, as Tint accepts it.

use naga::back::wgsl;

use super::WriterError;
use super::tidy::{Known, Language, Manner, may_diverge, tidy};
use crate::program::CompiledPass;

/// WebGL allows sampling and derivatives under a per-pixel branch, and Tint refuses them unless told.
const ALLOW_DIVERGENCE: &str = "diagnostic(off, derivative_uniformity);\n\n";

/// Appends the code to `text`. It stays raw without `tidying`.
pub(super) fn write(
    pass: &CompiledPass,
    tidying: Option<(&Known, Manner)>,
    text: &mut String,
) -> Result<(), WriterError> {
    let (module, info) =
        tidying.map_or((&pass.module, &pass.info), |(known, _)| known.module(pass));
    let code = wgsl::write_string(module, info, wgsl::WriterFlags::empty())?;
    // A directive must come first in a file, so code that is to be included cannot have one.
    let is_whole_file =
        !module.entry_points.is_empty() && tidying.is_none_or(|(_, it)| !it.marks_divergence);
    if is_whole_file && may_diverge(&code) {
        text.push_str(ALLOW_DIVERGENCE);
    }
    match tidying {
        Some((known, manner)) => tidy(&code, Language::Wgsl, known, manner, &[], text),
        None => text.push_str(&code),
    }
    Ok(())
}
