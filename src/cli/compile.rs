//! `shadeport compile`

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::batch::{self, Report, counted};
use super::input::ShaderFlags;
use super::{Console, Outcome};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::emit::{self, Target};
use crate::files::{self, Batch};
use crate::lower::Origin;
use crate::program::Program;
use crate::project::{Project, find_shaders};

/// Translate a shader to SPIR-V, WGSL, MSL, HLSL or GLSL, or make a web page of it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shadeport compile voronoi.glsl --target spirv,msl -o out
  shadeport compile voronoi.glsl --target wgsl --origin top-left -o -
  shadeport compile voronoi.glsl --target web -o site
  shadeport compile voronoi.glsl --variants -o out     a folder for each #define mode
  shadeport compile shaders/ -o out --depfile out.d    a folder for each shader")]
pub(super) struct Args {
    /// Shader files, ShaderToy JSON, projects, folders to search, or `-` for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// What to write, as a list with commas
    #[arg(short, long = "target", value_name = "TARGET", value_delimiter = ',')]
    #[arg(default_value = "all")]
    targets: Vec<TargetFlag>,
    /// The folder to write to, or `-` to print a single text target
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// With `-o -`, the pass to print [default: image]
    #[arg(long, value_name = "NAME")]
    pass: Option<String>,
    /// Where row 0 of the Image's target lies in the picture
    #[arg(long, default_value = "bottom-left")]
    origin: OriginFlag,
    /// Also write a rule for Make or Ninja that lists the files that were read
    #[arg(long, value_name = "FILE")]
    depfile: Option<PathBuf>,
    #[command(flatten)]
    shader: ShaderFlags,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum TargetFlag {
    /// SPIR-V for Vulkan 1.1
    #[value(alias = "spv")]
    Spirv,
    /// WGSL for WebGPU
    Wgsl,
    /// Metal Shading Language
    #[value(alias = "metal")]
    Msl,
    /// HLSL for shader model 5.0
    Hlsl,
    /// GLSL ES 3.00
    Glsl,
    /// The five above
    All,
    /// Desktop GLSL 4.50
    Glsl450,
}

impl TargetFlag {
    fn languages(self) -> &'static [Target] {
        match self {
            Self::Spirv => &[Target::Spirv],
            Self::Wgsl => &[Target::Wgsl],
            Self::Msl => &[Target::Msl],
            Self::Hlsl => &[Target::Hlsl],
            Self::Glsl => &[Target::Glsl],
            Self::All => Target::ALL,
            Self::Glsl450 => &[Target::Glsl450],
        }
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum OriginFlag {
    /// As in WebGL: upright in OpenGL
    BottomLeft,
    /// Upright in Vulkan, Metal, Direct3D and WebGPU
    TopLeft,
}

#[derive(Default, Serialize)]
struct Written {
    #[serde(serialize_with = "lossy_paths")]
    files: Vec<PathBuf>,
    #[serde(skip)]
    sources: BTreeSet<PathBuf>,
}

fn lossy_paths<S: serde::Serializer>(paths: &[PathBuf], to: S) -> Result<S::Ok, S::Error> {
    to.collect_seq(paths.iter().map(|path| path.to_string_lossy()))
}

pub(super) fn run(args: Args, console: &Console) -> Result<Outcome> {
    let inputs = find_shaders(&args.inputs)?;
    if args.output == Path::new("-") {
        return args.print(&inputs, console);
    }
    if args.pass.is_some() {
        return Err(usage("`--pass` chooses what `-o -` prints; a folder gets every pass").into());
    }

    let folders = emit::output_folders(&args.inputs, &inputs);
    let summary = batch::run(&inputs, console, |index, input| {
        let folder = args.output.iter().chain(&folders[index]).collect::<PathBuf>();
        args.compile(&args.shader.load(input)?, &folder)
    });
    if let Some(path) = args.depfile.as_ref().filter(|_| summary.outcome == Outcome::Success) {
        let written = || summary.shaders.iter().filter_map(|entry| entry.details.as_ref());
        let files: Vec<_> = written().flat_map(|written| written.files.clone()).collect();
        let sources = written().flat_map(|written| written.sources.clone()).collect();
        files::write(path, emit::depfile(&files, &sources))?;
    }
    Ok(summary.finish("translated", console))
}

impl Args {
    fn languages(&self) -> Vec<Target> {
        self.targets.iter().flat_map(|flag| flag.languages()).copied().collect()
    }

    fn origin(&self) -> Origin {
        match self.origin {
            OriginFlag::BottomLeft => Origin::BottomLeft,
            OriginFlag::TopLeft => Origin::TopLeft,
        }
    }

    fn compile(&self, project: &Project, folder: &Path) -> Result<Report<Written>> {
        let program = Program::compile_for(project, self.origin())?;
        let mut batch = Batch::default();
        let files = program.emit(&self.languages())?.add_to(&mut batch, folder)?;
        batch.commit()?;
        let line = format!("wrote {} to {}", counted(files.len(), "file"), folder.display());
        let sources = program.source_files().into_iter().collect();
        Ok(Report { details: Written { files, sources }, line, diagnostics: program.warnings })
    }

    /// `-o -`: one pass of one shader, in one text language.
    fn print(&self, inputs: &[PathBuf], console: &Console) -> Result<Outcome> {
        let refuse = |why| Err(usage(why).with_help("name a folder with `-o DIR`").into());
        let (input, target) = match (inputs, &self.languages()[..]) {
            (_, [Target::Spirv]) => return refuse("`-o -` prints text, and SPIR-V is binary"),
            _ if self.depfile.is_some() => return refuse("`--depfile` needs files to name"),
            ([input], &[target]) => (input, target),
            ([_], _) => return refuse("`-o -` prints a single target, such as `--target wgsl`"),
            _ => return refuse("`-o -` prints a single shader"),
        };
        let program = Program::compile_for(&self.shader.load(input)?, self.origin())?;
        let mut warnings = program.warnings.clone();
        let names: Vec<_> = program.passes.iter().map(|pass| pass.kind.key()).collect();
        let all = format!("its passes are {}", names.join(", "));
        let name = self.pass.as_deref().unwrap_or("image");
        let Some(pass) = program.passes.iter().find(|pass| pass.kind.key() == name) else {
            return Err(usage(&format!("the shader has no pass `{name}`")).with_note(all).into());
        };
        if self.pass.is_none() && names.len() > 1 {
            let warning = Diagnostic::warning(Code::Usage, "only the Image pass is printed");
            warnings.push(warning.with_note(all).with_help("choose one with `--pass NAME`"));
        }

        let translation = program.emit(&[target])?;
        let file = translation.file(&target.file_name(pass.kind, naga::ShaderStage::Fragment));
        let text = file.and_then(|file| file.as_text()).unwrap_or_default();
        console.report(&warnings);
        if !console.json {
            console.print(text)?;
        }
        Ok(console.finish(Outcome::Success, serde_json::json!({ "text": text }), &warnings))
    }
}

fn usage(message: &str) -> Diagnostic {
    Diagnostic::error(Code::Usage, message)
}
