//! WGSL, as Tint accepts it.

use naga::back::wgsl;

use super::tidy::{Language, tidy};
use super::{Job, Target, WriterError};

/// WebGL allows sampling and derivatives under a per-pixel branch, and Tint refuses them unless told.
const ALLOW_DIVERGENCE: &str = "diagnostic(off, derivative_uniformity);\n\n";

pub(super) fn write(job: &Job) -> Result<String, WriterError> {
    let Job { pass, header, .. } = job;
    let mut code = super::buffer_for(pass);
    wgsl::Writer::new(&mut code, wgsl::WriterFlags::empty())
        .write(job.text_module(), &pass.info)?;
    let mut text = header.text(Target::Wgsl);
    if ["textureSample", "dpd", "fwidth"].iter().any(|call| code.contains(call)) {
        text.push_str(ALLOW_DIVERGENCE);
    }
    match job.known() {
        Some(known) => tidy(&code, Language::Wgsl, known, &[], &mut text),
        None => text.push_str(&code),
    }
    Ok(text)
}
