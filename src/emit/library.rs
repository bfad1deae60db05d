//! A library: the author's functions, structs and constants, for other code to include.

use super::header::Header;
use super::tidy::Manner;
use super::{EmitOptions, OutputFile, Target, naga_text};
use crate::diagnostic::{Code, Diagnostic};
use crate::lower::Extent;
use crate::print::{self, Language, Listing, Naming, Remarks};
use crate::program::{CompiledPass, Program};

impl Program {
    /// The passes that hold some of what a library offers.
    pub(crate) fn offering_passes(&self) -> impl Iterator<Item = &CompiledPass> {
        self.passes.iter().map(|pass| &**pass).filter(|pass| !pass.fragment.tree.offered.is_empty())
    }

    pub(super) fn library(
        &self,
        targets: &[Target],
        options: &EmitOptions,
    ) -> Result<Vec<OutputFile>, Diagnostic> {
        let mut files = Vec::new();
        for pass in self.offering_passes() {
            for &target in targets {
                let text = match target {
                    Target::Spirv => {
                        let error = Diagnostic::error(Code::Usage, "a library cannot be SPIR-V");
                        return Err(error.with_note("a module for Vulkan must have an entry point"));
                    }
                    Target::Wgsl | Target::Msl => self.lowered_library(pass, target, options),
                    Target::Hlsl => {
                        self.printed_library(pass, Naming::new(Language::Hlsl, &options.prefix))
                    }
                    Target::Glsl => {
                        self.printed_library(pass, Naming::new(Language::GlslEs, &options.prefix))
                    }
                    Target::Glsl450 => {
                        self.printed_library(pass, Naming::new(Language::Glsl450, &options.prefix))
                    }
                }?;
                files.push(OutputFile::text(
                    target.file_name(pass.id, naga::ShaderStage::Fragment),
                    text,
                ));
            }
        }
        Ok(files)
    }

    pub(crate) fn printed_library(
        &self,
        pass: &CompiledPass,
        naming: Naming,
    ) -> Result<String, Diagnostic> {
        let remarks = Remarks::new(&pass.map);
        let stage = print::library(pass, &remarks, Some(naming.language))?;
        Ok(Listing::new(stage, &remarks, naming)
            .write_with_uniforms(Header::new(self, pass).of_library()))
    }

    fn lowered_library(
        &self,
        pass: &CompiledPass,
        target: Target,
        options: &EmitOptions,
    ) -> Result<String, Diagnostic> {
        let stage = print::library(pass, &Remarks::new(&pass.map), None)?;
        let manner = Manner { prefix: &options.prefix, marks_divergence: true };
        let code = naga_text(
            &pass.with_only(stage, Extent::Functions)?,
            target,
            (!options.is_raw).then_some(manner),
        )?;
        Ok(Header::new(self, pass).of_library() + &code)
    }
}
