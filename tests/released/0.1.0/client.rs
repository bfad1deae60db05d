//! A user of every documented item of release 0.1.0.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use shadeport::{
    Code, Diagnostic, EngineChoice, EngineInfo, EngineKind, Error, Fault, Location, Origin,
    OutputFile, Picture, Playback, Program, Project, RenderOptions, Renderer, Severity, Source,
    Style, Target, Translation,
};

const SHADER: &str = "
    #define RED 0.0
    //#define GREEN 0.6
    #define BLUE
    uniform float gain;
    void mainImage(out vec4 colour, vec2 at) {
        colour = vec4(RED * gain, GREEN, texture(iChannel0, at).r, 1);
    #ifdef BLUE
        colour = vec4(0, 0, 1, 1);
    #endif
    }";

fn is_shared<T: Send + Sync + 'static>() {}
fn is_value<T: Clone + std::fmt::Debug + Send + Sync + 'static>() {}
fn is_word<T: Copy + Eq + std::fmt::Debug>() {}

/// Runs the client. `work` is a copy of the release's `work` folder.
pub fn run(work: &Path) -> shadeport::Result<()> {
    is_shared::<Renderer>();
    is_value::<(Project, Program, Translation, OutputFile, Playback, RenderOptions, Picture)>();
    is_value::<(Error, Diagnostic, Location, Source, EngineInfo)>();
    is_word::<(Target, Origin, EngineChoice, EngineKind, Code, Fault, Severity, Style)>();

    let program = compile(work)?;
    translate(&program, work)?;
    render(&program, work)?;
    diagnose();
    let _: fn(PathBuf) = shadeport::assert_snapshot;
    shadeport::assert_snapshot_in(work.join("shaders/modes.glsl"), work.join("snapshots"));
    Ok(())
}

fn compile(work: &Path) -> shadeport::Result<Program> {
    let modes = Project::load(work.join("shaders/modes.glsl"))?;
    let files: Vec<PathBuf> = Program::compile_for(&modes, Origin::TopLeft)?.source_files();
    assert!(files.contains(&work.join("shaders/lib/rings.glsl")));
    assert_eq!((modes.name(), Project::default().name()), ("modes", ""));
    assert_eq!(Origin::default(), Origin::BottomLeft);

    let mut project = Project::from_source("mix.glsl", SHADER);
    project.define("RED", 0.5).enable("GREEN").undefine("BLUE").set_uniform("gain", &[2.0]);
    project.include_folder(work).media_folder(work.to_owned()).set_seed(7).set_strict(true);
    project.bind("0", "builtin:white,filter=nearest")?.bind("image.1", "keyboard")?;
    let program = Program::compile(&project)?;
    let warnings: &[Diagnostic] = program.warnings();
    assert!(warnings.is_empty(), "{warnings:?}");
    Ok(program)
}

fn translate(program: &Program, work: &Path) -> shadeport::Result<()> {
    use Target::{Glsl, Glsl450, Hlsl, Msl, Spirv, Wgsl};
    assert_eq!(Target::ALL, [Spirv, Wgsl, Msl, Hlsl, Glsl]);
    assert_eq!(Glsl450.to_string(), "glsl450");
    assert_eq!(serde_json::to_value(Spirv).unwrap(), "spirv");

    let translation: Translation = program.emit(&[Target::ALL, &[Glsl450]].concat())?;
    let names: HashSet<&str> = translation.files().iter().map(OutputFile::name).collect();
    let ends = ["spv", "wgsl", "metal", "hlsl", "frag", "vert", "450.frag", "450.vert"];
    assert!(ends.iter().all(|end| names.contains(format!("image.{end}").as_str())));
    let words = translation.file("image.spv").and_then(OutputFile::as_words).unwrap();
    assert_eq!(words[0], 0x0723_0203);
    let wgsl: &OutputFile = translation.file("image.wgsl").unwrap();
    assert!(wgsl.as_text().unwrap().contains("fn fs_main"));
    translation.save(work.join("saved"))?;
    assert_eq!(std::fs::read(work.join("saved/image.wgsl")).unwrap(), wgsl.bytes());
    assert!(work.join("saved/reflection.json").is_file());
    Ok(())
}

fn render(program: &Program, work: &Path) -> shadeport::Result<()> {
    let mut playback = Playback::of(&Project::load(work.join("trails"))?);
    assert_eq!((playback.size, playback.frames, playback.fps), ([16, 8], 3, 10.0));
    assert_eq!(Playback::default().size, [800, 450]);
    playback.size = [2, 1];
    playback.time = 1.5_f64;
    playback.frames = 2_u32;
    playback.fps = 30.0_f64;
    playback.date = [2024.0_f64, 0.0, 1.0, 0.0];
    playback.mouse = Some([1.0_f32, 1.0, 0.0, 0.0]);

    let engines = [(EngineChoice::Cpu, EngineKind::Cpu), (EngineChoice::Gpu, EngineKind::Gpu)];
    for (choice, kind) in engines {
        let mut options = RenderOptions::default();
        assert_eq!(options.engine, EngineChoice::Auto);
        options.engine = choice;
        options.timeout = Some(Duration::from_secs(120));
        options.loop_budget = 1000_u64;
        let picture: Picture = Renderer::new(options).render(program, &playback)?;
        assert_eq!((picture.width(), picture.height()), (2_u32, 1_u32));
        assert_eq!(picture.rgb(), [255, 153, 255].repeat(2));
        let (engine, warnings): (&EngineInfo, &[Diagnostic]) = (picture.engine(), picture.warnings());
        assert_eq!((engine.kind, warnings.len()), (kind, 0));
        assert_eq!(serde_json::to_value(engine).unwrap()["description"], engine.description);
    }
    Renderer::default().render(program, &playback).map(drop)
}

fn diagnose() {
    let faulty = "void mainImage(out vec4 colour, vec2 at) {\n  colour = missing;\n}";
    let error: Error = Program::compile(&Project::from_source("bad.glsl", faulty)).unwrap_err();
    let diagnostic: &Diagnostic = &error.diagnostics()[0];
    assert_eq!((diagnostic.severity(), diagnostic.code()), (Severity::Error, Code::Name));
    assert!(diagnostic.message().contains("missing"));
    assert_eq!(diagnostic.draw(Style::Plain), diagnostic.to_string());
    assert!(diagnostic.draw(Style::Coloured).contains('\x1b'));
    assert_eq!(serde_json::to_value(diagnostic).unwrap()["code"], "name");

    let location: &Location = diagnostic.location().unwrap();
    assert_eq!((location.line(), location.column(), location.text()), (2, 12, "missing"));
    let source: &Source = location.source();
    assert_eq!((source.name(), source.tab(), source.text()), ("bad.glsl", None, faulty));

    use Code::*;
    let shader = [Preprocessor, Syntax, Name, Type, EntryPoint, Portability, Unsupported, Limit];
    let shader = shader.into_iter().chain([Unset, NotFinite, Snapshot, Internal]);
    assert!(shader.map(Code::fault).all(|fault| fault == Fault::Shader));
    assert_eq!([Usage, Io, Format, Media].map(Code::fault), [Fault::Usage; 4]);
    assert_eq!([Device, Timeout].map(Code::fault), [Fault::Device; 2]);
    assert_ne!(Severity::Warning, Severity::Error);

    assert_eq!(error.fault(), Fault::Shader);
    let boxed: Box<dyn std::error::Error + Send + Sync> = error.into();
    assert!(boxed.to_string().contains("bad.glsl:2:12"));
}
