//! Load, choose defines, compile, emit, render: `cargo run --example render`.

use shadeport::{Playback, Program, Project, RenderOptions, Renderer, Target};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut project = Project::load("shadertoy/voronoi.glsl")?;
    project.define("MODE", 2);
    let program = Program::compile(&project)?;

    let translation = program.emit(&[Target::Wgsl, Target::Msl])?;
    for path in translation.save("target/voronoi")? {
        println!("wrote {}", path.display());
    }

    let mut playback = Playback::default();
    playback.time = 2.5;
    let picture = Renderer::new(RenderOptions::default()).render(&program, &playback)?;
    let (width, height) = (picture.width(), picture.height());
    let path = "target/voronoi/picture.png";
    image::save_buffer(path, picture.rgb(), width, height, image::ColorType::Rgb8)?;
    println!("wrote {path}");
    Ok(())
}
