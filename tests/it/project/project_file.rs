//! `shadeport.toml`

use super::*;

#[test]
fn a_project_is_its_folder_its_file_or_any_of_its_passes() {
    let sandbox = Sandbox::new();
    let toml = "common = \"lib/shared.glsl\"\n[buffer_b]\n[image]\nchannels.0 = \"buffer_b\"\n";
    sandbox.write("p/shadeport.toml", toml);
    sandbox.write("p/lib/shared.glsl", "#define GO 0, 1, 0\n");
    sandbox.write("p/buffer_b.glsl", shader("GO"));
    sandbox.write("p/image.glsl", shader("texture(iChannel0, vec2(0.5))"));
    for input in ["p", "p/", "p/shadeport.toml", "p/image.glsl", "p/lib/shared.glsl"] {
        assert_eq!(colour(&sandbox, input), GREEN, "{input}");
    }
}

#[test]
fn loose_shaders_take_the_shared_settings_then_their_own_then_the_flags() {
    let sandbox = Sandbox::new();
    let toml = "[uniforms]\ntint = \"#f00\"\n[shaders.\"sub/b.glsl\"]\nuniforms.tint = [0, 1, 0]\n";
    sandbox.write("shadeport.toml", toml);
    for name in ["a.glsl", "sub/b.glsl"] {
        sandbox.write(name, format!("uniform vec3 tint;\n{}", shader("tint")));
    }
    sandbox.write("without.glsl", shader("1"));
    assert_eq!(colour(&sandbox, "a.glsl"), RED);
    assert_eq!(colour(&sandbox, "sub/b.glsl"), GREEN);
    assert_eq!(colour(&sandbox, "sub/b.glsl --set tint=0,0,1"), BLUE);
    sandbox.run("check without.glsl").exits(0);
}

#[test]
fn a_define_keeps_the_spelling_of_its_number() {
    let sandbox = Sandbox::new();
    sandbox.write("shadeport.toml", "[defines]\nHALF = 2.0\nWHOLE = 2\nOFF = false\n");
    let code = shader("float(1 / WHOLE), 2.0 / HALF, 0");
    sandbox.write("a.glsl", format!("#define OFF\n#ifdef OFF\n#error\n#endif\n{code}"));
    assert_eq!(colour(&sandbox, "a.glsl --strict"), GREEN);
}

#[test]
fn every_slip_points_at_its_line() {
    let sandbox = Sandbox::new();
    sandbox.write("p/image.glsl", shader("1"));
    let cases = [
        ("[image]\n[rendr]", "did you mean `render`"),
        ("\n[imge]", "did you mean `image`"),
        ("image = {}\ntest.tolerance.chanel = 1", "did you mean `channel`"),
        ("[image]\nchannel0 = \"keyboard\"", "write `channels.0 = ...`"),
        ("[image]\nseed = 1", "above the first `[table]`"),
        ("[image]\nfile = \"gone.glsl\"", "no such file"),
        (
            "[image]\nchannels.0 = { source = \"keyboard\", wrap = \"clmap\" }",
            "did you mean `clamp`",
        ),
        ("image = {}\nrender.size = \"big\"", "a width and a height"),
        ("image = {}\ninput = [{ press = \"spcae\" }]", "did you mean `space`"),
        ("image = {}\nuniforms.a = { min = 1 }", "max"),
        ("image = {}\nversion = 3", "update shadeport"),
        ("image = {}\ntitle = bare words", "not valid TOML"),
    ];
    for (toml, message) in cases {
        sandbox.write("p/shadeport.toml", toml);
        sandbox.run("export p -o a.json").exits(2).says("shadeport.toml:2:").says(message);
    }
}

#[test]
fn a_folder_is_searched_for_shaders_and_projects_only() {
    let sandbox = Sandbox::new();
    sandbox.write("s/a.frag", shader("1"));
    sandbox.write("s/deep/b.json", multipass(true).to_string());
    sandbox.run("new s/project").exits(0);
    sandbox.write("s/library.glsl", "// void mainImage is elsewhere\nfloat one() { return 1.0; }");
    sandbox.write("s/package.json", "{}");
    sandbox.write("s/.hidden/c.glsl", shader("oops"));
    sandbox.write("s/node_modules/d.glsl", shader("oops"));
    sandbox.run("check s").exits(0).says("3 shaders");
}
