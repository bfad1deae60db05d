//! Passes of any name, size and format, and those that `#iChannel` adds.

use super::*;

const READ: &str = "texelFetch(iChannel0, ivec2(0), 0)";

fn project(sandbox: &Sandbox, toml: &str, files: &[(&str, &str)]) {
    sandbox.write("p/shadeport.toml", format!("version = 2\n{toml}"));
    files.iter().for_each(|(name, rgb)| _ = sandbox.write(&format!("p/{name}.glsl"), shader(rgb)));
}

/// The colour on both engines, which must agree.
#[track_caller]
fn on_both(sandbox: &Sandbox, arguments: &str) -> [u8; 3] {
    let built_in = colour(sandbox, &format!("{arguments} --engine cpu"));
    assert_eq!(colour(sandbox, &format!("{arguments} --engine gpu")), built_in);
    built_in
}

#[test]
fn named_passes_run_among_the_buffers_with_their_own_macros() {
    let sandbox = Sandbox::new();
    let step = |name: &str, digit: u8, from: &str| {
        format!(
            "[passes.{name}]\nfile = 'step.glsl'\ndefines.DIGIT = {digit}\nchannels.0 = '{from}'\n"
        )
    };
    let mut toml = step("first", 1, "buffer_d") + "[buffer_a]\nchannels.0 = 'first'\n";
    for (name, from) in [("a", "buffer_a"), ("Next-1", "a"), ("e", "Next-1"), ("f", "e")] {
        toml += &step(name, 2, from);
    }
    toml += "[image]\nchannels.0 = 'f'";
    let files = [
        ("step", &*format!("{READ}.r * 2. + float(DIGIT)")),
        ("buffer_a", &format!("{READ}.r + 10.")),
        ("image", &format!("{READ}.r / 255.")),
    ];
    project(&sandbox, &toml, &files);
    // 1, 11, 24, 50, 102, 206.
    assert_eq!(on_both(&sandbox, "p"), [206; 3]);
    assert_eq!(colour(&sandbox, "p --channel 0=a"), [24; 3]);
    assert_eq!(colour(&sandbox, "p --channel f.0=first"), [4; 3]);
    assert_eq!(colour(&sandbox, "p -D DIGIT=0"), [160; 3]);
    let probed = sandbox.run("probe p --pass Next-1 --pixel 0,0 --size 2x2 --json").exits(0).json();
    assert_eq!((&probed["pass"], probed["colour"][0].as_f64()), (&json!("Next-1"), Some(50.0)));
    sandbox.run("render p --pass g -o a.png").exits(2).says("no `g` pass").says("first, buffer_a");
    sandbox.run("export p -o p.json").exits(1).says("only four buffers");
}

#[test]
fn a_target_has_its_own_size_and_format() {
    let sandbox = Sandbox::new();
    let size = "vec2(textureSize(iChannel0, 0)) / 255., iChannelResolution[0].x / 255.";
    let resolution = format!("{READ}.rg / 255., {READ}.b / 255.");
    let cases = [
        ("size = [64, 5]", "0", size, [64, 5, 64]),
        ("scale = 2.5", "0", size, [5, 5, 5]),
        ("scale = 0.01", "0", size, [1, 1, 1]),
        ("size = '7x3'", "iResolution.xy, iMouse.x", &resolution, [7, 3, 7]),
        ("format = 'rgba8'", "3., -1., 0.5", &format!("{READ}.rgb * 0.4 + 0.2"), [153, 51, 102]),
        ("format = 'rgba16f'", "2049., 3., 0.", &format!("{READ}.rgb - vec3(2048, 2, 0)"), GREEN),
        ("", "2049., 3., 0.", &format!("{READ}.rgb - vec3(2048, 3, 0)"), RED),
    ];
    for (target, written, shown, expected) in cases {
        let toml = format!("[passes.small]\n{target}\n[image]\nchannels.0 = 'small'");
        project(&sandbox, &toml, &[("small", written), ("image", shown)]);
        assert_eq!(on_both(&sandbox, "p --mouse 2,1"), expected, "{target}");
    }
    project(&sandbox, "image = {}\npasses.small.size = [6, 4]", &[]);
    sandbox.run("render p --pass small -o small.png").exits(0);
    assert_eq!(sandbox.picture("small.png").dimensions(), (6, 4));
}

#[test]
fn reflection_takes_version_2_only_when_it_must() {
    let sandbox = Sandbox::new();
    let reflection = |toml| {
        project(&sandbox, toml, &[("half", READ), ("buffer_a", "1"), ("image", READ)]);
        sandbox.run("compile p -t wgsl -o out").exits(0);
        serde_json::from_slice::<Value>(&sandbox.read("out/reflection.json")).unwrap()
    };
    let tabs = reflection("buffer_a = {}\nimage.channels.0 = 'buffer_a'");
    assert_eq!((&tabs["version"], tabs["passes"][0].get("role")), (&json!(1), None));

    let graph = reflection(
        "image.channels.0 = 'half'\n[passes.half]\nscale = 0.5\nformat = 'rgba16f'\nchannels.0 = 'half'",
    );
    let [half, image] = [0, 1].map(|index| &graph["passes"][index]);
    assert_eq!((&graph["version"], &half["role"]), (&json!(2), &json!("buffer")));
    assert_eq!(half["stages"]["wgsl"]["fragment"]["file"], "half.wgsl");
    let output = json!({
        "format": "rgba16float", "size": null, "layers": 1, "mipmaps": false,
        "target": "half", "scale": 0.5, "formulas": null, "lasts": true,
    });
    assert_eq!(half["output"], output);
    let frames = [half, image].map(|pass| &pass["channels"][0]["frame"]);
    assert_eq!(frames, ["previous", "current"]);
    assert_eq!(image["channels"][0]["target"], "half");
}

#[test]
fn a_faulty_pass_is_an_error_at_its_line() {
    let sandbox = Sandbox::new();
    let faults = [
        ("passes.'../up' = 'image.glsl'", "cannot name a pass"),
        ("passes.Image = 'image.glsl'", "one of the site's tabs"),
        ("passes.keyboard = 'image.glsl'", "reserved"),
        ("passes.NUL = 'image.glsl'", "reserved"),
        ("passes = { a = 'image.glsl', A = 'image.glsl' }", "only in case"),
        ("passes.a = { file = 'image.glsl', size = [2, 2], scale = 2 }", "not both"),
        ("passes.a = { file = 'image.glsl', size = [99999, 2] }", "at most 16384"),
        ("passes.a = { file = 'image.glsl', scale = 0 }", "above 0"),
        ("passes.a = { file = 'image.glsl', format = 'rgba16' }", "rgba16f"),
        ("buffer_a = { file = 'image.glsl', scale = 2 }", "[passes.NAME]"),
    ];
    for (line, message) in faults {
        project(&sandbox, &format!("image = {{}}\n{line}"), &[("image", "0")]);
        sandbox.run("check p").exits(2).says("shadeport.toml:3:").says(message);
    }
    sandbox.write("p/shadeport.toml", "version = 1\nimage = {}\npasses.a = 'image.glsl'");
    sandbox.run("check p").exits(2).says("version = 2");
    project(&sandbox, "image = {}\npasses.a = { file = 'image.glsl', scale = 1e300 }", &[]);
    sandbox.run("render p --pass a -o a.png --engine cpu").exits(1).says("`a` would be");
}

#[test]
fn a_macro_that_passes_set_is_no_axis() {
    let sandbox = Sandbox::new();
    let blur = "\n#ifdef ACROSS\n1.\n#else\n0.\n#endif\n#if TAPS > 1\n+ 1.\n#endif\n";
    let toml = "image = {}\npasses.x = { file = 'blur.glsl', defines.ACROSS = true }\npasses.y = 'blur.glsl'";
    project(&sandbox, toml, &[("blur", blur), ("image", "0")]);
    let axes = sandbox.run("variants p --json").exits(0).json()["axes"].clone();
    assert_eq!((axes.as_array().unwrap().len(), &axes[0]["name"]), (1, &json!("TAPS")));
}

#[test]
fn variants_and_export_see_the_files_that_ichannel_names() {
    let sandbox = Sandbox::new();
    let link = |file: &str, rgb| format!("#iChannel0 \"file://{file}.glsl\"\n{}", shader(rgb));
    sandbox.write("a.glsl", link("b", READ));
    sandbox.write("b.glsl", link("c", READ));
    let modes = "\n#if MODE == 1\n0, 1, 0\n#else\n1, 0, 0\n#endif\n";
    sandbox.write("c.glsl", format!("#define MODE 0\n{}", shader(modes)));
    assert_eq!(sandbox.run("variants a.glsl --json").exits(0).json()["axes"][0]["name"], "MODE");

    sandbox.run("export a.glsl -D MODE=1 -o out/a.json").exits(0);
    assert!(!String::from_utf8(sandbox.read("out/a.json")).unwrap().contains("#iChannel"));
    assert_eq!(colour(&sandbox, "out/a.json"), GREEN);

    (1..=6).for_each(|n| _ = sandbox.write(&format!("{n}.glsl"), link(&(n + 1).to_string(), READ)));
    sandbox.write("7.glsl", shader("0, 0, 1"));
    assert_eq!(colour(&sandbox, "1.glsl"), BLUE);
}
