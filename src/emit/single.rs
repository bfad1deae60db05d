//! One pass in one language.

use naga::ShaderStage;

use super::{EmitOptions, OutputFile, Target};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::program::Program;

impl Program {
    /// The file that holds the fragment stage of the pass called `name`, such as `image`.
    pub fn emit_pass(
        &self,
        name: &str,
        target: Target,
        options: &EmitOptions,
    ) -> Result<OutputFile> {
        let lacking = || {
            let names: Vec<_> = self.passes().map(|pass| pass.name()).collect();
            Diagnostic::error(Code::Usage, format!("the shader has no pass `{name}`"))
                .with_note(format!("its passes are {}", names.join(", ")))
        };
        let pass = self.passes.iter().find(|pass| pass.id.key() == name).ok_or_else(lacking)?;
        let file_name = target.file_name(pass.id, ShaderStage::Fragment);
        Ok(self.emit_with(&[target], options)?.file(&file_name).ok_or_else(lacking)?.clone())
    }
}
