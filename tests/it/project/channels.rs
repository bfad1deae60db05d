//! `--channel`

use super::*;

/// A picture that is red above and blue below.
fn save_flag(sandbox: &Sandbox, name: &str) {
    let flag = image::RgbImage::from_fn(1, 2, |_, y| [RED, BLUE][y as usize].into());
    flag.save_with_format(sandbox.path(name), image::ImageFormat::Png).unwrap();
}

#[test]
fn options_follow_the_source() {
    let sandbox = Sandbox::new();
    save_flag(&sandbox, "a,b.dat");
    sandbox.write("a.glsl", shader("texture(iChannel1, vec2(0.5, 1.2))"));
    let with =
        |options| colour(&sandbox, &format!("a.glsl --channel 1=a,b.dat,filter=nearest{options}"));
    assert_eq!(with(""), BLUE);
    assert_eq!(with(",wrap=clamp"), RED);
    assert_eq!(with(",wrap=clamp,flip=false"), BLUE);
}

#[test]
fn the_source_decides_the_samplers_type() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", shader("texture(iChannel0, vec3(0.5))"));
    sandbox.write("volume.dat", b"BIN\0\x01\0\0\0\x01\0\0\0\x01\0\0\0\x01\0\0\0\xff");
    save_flag(&sandbox, "sky.png");
    sandbox.run("check a.glsl --channel 0=sky.png").exits(1);
    (1..=5).for_each(|face| save_flag(&sandbox, &format!("sky_{face}.png")));
    for source in ["sky.png", "volume.dat", "builtin:sky", "builtin:gray-noise-3d"] {
        sandbox.run(&format!("check a.glsl --channel 0={source}")).exits(0);
    }
}

#[test]
fn content_without_a_signature_goes_by_its_extension() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", shader("1"));
    for (file, kind) in [("a.MP4", "video"), ("a.aac", "music"), ("a.bin", "volume")] {
        sandbox.write(file, "damaged");
        let json = sandbox.run(&format!("export a.glsl --channel 0={file} -o -")).exits(0).json();
        assert_eq!(json["renderpass"][0]["inputs"][0]["type"], kind);
    }
}

#[test]
fn a_pass_is_named_before_the_channel() {
    let sandbox = Sandbox::new();
    sandbox.write("a.json", multipass(true).to_string());
    assert_eq!(colour(&sandbox, "a.json --channel buffer_a.2=builtin:white"), [255; 3]);
    sandbox.run("check a.json --channel buffer_c.2=keyboard").exits(2).says("unknown pass");
}

#[test]
fn a_paste_that_samples_nothing_is_shown_the_flag() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", shader("texture(iChannel2, p)"));
    sandbox.run("check a.glsl").exits(0).says("a.glsl:2:").says("--channel 2=FILE");
    let reply = sandbox.run("check a.glsl --channel 2=builtin:noise --json").exits(0).json();
    assert_eq!(reply["diagnostics"], json!([]));
}

#[test]
fn slips_get_a_suggestion() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", format!("uniform sampler2D marble;\n{}", shader("1")));
    let run = |channel| sandbox.run(&format!("check a.glsl --channel {channel}"));
    run("0=builtin:nosie").exits(2).says("did you mean `noise`");
    run("0=keybord").exits(2).says("did you mean `keyboard`");
    run("0=builtin:noise,filter=nearst").exits(2).says("did you mean `nearest`");
    run("marbel=builtin:noise").exits(0).says("did you mean `marble`");
    run("wall.png").exits(2).says("NAME=SOURCE");
}
