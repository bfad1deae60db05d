//! A `build.rs` that translates a shader whenever it, or a file that it includes, changes.
//!
//! Copy it beside a `Cargo.toml` that has shadeport under `[build-dependencies]` with
//! `default-features = false`. The crate then reads the result with
//! `include_str!(concat!(env!("OUT_DIR"), "/image.wgsl"))`.
//!
//! To try it here: `OUT_DIR=target/built cargo run --example build_script`.

use shadeport::{Origin, Program, Project, Target};

const SHADER: &str = "shadertoy/cracks.glsl";

fn main() -> shadeport::Result<()> {
    let project = Project::load(SHADER)?;
    let program = Program::compile_for(&project, Origin::TopLeft)?;
    for path in program.source_files() {
        println!("cargo::rerun-if-changed={}", path.display());
    }
    for warning in program.warnings() {
        warning.to_string().lines().for_each(|line| println!("cargo::warning={line}"));
    }

    let folder = std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR for a build script");
    program.emit(&[Target::Wgsl, Target::Spirv])?.save(folder)?;
    Ok(())
}
