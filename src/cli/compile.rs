//! `shadeport compile`

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::batch::{self, Report, counted};
use super::input::ShaderFlags;
use super::variants::VariantFlags;
use super::{Console, Outcome, playback};
use crate::diagnostic::{Code, Diagnostic, Error, Result};
use crate::emit::{self, Manifest, Target};
use crate::files::{self, Batch};
use crate::lower::Origin;
use crate::program::Program;
use crate::project::{Project, find_shaders};
use crate::variants::{Findings, Plan, Request};
use crate::web;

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
    /// Write each distinct #define mode to a folder of its own, and list them in manifest.json
    #[arg(long, help_heading = "Variants")]
    variants: bool,
    #[command(flatten)]
    variant_flags: VariantFlags,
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
    /// One HTML page that plays the shader on WebGPU
    Web,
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
            Self::Web => &[],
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
    let request = batch::variants_asked(args.variants, &args.variant_flags);
    if args.output == Path::new("-") {
        return args.print(&inputs, request.is_some(), console);
    }
    if args.pass.is_some() {
        return Err(usage("`--pass` chooses what `-o -` prints; a folder gets every pass").into());
    }

    let folders = emit::output_folders(&args.inputs, &inputs);
    let summary = batch::run(&inputs, console, |index, input| {
        let folder = args.output.iter().chain(&folders[index]).collect::<PathBuf>();
        let project = args.shader.load(input)?;
        match &request {
            Some(request) => args.compile_variants(&project, request, &folder),
            None => args.compile(&project, &folder),
        }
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

    fn has_page(&self) -> bool {
        self.targets.contains(&TargetFlag::Web)
    }

    fn compile(&self, project: &Project, folder: &Path) -> Result<Report<Written>> {
        let program = Program::compile_for(project, self.origin())?;
        let (mut batch, mut written) = (Batch::default(), Written::default());
        let warnings = self.stage(project, &program, folder, &mut batch, &mut written)?;
        batch.commit()?;
        let line = match &written.files[..] {
            [only] => format!("wrote {}", only.display()),
            all => format!("wrote {} to {}", counted(all.len(), "file"), folder.display()),
        };
        Ok(Report { details: written, line, diagnostics: [program.warnings, warnings].concat() })
    }

    /// Writes all the variants, or nothing if any of them fails.
    fn compile_variants(
        &self,
        project: &Project,
        request: &Request,
        folder: &Path,
    ) -> Result<Report<Written>> {
        let plan = Plan::new(project, request)?;
        let (mut findings, mut manifest) = (Findings::new(&plan), Manifest::new(&plan));
        let (mut batch, mut written, mut distinct) = (Batch::default(), Written::default(), 0);
        for compiled in plan.compile(self.origin()) {
            findings.add(&compiled);
            let (Ok(program), variant) = (&compiled.program, compiled.variant) else { continue };
            if let Some(first) = compiled.same_as {
                manifest.add_same(variant, first);
                written.sources.extend(program.source_files());
                continue;
            }
            let start = written.files.len();
            match self.stage(
                project,
                program,
                &folder.join(&variant.name),
                &mut batch,
                &mut written,
            ) {
                Ok(warnings) => findings.add_diagnostics(variant, &warnings),
                Err(error) => findings.add_diagnostics(variant, error.diagnostics()),
            }
            let names = written.files[start..].iter().filter_map(|path| path.file_name()?.to_str());
            manifest.add(variant, names);
            distinct += 1;
        }
        let diagnostics = Error::check(findings.into_diagnostics())?;
        let path = folder.join(Manifest::FILE_NAME);
        batch.write(&path, manifest.to_json())?;
        batch.commit()?;
        written.files.push(path);

        let all = counted(plan.variants.len(), "variant");
        let mut lines = vec![format!("{all}, wrote {distinct} distinct to {}", folder.display())];
        lines.extend(plan.coverage_note());
        Ok(Report { details: written, line: lines.join("\n  "), diagnostics })
    }

    /// Adds one program's files to `batch`, and returns the warnings about its page.
    fn stage(
        &self,
        project: &Project,
        program: &Program,
        folder: &Path,
        batch: &mut Batch,
        written: &mut Written,
    ) -> Result<Vec<Diagnostic>> {
        let languages = self.languages();
        if !languages.is_empty() {
            written.files.extend(program.emit(&languages)?.add_to(batch, folder)?);
        }
        if self.depfile.is_some() {
            written.sources.extend(program.source_files());
        }
        if !self.has_page() {
            return Ok(Vec::new());
        }
        let (page, warnings) = web::page(program, &playback::library(project))?;
        let is_file = languages.is_empty()
            && folder == self.output
            && folder.extension().is_some_and(|extension| extension == "html");
        let path = if is_file { folder.to_owned() } else { folder.join(web::FILE_NAME) };
        batch.write(&path, page)?;
        written.files.push(path);
        written.sources.extend(web::media_files(program));
        Ok(warnings)
    }

    /// `-o -`: the page, or one pass in one language.
    fn print(&self, inputs: &[PathBuf], has_variants: bool, console: &Console) -> Result<Outcome> {
        let refuse = |why| Err(usage(why).with_help("name a folder with `-o DIR`").into());
        let (input, target) = match (inputs, &self.languages()[..], self.has_page()) {
            _ if self.depfile.is_some() => return refuse("`--depfile` needs files to name"),
            _ if has_variants => return refuse("`-o -` prints one variant, which `-D` chooses"),
            (_, [Target::Spirv], _) => return refuse("`-o -` prints text, and SPIR-V is binary"),
            ([input], &[target], false) => (input, Some(target)),
            ([input], [], true) => (input, None),
            ([_], ..) => return refuse("`-o -` prints a single target, such as `--target wgsl`"),
            _ => return refuse("`-o -` prints a single shader"),
        };
        let project = self.shader.load(input)?;
        let program = Program::compile_for(&project, self.origin())?;
        let (text, warnings) = match target {
            Some(target) => self.one_pass(&program, target)?,
            None => web::page(&program, &playback::library(&project))?,
        };
        let warnings = [program.warnings, warnings].concat();
        console.report(&warnings);
        if !console.json {
            console.print(&text)?;
        }
        Ok(console.finish(Outcome::Success, serde_json::json!({ "text": text }), &warnings))
    }

    fn one_pass(&self, program: &Program, target: Target) -> Result<(String, Vec<Diagnostic>)> {
        let names: Vec<_> = program.passes.iter().map(|pass| pass.id.key()).collect();
        let all = format!("its passes are {}", names.join(", "));
        let name = self.pass.as_deref().unwrap_or("image");
        let Some(pass) = program.passes.iter().find(|pass| pass.id.key() == name) else {
            return Err(usage(&format!("the shader has no pass `{name}`")).with_note(all).into());
        };
        let warning = (self.pass.is_none() && names.len() > 1).then(|| {
            let warning = Diagnostic::warning(Code::Usage, "only the Image pass is printed");
            warning.with_note(all).with_help("choose one with `--pass NAME`")
        });
        let translation = program.emit(&[target])?;
        let file = translation.file(&target.file_name(pass.id, naga::ShaderStage::Fragment));
        let text = file.and_then(|file| file.as_text()).unwrap_or_default();
        Ok((text.to_owned(), warning.into_iter().collect()))
    }
}

fn usage(message: &str) -> Diagnostic {
    Diagnostic::error(Code::Usage, message)
}
