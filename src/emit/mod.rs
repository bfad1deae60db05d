//! A compiled shader as SPIR-V, WGSL, MSL, HLSL and GLSL, with what a host needs to run it.
//!
//! naga writes every target. Each target's file here holds its options and its workarounds, and
//! `tidy` makes the four text targets readable.

mod glsl;
mod header;
mod hlsl;
mod loads;
mod msl;
mod reflection;
mod single;
mod spirv;
mod target;
mod tidy;
mod translation;
mod wgsl;

pub(crate) use reflection::Reflection;
#[cfg(feature = "cpu")]
pub(crate) use reflection::camera_name;
pub use target::Target;
pub use translation::{OutputFile, Translation};

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::path::PathBuf;

use crate::diagnostic::{Code, Diagnostic, Result};
use crate::program::{CompiledPass, Program};
use header::Header;

/// naga's writers recurse over expressions, so their need grows with the shader.
const STACK_BYTES_PER_EXPRESSION: usize = 4096;
/// Lowering cuts long chains, so no shader needs more. It counts against a cap on memory.
const MOST_STACK_BYTES: usize = 48 << 20;

/// What a writer said about a module that had passed validation.
#[derive(Debug, thiserror::Error)]
enum WriterError {
    #[error(transparent)]
    Spirv(#[from] naga::back::spv::Error),
    #[error(transparent)]
    Wgsl(#[from] naga::back::wgsl::Error),
    #[error(transparent)]
    Msl(#[from] naga::back::msl::Error),
    #[error(transparent)]
    MslEntry(#[from] naga::back::msl::EntryPointError),
    #[error(transparent)]
    Hlsl(#[from] naga::back::hlsl::Error),
    #[error(transparent)]
    Glsl(#[from] naga::back::glsl::Error),
}

impl Program {
    /// Translates every pass to each of `targets`, and describes the result in `reflection.json`.
    pub fn emit(&self, targets: &[Target]) -> Result<Translation> {
        let mut targets = targets.to_vec();
        targets.sort();
        targets.dedup();

        let mut files = Vec::new();
        for pass in &self.passes {
            let job = Job { pass, header: Header::new(self, pass), text_module: OnceCell::new() };
            with_stack_for(&pass.module, || {
                targets.iter().try_for_each(|&target| {
                    let written = write(&job, target);
                    written.map(|new| files.extend(new)).map_err(|e| internal(pass, target, &e))
                })
            })?;
        }
        let reflection = pretty_json(&Reflection::new(self, &targets));
        files.push(OutputFile::text("reflection.json".to_owned(), reflection));
        Ok(Translation::new(files, self.source_files()))
    }

    /// The files on disk that the program was made from, includes and project file too, sorted.
    pub fn source_files(&self) -> Vec<PathBuf> {
        let sources = self.passes.iter().flat_map(|pass| &pass.sources);
        let read = sources.filter_map(|source| self.files.on_disk(source.path()?));
        let all: BTreeSet<_> = read.chain(self.loaded_from.iter().cloned()).collect();
        // Standard input and other pipes have paths too.
        all.into_iter().filter(|path| path.is_file()).collect()
    }
}

/// One pass, with what its targets share.
struct Job<'p> {
    pass: &'p CompiledPass,
    header: Header<'p>,
    text_module: OnceCell<naga::Module>,
}

impl Job<'_> {
    /// The module that the text targets are written from.
    fn text_module(&self) -> &naga::Module {
        self.text_module.get_or_init(|| loads::read_in_place(&self.pass.module, &self.pass.info))
    }
}

fn write(job: &Job, target: Target) -> Result<Vec<OutputFile>, WriterError> {
    use naga::ShaderStage::{Fragment, Vertex};
    let name = |stage| target.file_name(job.pass.id, stage);
    let text = |stage, text| OutputFile::text(name(stage), text);
    Ok(match target {
        Target::Spirv => vec![OutputFile::binary(name(Fragment), spirv::write(job)?)],
        Target::Wgsl => vec![text(Fragment, wgsl::write(job)?)],
        Target::Msl => vec![text(Fragment, msl::write(job)?)],
        Target::Hlsl => vec![text(Fragment, hlsl::write(job)?)],
        Target::Glsl | Target::Glsl450 => vec![
            text(Fragment, glsl::write(job, target, Fragment)?),
            text(Vertex, glsl::write(job, target, Vertex)?),
        ],
    })
}

fn with_stack_for<T>(module: &naga::Module, job: impl FnOnce() -> T) -> T {
    let entry_points = module.entry_points.iter().map(|entry| &entry.function);
    let functions = module.functions.iter().map(|(_, function)| function).chain(entry_points);
    let longest = functions.map(|function| function.expressions.len()).max().unwrap_or(0);
    let bytes = MOST_STACK_BYTES.min((256 << 10) + longest * STACK_BYTES_PER_EXPRESSION);
    stacker::maybe_grow(bytes, bytes, job)
}

fn internal(pass: &CompiledPass, target: Target, error: &WriterError) -> Diagnostic {
    let message = format!("cannot write {} as {target}: {error}", pass.id.title());
    Diagnostic::error(Code::Internal, message)
        .with_note("the shader is valid, so this is a bug in shadeport")
}

/// Room for a text of `pass`, so that a writer seldom has to move it.
fn buffer_for(pass: &CompiledPass) -> String {
    let expressions = pass.module.functions.iter().map(|(_, function)| function.expressions.len());
    String::with_capacity(2048 + 20 * expressions.sum::<usize>())
}

pub(crate) fn pretty_json(value: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(value).expect("every key is a string") + "\n"
}

fn binding(binding: u32) -> naga::ResourceBinding {
    naga::ResourceBinding { group: 0, binding }
}
