//! `shadeport compile`

use std::path::{Path, PathBuf};

use serde::Serialize;
use shadeport::build::{Build, Spread, Written};
use shadeport::input::{Found, Overrides};
use shadeport::{Code, Diagnostic, EmitOptions, Host, Origin, Port, Program, Result, Target};

use super::batch::{self, Report, counted};
use super::input::{LibraryFlags, ShaderFlags};
use super::variants::VariantFlags;
use super::{Console, Outcome, flags};

/// Translate a shader to SPIR-V, WGSL, MSL, HLSL or GLSL, port it to an engine, or make a web page of it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shadeport compile voronoi.glsl --target spirv,msl -o out
  shadeport compile voronoi.glsl --target wgsl --origin top-left -o -
  shadeport compile voronoi.glsl --target web -o site
  shadeport compile voronoi.glsl --host godot --expose all -o out
  shadeport compile noise.glsl --library --keep fbm --prefix noise_ --target hlsl -o -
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
    /// Write a material for this engine, in place of any target
    #[arg(long, conflicts_with_all = ["targets", "origin", "raw", "trim"])]
    host: Option<HostFlag>,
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
    /// Name only this output in the depfile, as Ninja and CMake need
    #[arg(long, value_name = "FILE", requires = "depfile")]
    depfile_target: Option<PathBuf>,
    #[command(flatten)]
    library: LibraryFlags,
    /// Put this before every global name, so that two outputs can be included together
    #[arg(long, value_name = "P", conflicts_with = "raw", help_heading = "Parts")]
    prefix: Option<String>,
    /// Write only the inputs that are read, and no vertex stage
    #[arg(long, help_heading = "Parts")]
    trim: bool,
    /// Keep the Image's alpha, where the site forces it to 1
    #[arg(long, help_heading = "Parts")]
    alpha: bool,
    /// Leave WGSL and MSL as naga writes them, without tidying
    #[arg(long)]
    raw: bool,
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
enum HostFlag {
    /// An ES module for three.js, and a page
    Three,
    /// Shaders and a scene for Godot 4
    Godot,
    /// The same for Godot 3
    Godot3,
    /// WGSL and a Material2d
    Bevy,
    /// ShaderLab for the Universal Render Pipeline
    Unity,
    /// A stitchable function and a view
    Swiftui,
}

impl From<HostFlag> for Host {
    fn from(flag: HostFlag) -> Self {
        match flag {
            HostFlag::Three => Self::Three,
            HostFlag::Godot => Self::Godot,
            HostFlag::Godot3 => Self::Godot3,
            HostFlag::Bevy => Self::Bevy,
            HostFlag::Unity => Self::Unity,
            HostFlag::Swiftui => Self::SwiftUi,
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

#[derive(Serialize)]
struct Files {
    files: Vec<String>,
}

pub(super) fn run(args: Args, console: &Console) -> Result<Outcome> {
    let mut build = Build::new(&args.languages());
    build.host = args.host.map(Host::from);
    build.origin = args.origin();
    build.overrides = args.overrides();
    build.variants = args.variant_flags.request_if(args.variants)?;
    build.options = args.options();
    build.depfile = args.depfile.clone();
    build.depfile_target = args.depfile_target.clone();
    if args.has_page() && build.overrides.library.is_some() {
        return Err(usage("a library draws nothing, so it cannot be a web page").into());
    }
    if args.output == Path::new("-") {
        let inputs = Found::require(&args.inputs)?.shaders;
        return args.print(&inputs, build.variants.is_some(), console);
    }
    if args.pass.is_some() {
        return Err(usage("`--pass` chooses what `-o -` prints; a folder gets every pass").into());
    }

    let build = if args.has_page() { build.with_page() } else { build };
    let job = build.start(&args.inputs, &args.output)?;
    let summary =
        batch::run(job.shaders(), console, |index, _| vec![(None, job.write(index).map(report))]);
    job.finish()?;
    Ok(summary.finish("translated", console))
}

fn report(Written { folder, files, variants, warnings, .. }: Written) -> Report<Files> {
    let folder = folder.display();
    let line = match (variants, &files[..]) {
        (Some(Spread { all, distinct, note, .. }), _) => {
            let note = note.map(|note| format!("\n  {}", flags::line(&note))).unwrap_or_default();
            format!("{}, wrote {distinct} distinct to {folder}{note}", counted(all, "variant"))
        }
        (None, [only]) => format!("wrote {}", only.display()),
        (None, all) => format!("wrote {} to {folder}", counted(all.len(), "file")),
    };
    let files = files.iter().map(|path| path.display().to_string()).collect();
    Report { details: Files { files }, line, diagnostics: warnings }
}

impl Args {
    fn languages(&self) -> Vec<Target> {
        // A library cannot be SPIR-V, so there `all` means the others.
        let is_library = self.library.kept().is_some();
        let of = |&flag: &TargetFlag| {
            &flag.languages()[usize::from(is_library && flag == TargetFlag::All)..]
        };
        self.targets.iter().flat_map(of).copied().collect()
    }

    fn origin(&self) -> Origin {
        match self.origin {
            OriginFlag::BottomLeft => Origin::BottomLeft,
            OriginFlag::TopLeft => Origin::TopLeft,
        }
    }

    fn overrides(&self) -> Overrides {
        let mut overrides = self.shader.overrides();
        (overrides.keeps_alpha, overrides.library) = (self.alpha, self.library.kept());
        overrides
    }

    fn options(&self) -> EmitOptions {
        let mut options = EmitOptions::default();
        (options.is_raw, options.is_trimmed) = (self.raw, self.trim);
        options.prefix = self.prefix.clone().unwrap_or_default();
        options
    }

    fn has_page(&self) -> bool {
        self.targets.contains(&TargetFlag::Web)
    }

    /// `-o -`: the page, or one pass in one language.
    fn print(&self, inputs: &[PathBuf], has_variants: bool, console: &Console) -> Result<Outcome> {
        let refuse = |why| Err(usage(why).with_help("name a folder with `-o DIR`").into());
        let (input, target) = match (inputs, &self.languages()[..], self.has_page()) {
            _ if self.depfile.is_some() => return refuse("`--depfile` needs files to name"),
            _ if has_variants => return refuse("`-o -` prints one variant, which `-D` chooses"),
            ([input], ..) if self.host.is_some() => (input, None),
            _ if self.host.is_some() => return refuse("`-o -` prints a single shader"),
            (_, [Target::Spirv], _) => return refuse("`-o -` prints text, and SPIR-V is binary"),
            ([input], &[target], false) => (input, Some(target)),
            ([input], [], true) => (input, None),
            ([_], ..) => return refuse("`-o -` prints a single target, such as `--target wgsl`"),
            _ => return refuse("`-o -` prints a single shader"),
        };
        let project = self.overrides().load(input)?;
        let program = Program::compile_for(&project, self.origin())?;
        let (text, warnings) = match (target, self.host) {
            (Some(target), _) => self.one_pass(&program, target)?,
            (None, Some(host)) => first_file(program.port(host.into(), &self.options())?),
            (None, None) => program.page().map(|page| (page.html, page.warnings))?,
        };
        let warnings = [program.warnings(), &warnings].concat();
        console.report(&warnings);
        if !console.json {
            console.print(&text)?;
        }
        Ok(console.finish(Outcome::Success, serde_json::json!({ "text": text }), &warnings))
    }

    fn one_pass(&self, program: &Program, target: Target) -> Result<(String, Vec<Diagnostic>)> {
        let file =
            program.emit_pass(self.pass.as_deref().unwrap_or("image"), target, &self.options())?;
        let names: Vec<_> = program.passes().map(|pass| pass.name()).collect();
        let all = format!("its passes are {}", names.join(", "));
        let warning = (self.pass.is_none() && names.len() > 1).then(|| {
            let warning = Diagnostic::warning(Code::Usage, "only the Image pass is printed");
            warning.with_note(all).with_help("choose one with `--pass NAME`")
        });
        Ok((file.as_text().unwrap_or_default().to_owned(), warning.into_iter().collect()))
    }
}

/// What `-o -` prints of a port.
fn first_file(Port { files, mut warnings, .. }: Port) -> (String, Vec<Diagnostic>) {
    let (first, others) = (&files.files()[0], &files.files()[1..]);
    if !others.is_empty() {
        let names: Vec<_> = others.iter().map(|file| file.name()).collect();
        let warning = Diagnostic::warning(Code::Usage, format!("only {} is printed", first.name()));
        warnings.push(warning.with_help(format!("`-o DIR` also writes {}", names.join(", "))));
    }
    (first.as_text().unwrap_or_default().to_owned(), warnings)
}

fn usage(message: &str) -> Diagnostic {
    Diagnostic::error(Code::Usage, message)
}
