//! What a reviewer sees in the text targets.

use shadeport::{EmitOptions, Program, Project, Target};

use super::shaders_in;
use crate::support::repository;

#[test]
fn translations_match_their_snapshots() {
    for path in shaders_in("tests/translated") {
        let program = Program::compile(&Project::load(&path).unwrap()).unwrap();
        let translation = program.emit(Target::ALL).unwrap();
        let mut settings = insta::Settings::clone_current();
        settings.set_snapshot_path(repository("tests/translated"));
        settings.set_prepend_module_to_snapshot(false);
        settings.set_omit_expression(true);
        for extension in ["wgsl", "metal", "hlsl", "frag"] {
            let text = translation.file(&format!("image.{extension}")).unwrap().as_text().unwrap();
            let name = format!("{}.{extension}", path.file_stem().unwrap().display());
            settings.bind(|| insta::assert_snapshot!(name, text));
        }
    }
}

/// A function that the tidying step cannot parse is passed on whole, and would show here.
#[test]
fn none_of_nagas_scaffolding_is_left() {
    let is_temporary =
        |word: &str| word.strip_prefix("_e").is_some_and(|n| n.parse::<u32>().is_ok());
    for path in ["tests/green", "tests/translated", "shadertoy"].into_iter().flat_map(shaders_in) {
        let program = Program::compile(&Project::load(&path).unwrap()).unwrap();
        let source = std::fs::read_to_string(&path).unwrap_or_default();
        for file in program.emit(Target::ALL).unwrap().files() {
            let words = file
                .as_text()
                .unwrap_or_default()
                .split(|c: char| !c.is_alphanumeric() && c != '_');
            let left = words.filter(|word| !source.contains(word)).find(|word| {
                is_temporary(word) || ["loop_init", "scratch"].iter().any(|s| word.starts_with(s))
            });
            assert_eq!(left, None, "in {} of {}", file.name(), path.display());
        }
    }
}

#[test]
fn a_huge_block_stays_one_block() {
    let steps = "x = sin(x) * p.y;".repeat(6000);
    let text =
        format!("void mainImage(out vec4 c, vec2 p) {{ float x = p.x; {steps} c = vec4(x); }}");
    let program = Program::compile(&Project::from_source("long", &text)).unwrap();
    let translation = program.emit(&[Target::Msl]).unwrap();
    let metal = translation.file("image.metal").unwrap().as_text().unwrap();
    let body =
        format!("float x = p.x;\n{}    c = float4(x);\n}}", "    x = sin(x) * p.y;\n".repeat(6000));
    assert!(metal.contains(&body));
}

#[test]
fn names_that_metals_headers_take_get_a_suffix() {
    let text = "float simd(float ulong) { return ulong * ulong; }
                void mainImage(out vec4 c, vec2 p) { float NULL = simd(p.x); c = vec4(NULL, p, NULL); }";
    let program = Program::compile(&Project::from_source("names", text)).unwrap();
    let translation = program.emit(&[Target::Msl]).unwrap();
    let metal = translation.file("image.metal").unwrap().as_text().unwrap();
    for line in ["float simd_(float ulong_)", "ulong_ * ulong_;", "float NULL_ = simd_(p.x);"] {
        assert!(metal.contains(line), "no `{line}` in {metal}");
    }
}

#[test]
fn raw_text_is_nagas_own() {
    let program =
        Program::compile(&Project::load(repository("tests/translated/cells.glsl")).unwrap())
            .unwrap();
    let mut options = EmitOptions::default();
    options.is_raw = true;
    let (raw, tidy) =
        (program.emit_with(Target::ALL, &options).unwrap(), program.emit(Target::ALL).unwrap());
    for (raw, tidy) in raw.files().iter().zip(tidy.files()) {
        let is_tidied = ["image.wgsl", "image.metal"].contains(&raw.name());
        assert_eq!(raw == tidy, !is_tidied, "{}", raw.name());
        assert_eq!(raw.as_text().is_some_and(|text| text.contains(" _e")), is_tidied);
    }
}
