//! `[presets.NAME]`, on the command line and in snapshots.

use crate::support::Sandbox;

const SHADER: &str = "#define RED 0.\nconst float GREEN = 0.;\nuniform float alpha = 1.;
void mainImage(out vec4 c, vec2 p) { c = vec4(RED, GREEN, texture(iChannel0, p).b * alpha, 1); }";

const PRESET: &str = "[presets.dusk]\ndefines.RED = 0.2\nuniforms = { GREEN = 0.4, alpha = 0.6 }
channels.0 = 'builtin:white'\n";

fn colour(sandbox: &Sandbox, arguments: &str) -> [u8; 3] {
    sandbox.run(&format!("render {arguments} --size 2x2 --engine cpu -o out.png")).exits(0);
    sandbox.picture("out.png")[(0, 0)].0
}

#[test]
fn a_preset_sets_macros_constants_uniforms_and_channels_and_flags_win() {
    for (head, input) in [("image = 'a.glsl'\n", "."), ("", "a.glsl")] {
        let sandbox = Sandbox::new();
        sandbox.write("a.glsl", SHADER);
        sandbox.write("shadeport.toml", format!("{head}{PRESET}"));
        assert_eq!(colour(&sandbox, input), [0, 0, 0]);
        assert_eq!(colour(&sandbox, &format!("{input} --preset dusk")), [51, 102, 153]);
        assert_eq!(
            colour(&sandbox, &format!("{input} --preset dusk -D RED=1. --set GREEN=0")),
            [255, 0, 153]
        );
        sandbox.run(&format!("check {input} --preset duck")).exits(2).says("did you mean `dusk`?");
    }
}

#[test]
fn a_preset_binds_the_channels_of_any_pass() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", "void mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p); }");
    let passes = "buffer_a = 'a.glsl'\nimage = { file = 'a.glsl', channels.0 = 'buffer_a' }\n";
    let presets = "[presets.lit]\nchannels.buffer_a.0 = 'builtin:white'\n[presets.lost]\nchannels.0 = 'no.png'";
    sandbox.write("shadeport.toml", format!("{passes}{presets}"));
    assert_eq!([colour(&sandbox, "."), colour(&sandbox, ". --preset lit")], [[0; 3], [255; 3]]);
    sandbox.run("check . --preset lost").exits(2).says("shadeport.toml:6");
}

#[test]
fn each_preset_is_held_by_a_snapshot() {
    let sandbox = Sandbox::new();
    sandbox.write("p/a.glsl", format!("//#define MORE\n#ifdef MORE\n#endif\n{SHADER}"));
    let project = format!("image = 'a.glsl'\ntest.size = '4x4'\n{PRESET}");
    sandbox.write("p/shadeport.toml", &project);
    sandbox.run("test p --update").exits(0);
    sandbox.run("test p").exits(0);
    sandbox.write("p/shadeport.toml", project.replace("0.4", "0.9"));
    sandbox.run("test p").exits(1).says("preset=dusk");
    sandbox.write("p/shadeport.toml", project.replace("0.2", "'oops'"));
    sandbox.run("test p").exits(1).says("preset=dusk").says("oops");
}
