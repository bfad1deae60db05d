//! The commands of docs/recipes.md.

use super::formats::ffmpeg;
use crate::support::{Sandbox, repository};

#[test]
fn every_recipe_writes_its_file() {
    let sandbox = Sandbox::new();
    let image = |colour| format!("void mainImage(out vec4 c, vec2 p) {{ c = {colour}; }}");
    sandbox.write("flow.glsl", image("vec4(p / iResolution.xy, fract(iTime), .5)"));
    sandbox.write("filter.glsl", image("1. - texture(iChannel0, p / iResolution.xy)"));
    sandbox
        .write("sky.glsl", "void mainCubemap(out vec4 c, vec2 p, vec3 o, vec3 d) { c = d.xyzz; }");
    ffmpeg(
        &sandbox,
        "-f lavfi -i testsrc=s=32x32:d=0.2 -f lavfi -i sine=d=0.2 clip.mp4 -map 1 song.flac",
    );

    let page = std::fs::read_to_string(repository("docs/recipes.md")).unwrap();
    let commands: Vec<_> =
        page.lines().filter_map(|line| line.strip_prefix("shadeport ")).collect();
    assert_eq!(commands.len(), 10);
    for command in commands {
        let mut words: Vec<_> = command.split(' ').collect();
        let after = |flag| words.iter().position(|word| *word == flag).map(|at| at + 1);
        let output = words[after("-o").unwrap()];
        // Only the size is changed, to keep this quick.
        if let Some(size) = after("--size") {
            words[size] = "16x16";
        }
        assert_eq!(sandbox.run(&words.join(" ")).exits(0).stderr, "", "{command}");
        assert!(sandbox.read(output).len() > 100, "{command}");
    }
}
