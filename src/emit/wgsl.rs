//! WGSL, as Tint accepts it.

use naga::back::wgsl;

use super::tidy::{Language, tidy};
use super::{Header, Target, WriterError};
use crate::program::CompiledPass;

/// WebGL allows sampling and derivatives under a per-pixel branch, and Tint refuses them unless told.
const ALLOW_DIVERGENCE: &str = "diagnostic(off, derivative_uniformity);\n\n";

pub(super) fn write(pass: &CompiledPass, header: &Header) -> Result<String, WriterError> {
    let mut code = super::buffer_for(pass);
    wgsl::Writer::new(&mut code, wgsl::WriterFlags::empty()).write(&pass.module, &pass.info)?;
    let mut text = header.text(Target::Wgsl);
    if ["textureSample", "dpd", "fwidth"].iter().any(|call| code.contains(call)) {
        text.push_str(ALLOW_DIVERGENCE);
    }
    tidy(&code, Language::Wgsl, &[], &mut text);
    Ok(text)
}
