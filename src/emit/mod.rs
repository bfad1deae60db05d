//! A compiled shader as SPIR-V, WGSL, MSL, HLSL and GLSL, with what a host needs to run it.
//!
//! GLSL and HLSL come from `print`. naga writes the others: each one's file here holds its options
//! and its workarounds, and `tidy` makes WGSL and MSL readable.

mod header;
mod library;
mod msl;
mod options;
mod reflection;
mod single;
mod spirv;
mod target;
mod tidy;
mod translation;
mod wgsl;

pub(crate) use header::Header;
pub use options::EmitOptions;
pub(crate) use reflection::Reflection;
#[cfg(feature = "cpu")]
pub(crate) use reflection::camera_name;
pub use target::Target;
pub(crate) use tidy::Manner;
pub use translation::{OutputFile, Translation};

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use crate::diagnostic::{Code, Diagnostic, Result};
use crate::lower::Extent;
use crate::order::Order;
use crate::print::{self, Language, Naming, Remarks};
use crate::program::{CompiledPass, Program};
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

impl Program {
    /// Translates every pass to each of `targets`, and describes the result in `reflection.json`.
    pub fn emit(&self, targets: &[Target]) -> Result<Translation> {
        self.emit_with(targets, &EmitOptions::default())
    }

    /// The same as [`Self::emit`], with options.
    pub fn emit_with(&self, targets: &[Target], options: &EmitOptions) -> Result<Translation> {
        let mut targets = targets.to_vec();
        targets.order();
        targets.dedup();
        options.check()?;
        let files = match () {
            () if self.is_library() => self.library(&targets, options),
            () if options.is_trimmed => self.trimmed()?.stages(&targets, options),
            () => self.stages(&targets, options),
        };
        Ok(Translation::new(files?, self.source_files()))
    }

    /// The program with only the fragment stages, and the inputs that they read.
    fn trimmed(&self) -> Result<Self, Diagnostic> {
        let trim = |pass: &Arc<CompiledPass>| match pass.takes_mesh {
            true => Err(Diagnostic::error(
                Code::Usage,
                "a shader that is drawn on a mesh cannot do without its vertex stage",
            )),
            false => pass.with_only(print::trimmed(pass), Extent::Trimmed).map(Arc::new),
        };
        Ok(Self { passes: self.passes.iter().map(trim).collect::<Result<_, _>>()?, ..self.clone() })
    }

    fn stages(
        &self,
        targets: &[Target],
        options: &EmitOptions,
    ) -> Result<Vec<OutputFile>, Diagnostic> {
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
        let reflection = pretty_json(&Reflection::new(self, targets, &options.prefix));
        files.push(OutputFile::text("reflection.json".to_owned(), reflection));
        Ok(files)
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
    fn tidying(&self) -> Option<(&Known, Manner<'p>)> {
        let EmitOptions { is_raw, prefix, .. } = self.options;
        let known = || self.known.get_or_init(|| Known::new(self.pass, self.remarks()));
        (!is_raw).then(|| (known(), Manner { prefix, marks_divergence: !prefix.is_empty() }))
    }
}

fn write(job: &Job, target: Target) -> Result<Vec<OutputFile>, WriterError> {
    use naga::ShaderStage::{Fragment, Vertex};
    let (pass, prefix) = (job.pass, &job.options.prefix);
    if target == Target::Spirv {
        return Ok(vec![OutputFile::binary(
            target.file_name(pass.id, Fragment),
            spirv::write(job)?,
        )]);
    }
    let mut header = job.header.text(target, prefix);
    let glsl = |language| print::glsl(pass, job.remarks(), Naming::new(language, prefix), &header);
    let texts = match target {
        Target::Glsl => glsl(Language::GlslEs),
        Target::Glsl450 => glsl(Language::Glsl450),
        Target::Hlsl => vec![print::hlsl(pass, job.remarks(), prefix, header)],
        Target::Msl => msl::write(pass, job.tidying(), &mut header).map(|()| vec![header])?,
        _ => wgsl::write(pass, job.tidying(), &mut header).map(|()| vec![header])?,
    };
    let file = |(stage, text)| OutputFile::text(target.file_name(pass.id, stage), text);
    Ok([Fragment, Vertex].into_iter().zip(texts).map(file).collect())
}

/// A pass as MSL, or else WGSL, with no header. It stays raw without a `manner`.
pub(crate) fn naga_text(
    pass: &CompiledPass,
    target: Target,
    manner: Option<Manner>,
) -> Result<String, Diagnostic> {
    let (known, mut text) = (Known::new(pass, &Remarks::new(&pass.map)), String::new());
    let write = if target == Target::Msl { msl::write } else { wgsl::write };
    let written =
        with_stack_for(&pass.module, || write(pass, manner.map(|it| (&known, it)), &mut text));
    written.map(|()| text).map_err(|error| internal(pass, target, &error))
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

pub(crate) fn pretty_json(value: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(value).expect("every key is a string") + "\n"
}

fn binding(binding: u32) -> naga::ResourceBinding {
    naga::ResourceBinding { group: 0, binding }
}
