//! A compiled shader as SPIR-V, WGSL, MSL, HLSL and GLSL, with what a host needs to run it.
//!
//! GLSL and HLSL come from `print`. naga writes the others: each one's file here holds its options
//! and its workarounds, and `tidy` makes WGSL and MSL readable.

mod header;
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
use crate::print::{self, Language, Remarks};
use crate::program::{CompiledPass, Program};
use header::Header;
use tidy::Known;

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
}

/// How [`Program::emit_with`] translates.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EmitOptions {
    /// Leaves WGSL and MSL as naga wrote them, below the header. The other targets are not tidied.
    pub is_raw: bool,
}

impl Program {
    /// Translates every pass to each of `targets`, and describes the result in `reflection.json`.
    pub fn emit(&self, targets: &[Target]) -> Result<Translation> {
        self.emit_with(targets, &EmitOptions::default())
    }

    /// The same as [`Self::emit`], with options.
    pub fn emit_with(&self, targets: &[Target], options: &EmitOptions) -> Result<Translation> {
        let mut targets = targets.to_vec();
        targets.sort();
        targets.dedup();

        let mut files = Vec::new();
        for pass in &self.passes {
            if targets.contains(&Target::Spirv) {
                spirv::check_tables(pass)?;
            }
            let (header, remarks, known) =
                (Header::new(self, pass), OnceCell::new(), OnceCell::new());
            let job = Job { pass, options, header, remarks, known };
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
    options: &'p EmitOptions,
    header: Header<'p>,
    remarks: OnceCell<Remarks<'p>>,
    known: OnceCell<Known>,
}

impl<'p> Job<'p> {
    fn remarks(&self) -> &Remarks<'p> {
        self.remarks.get_or_init(|| Remarks::new(&self.pass.map))
    }

    /// What tidying needs, unless naga's text is to stay raw.
    fn known(&self) -> Option<&Known> {
        let find = || self.known.get_or_init(|| Known::new(self.pass, self.remarks()));
        (!self.options.is_raw).then(find)
    }

    /// The module that naga writes WGSL and MSL from.
    fn text_module(&self) -> &naga::Module {
        self.known().map_or(&self.pass.module, |known| &known.module)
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
        Target::Hlsl => {
            vec![text(Fragment, print::hlsl(job.pass, job.remarks(), job.header.text(target)))]
        }
        Target::Glsl | Target::Glsl450 => {
            let language =
                if target == Target::Glsl { Language::GlslEs } else { Language::Glsl450 };
            let [fragment, vertex] =
                print::glsl(job.pass, job.remarks(), language, &job.header.text(target));
            vec![text(Fragment, fragment), text(Vertex, vertex)]
        }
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
