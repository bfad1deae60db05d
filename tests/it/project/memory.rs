//! Projects whose files are not on disk.

use std::io::Cursor;

use shadeport::{EngineChoice, Memory, Playback, Program, Project, RenderOptions, Renderer};

use super::*;

fn png(rgb: [u8; 3]) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let picture = image::RgbImage::from_pixel(2, 2, rgb.into());
    picture.write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}

pub fn built_in() -> Renderer {
    let mut options = RenderOptions::default();
    options.engine = EngineChoice::Cpu;
    Renderer::new(options)
}

pub fn pixel(renderer: &Renderer, project: &Project) -> shadeport::Result<Vec<u8>> {
    let mut playback = Playback::default();
    playback.size = [1, 1];
    Ok(renderer.render(&Program::compile(project)?, &playback)?.rgb().to_vec())
}

#[test]
fn passes_includes_and_media_can_live_in_memory() {
    let mut files = Memory::new();
    let toml = "[passes.swap]\nchannels.0 = '../art/paper.png'\n[image]\nchannels.0 = 'swap'";
    let swap = format!("#include \"../lib/turn.glsl\"\n{}", shader("turn(texture(iChannel0, p))"));
    files
        .insert("p/shadeport.toml", toml)
        .insert("p/swap.glsl", swap)
        .insert("p/image.glsl", shader("texture(iChannel0, p)"))
        .insert("lib/turn.glsl", "#include \"./order.glsl\"\nvec3 turn(vec4 c) { return c.ORDER; }")
        .insert("lib/order.glsl", "#define ORDER gbr");

    // One renderer, so that it must tell two pictures of one name apart.
    let renderer = built_in();
    for (paper, turned) in [([10, 20, 30], [20, 30, 10]), ([1, 2, 3], [2, 3, 1])] {
        files.insert("art/paper.png", png(paper));
        for input in ["p", "p/image.glsl"] {
            let project = Project::load_from(files.clone(), input).unwrap();
            assert_eq!(pixel(&renderer, &project).unwrap(), turned);
            assert!(Program::compile(&project).unwrap().source_files().is_empty());
        }
    }
}

#[test]
fn a_video_can_live_in_memory() {
    let mut clip = Vec::new();
    let frame = image::Frame::new(image::RgbaImage::from_pixel(2, 2, [0, 255, 0, 255].into()));
    image::codecs::gif::GifEncoder::new(&mut clip).encode_frames([frame.clone(), frame]).unwrap();
    let mut files = Memory::new();
    files.insert("clip.gif", clip).insert("a.glsl", shader("texture(iChannel0, p)"));
    let mut project = Project::load_from(files, "a.glsl").unwrap();
    project.bind("0", "clip.gif,kind=video").unwrap();
    assert_eq!(pixel(&built_in(), &project).unwrap(), GREEN);
}

#[test]
fn a_project_in_memory_reads_nothing_from_disk() {
    let sandbox = Sandbox::new();
    let (code, picture) = (sandbox.write("lib.glsl", ""), sandbox.write("a.png", png(RED)));
    let mut files = Memory::new();
    files.insert("waves.glsl", format!("#include \"{}\"\n{}", code.display(), shader("0")));
    let mut project = Project::load_from(files.clone(), "waves.glsl").unwrap();
    assert!(Program::compile(&project).unwrap_err().to_string().contains("cannot find"));
    assert!(project.bind("0", picture.to_str().unwrap()).is_err());
    let missing = Project::load_from(files, "wave.glsl").unwrap_err();
    assert!(missing.to_string().contains("did you mean `waves.glsl`"), "{missing}");
}
