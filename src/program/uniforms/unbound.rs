//! Samplers that a pass reads, but that nothing is bound to.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::labelled;
use crate::diagnostic::{Code, Control, Diagnostic};
use crate::program::CompiledPass;
use crate::project::{Dimension, PassId};

/// A warning for each of them, except in JSON: there nothing was lost in pasting, and the site
/// shows the same black.
pub(super) fn samplers(passes: &[Arc<CompiledPass>]) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for pass in
        passes.iter().filter(|pass| pass.sources.iter().all(|source| source.tab().is_none()))
    {
        let bound: BTreeSet<_> = pass.channels.iter().map(|channel| &channel.sampler).collect();
        for slot in pass.textures.iter().filter(|slot| !bound.contains(&slot.name)) {
            let digit =
                slot.name.strip_prefix("iChannel").filter(|rest| rest.parse::<u8>().is_ok());
            let name = match (pass.id, digit.unwrap_or(&slot.name)) {
                (PassId::IMAGE, name) => name.to_owned(),
                (id, name) => format!("{}.{name}", id.key()),
            };
            let example = match slot.dimension {
                Dimension::Flat => "testcard",
                Dimension::Cube => "sky",
                Dimension::Volume => "rgba-noise-3d",
            };
            let message = format!("nothing is bound to `{}`, so it reads as black", slot.name);
            let warning = Diagnostic::warning(Code::Unset, message)
                .with_remedy("bind a file", Control::Channel, format!("{name}=FILE"))
                .with_remedy(
                    "or a built-in picture",
                    Control::Channel,
                    format!("{name}=builtin:{example}"),
                );
            warnings.push(labelled(warning, pass.locate(slot.span), ""));
        }
    }
    warnings
}
