//! Tabs that were copied from the site without their wiring.

use super::GREEN;
use crate::support::{Sandbox, repository};

const COMMON: &str = "#define HERE(channel) texelFetch(channel, ivec2(at), 0)\n";
const COUNTER: &str =
    "void mainImage(out vec4 colour, vec2 at) { colour = HERE(iChannel0) + 1.; }\n";

fn green_if(condition: &str) -> String {
    format!(
        "void mainImage(out vec4 colour, vec2 at) {{ colour = {condition} ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1); }}\n"
    )
}

#[track_caller]
fn expect_green(sandbox: &Sandbox, arguments: &str) {
    let run = sandbox
        .run(&format!("render {arguments} -o a.png --size 4x4 --frames 3 --engine cpu"))
        .exits(0);
    assert!(
        sandbox.picture("a.png").pixels().all(|pixel| pixel.0 == GREEN),
        "{arguments}: {}",
        run.stderr
    );
}

#[test]
fn tabs_are_one_shader_however_their_files_are_named() {
    let spellings = [
        ["Common.glsl", "BufferA.glsl", "Image.glsl"],
        ["common.txt", "Buf A.frag", "IMAGE.FRAG"],
        ["01 common", "02-buffer-a.glsl.txt", "03_image.fs"],
        ["waves_common.glsl", "waves_bufA.glsl", "waves_image.glsl"],
        ["common.h", "buffer_a.glsl", "main.glsl"],
    ];
    for [common, buffer, image] in spellings {
        let sandbox = Sandbox::new();
        sandbox.write(&format!("tabs/{common}"), COMMON);
        sandbox.write(&format!("tabs/{buffer}"), COUNTER.replace('\n', "\r\n"));
        sandbox.write(&format!("tabs/{image}"), green_if("HERE(iChannel0).x == 3."));
        expect_green(&sandbox, "tabs");
        expect_green(&sandbox, &format!("'tabs/{image}'"));
        let shaders = sandbox.run("check . --json").exits(0).json()["shaders"].clone();
        assert_eq!(
            (shaders.as_array().unwrap().len(), shaders[0]["passes"].as_array().unwrap().len()),
            (1, 2)
        );
    }
}

#[test]
fn one_file_may_hold_the_tabs_in_any_order_and_errors_keep_its_lines() {
    let sandbox = Sandbox::new();
    let image = green_if("HERE(iChannel0).x == 3.");
    let text = format!(
        "// A title\n/* IMAGE */\n{image}// ===== Buffer A =====\n{COUNTER}// Common tab:\n{COMMON}"
    );
    sandbox.write("a.glsl", &text);
    expect_green(&sandbox, "a.glsl");
    sandbox.write("a.glsl", text.replace("+ 1.", "+ one"));
    sandbox.run("check a.glsl").exits(1).says("[Buffer A]:5:");
}

#[test]
fn files_that_say_how_they_fit_together_are_left_as_they_are() {
    let sandbox = Sandbox::new();
    sandbox.write("a/common.glsl", "const float level = LEVEL;");
    sandbox.write(
        "a/image.glsl",
        format!("#define LEVEL 2.\n#include \"common.glsl\"\n{}", green_if("level == 2.")),
    );
    expect_green(&sandbox, "a/image.glsl");

    let level = "float level() { return 2.; }\n";
    sandbox.write("c/common.glsl", level);
    sandbox.write("c/image.glsl", format!("{level}{}", green_if("level() == 2.")));
    expect_green(&sandbox, "c/image.glsl");

    sandbox.write(
        "b.glsl",
        format!("// Common\nconst float level = 2.;\n// Image\n{}", green_if("level == 2.")),
    );
    let run = sandbox.run("check b.glsl").exits(0);
    assert!(!run.stderr.contains("warning"), "{run:?}");
}

#[test]
fn the_use_of_a_channel_shows_what_it_reads() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "tabs/BufferA.glsl",
        "const int KEY_LEFT = 37;
         void mainImage(out vec4 c, vec2 at) {
             vec4 previous = texelFetch(iChannel1, ivec2(at), 0);
             c = iFrame == 0 ? vec4(0) : previous + texelFetch(iChannel0, ivec2(KEY_LEFT, 0), 0).x;
         }",
    );
    sandbox.write(
        "tabs/Image.glsl",
        "float noise(vec2 p) { return textureLod(iChannel1, p / 256., 0.).x; }
         void mainImage(out vec4 c, vec2 at) {
             vec3 ray = normalize(vec3(at, 1));
             float bass = texture(iChannel3, vec2(.05, .25)).x;
             c = texture(iChannel0, at / iResolution.xy) + noise(at) * bass * texture(iChannel2, ray);
         }",
    );
    let run = sandbox
        .run("check tabs")
        .exits(0)
        .says("Buffer A: iChannel0 is the keyboard, iChannel1 is Buffer A");
    let run = run.says("Image: iChannel0 is Buffer A, iChannel1 is builtin:rgba-noise-medium");
    let run = run.says("iChannel2 is builtin:forest, iChannel3 is builtin:music-1");
    assert_eq!(run.stderr.matches("warning:").count(), 1, "{run:?}");
}

#[test]
fn a_second_channel_that_asks_for_a_mip_level_is_the_same_buffer() {
    let sandbox = Sandbox::new();
    sandbox.write("tabs/BufferA.glsl", "void mainImage(out vec4 c, vec2 at) { c = sin(at.xyxy); }");
    sandbox.write(
        "tabs/Image.glsl",
        "void mainImage(out vec4 c, vec2 at) {
             vec4 glow = textureLod(iChannel1, at / iResolution.xy, 4.);
             c = texture(iChannel0, at / iResolution.xy) + glow;
         }",
    );
    sandbox.run("check tabs").exits(0).says("iChannel0 is Buffer A, iChannel1 is Buffer A");
}

#[test]
fn comments_and_flags_win_over_the_guess_which_import_writes_down() {
    let sandbox = Sandbox::new();
    let constant = |value| format!("void mainImage(out vec4 c, vec2 at) {{ c = vec4({value}); }}");
    sandbox.write("tabs/Common.glsl", COMMON);
    sandbox.write("tabs/BufferA.glsl", constant(1));
    sandbox.write("tabs/BufferB.glsl", constant(2));
    let image = green_if("HERE(iChannel0).x == 2. && HERE(iChannel1).x == 1.");
    sandbox.write("tabs/Image.glsl", &image);
    expect_green(&sandbox, "tabs --channel 0=buffer_b");
    sandbox.write("tabs/Image.glsl", format!("// iChannel0: Buffer B (nearest, repeat)\n{image}"));
    expect_green(&sandbox, "tabs");

    sandbox.run("import tabs -o project").exits(0).says("iChannel1 is Buffer A");
    expect_green(&sandbox, "project");
    let written = String::from_utf8(sandbox.read("project/shadeport.toml")).unwrap();
    assert!(
        written.contains(
            r#"channels.0 = { source = "buffer_b", filter = "nearest", wrap = "repeat" }"#
        ),
        "{written}"
    );
}

/// The baselines in `tests/hosts/first-release` were made by release 0.1.0.
#[test]
fn old_baselines_of_tabs_and_switches_hold_until_a_run_updates_and_prunes() {
    let (sandbox, root) = (Sandbox::new(), repository("tests/hosts/first-release"));
    let mut folders = vec![root.clone()];
    while let Some(folder) = folders.pop() {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            match path.is_dir() {
                true => folders.push(path),
                false => {
                    _ = sandbox.write(
                        path.strip_prefix(&root).unwrap().to_str().unwrap(),
                        std::fs::read(&path).unwrap(),
                    )
                }
            }
        }
    }
    let old = [
        "snapshots/tabs/buffera~f2ebf191/default.png",
        "snapshots/tabs/image~c11dc60f/default.png",
        "snapshots/viewer_frag/buffer_0=on.png",
    ];
    sandbox.run("test").exits(0);

    let buffer = String::from_utf8(sandbox.read("tabs/BufferA.glsl")).unwrap();
    sandbox.write("tabs/BufferA.glsl", buffer.replace("at.x", "at.y"));
    sandbox.run("test").exits(1).says("BufferA.glsl");
    sandbox.write("tabs/BufferA.glsl", buffer);

    assert!(old.iter().all(|path| sandbox.path(path).exists()));
    sandbox.run("test --update --prune").exits(0);
    assert_eq!(old.map(|path| sandbox.path(path).exists()), [false; 3]);
    assert!(sandbox.path("snapshots/tabs/default.png").exists());
    sandbox.run("test --unused fail").exits(0);
}
