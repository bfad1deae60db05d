//! `shadeport variants`

use serde_json::{Value, json};

use crate::support::{Sandbox, repository};

/// A shader whose Image is `body`, which sets the colour `c`, after the lines of `head`.
pub fn shader(head: &str, body: &str) -> String {
    format!("{head}\nvoid mainImage(out vec4 c, vec2 p) {{\n{body}\n}}\n")
}

/// Three modes and a toggle that the last mode ignores: 6 variants, 5 programs.
pub const MODES: &str = "\
#define MODE 0 // 0=red, 1=green, 2=blue
//#define DIM
float level() {
#ifdef DIM
    return 0.4;
#else
    return 1.0;
#endif
}
void mainImage(out vec4 c, vec2 p) {
#if MODE == 0
    c = vec4(level(), 0, 0, 1);
#elif MODE == 1
    c = vec4(0, level(), 0.25, 1);
#else
    c = vec4(0, 0, 1, 1);
#endif
}
";

fn with_modes() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("modes.glsl", MODES);
    sandbox
}

fn toggles(count: usize) -> String {
    let test = |i| format!("#ifdef T{i}\nc.r += {i}.5;\n#endif\n");
    shader("", &(0..count).map(test).collect::<String>())
}

fn list(sandbox: &Sandbox, arguments: &str) -> Value {
    sandbox.run(&format!("variants --json {arguments}")).exits(0).json()
}

fn variants(listing: &Value) -> &[Value] {
    listing["variants"].as_array().unwrap()
}

fn names(listing: &Value) -> Vec<&str> {
    variants(listing).iter().map(|variant| variant["name"].as_str().unwrap()).collect()
}

fn distinct(listing: &Value) -> usize {
    variants(listing).iter().filter(|variant| variant["same_as"].is_null()).count()
}

#[test]
fn the_gallerys_voronoi_has_eighteen_variants_and_fourteen_programs() {
    let sandbox = Sandbox::new();
    sandbox.write("v.glsl", std::fs::read(repository("shadertoy/voronoi.glsl")).unwrap());
    sandbox.run("variants v.glsl").exits(0).says("3 axes, 18 variants, 14 distinct programs");
}

#[test]
fn json_lists_axes_defines_and_duplicates() {
    let listing = list(&with_modes(), "modes.glsl");
    assert_eq!(
        listing["axes"],
        json!([
            {"name": "MODE", "values": ["0", "1", "2"], "labels": ["red", "green", "blue"], "kind": "macro", "current": 0},
            {"name": "DIM", "values": [null, "1"], "labels": [null, null], "kind": "macro", "current": 0},
        ])
    );
    assert_eq!(distinct(&listing), 5);
    assert_eq!(
        listing["variants"][5],
        json!({"name": "DIM=on,MODE=2", "defines": {"MODE": "2", "DIM": "1"}, "same_as": "DIM=off,MODE=2", "compiles": true})
    );
}

#[test]
fn the_table_shows_labels_and_duplicates() {
    let table = "\
axis  from          values (* as written)
MODE  modes.glsl:1  *0 (red), 1 (green), 2 (blue)
DIM   modes.glsl:2  *off, on

#  MODE       DIM
1  0 (red)    off
2  0 (red)    on
3  1 (green)  off
4  1 (green)  on
5  2 (blue)   off
6  2 (blue)   on   same as 5

2 axes, 6 variants, 5 distinct programs
";
    assert_eq!(with_modes().run("variants modes.glsl").exits(0).stdout, table);
}

#[test]
fn flags_pin_add_and_override_axes() {
    let sandbox = with_modes();
    let pinned = list(&sandbox, "modes.glsl -D MODE=1");
    assert_eq!(names(&pinned), ["DIM=off,MODE=1", "DIM=on,MODE=1"]);
    assert_eq!(pinned["axes"].as_array().unwrap().len(), 1);
    let chosen = list(&sandbox, "modes.glsl --axis MODE=blue,0 -U DIM");
    assert_eq!(names(&chosen), ["DIM=off,MODE=2", "DIM=off,MODE=0"]);

    sandbox.write(
        "a.glsl",
        shader("#define TINT vec3(1)\nuniform float gain;", "c.rgb = TINT * gain;"),
    );
    let added = list(&sandbox, "a.glsl --axis TINT=vec3(1,0,0),vec3(2) --axis gain=1,0.5");
    assert_eq!(distinct(&added), 4);
    assert_eq!(added["variants"][1]["defines"], json!({"TINT": "vec3(1,0,0)"}));
    assert_eq!(added["variants"][1]["uniforms"], json!({"gain": "0.5"}));
    sandbox.run("variants a.glsl --axis TINY=1,2").exits(0).says("did you mean `TINT`?");
    sandbox.run("variants a.glsl --axis TINT=").exits(2);
}

#[test]
fn common_and_included_files_are_read() {
    let sandbox = Sandbox::new();
    sandbox.write("p/shadeport.toml", "common = 'common.glsl'\nimage = 'image.glsl'");
    sandbox.write("p/common.glsl", "#define LEVEL 1\n#include \"lib.glsl\"");
    let library = "#ifndef LEVEL\n#define LEVEL 0\n#endif\n#if LEVEL == 2\n#define V 1.\n#else\n#define V .5\n#endif";
    sandbox.write("p/lib.glsl", library);
    sandbox.write("p/image.glsl", shader("", "c = vec4(V);"));
    let listing = list(&sandbox, "p");
    assert_eq!(names(&listing), ["LEVEL=0", "LEVEL=1", "LEVEL=2"]);
    assert_eq!((distinct(&listing), &listing["axes"][0]["current"]), (2, &json!(1)));

    sandbox.write("a.glsl", shader("#ifdef MORE\n#include \"p/lib.glsl\"\n#endif", ""));
    assert_eq!(list(&sandbox, "a.glsl")["axes"][0]["values"], json!(["0", "2"]));
}

#[test]
fn the_project_file_sets_axes_exclusions_uniform_lists_and_seeds() {
    let sandbox = with_modes();
    sandbox.write("shadeport.toml", "axes.MODE = [0, 1]\n[[exclude]]\nMODE = 'green'\nDIM = true");
    let listing = list(&sandbox, "modes.glsl");
    assert_eq!(names(&listing), ["DIM=off,MODE=0", "DIM=on,MODE=0", "DIM=off,MODE=1"]);

    sandbox.write(
        "u/image.glsl",
        shader("uniform vec3 tint; uniform float a, unread;", "c.rgb = tint * a;"),
    );
    let settings = "image = 'image.glsl'\nseeds = [1, 2]\n[uniforms]\n\
                    tint = ['#ff0000', '#00ff00']\nunread = [1, 2]\na = { min = 0, max = 1 }";
    sandbox.write("u/shadeport.toml", settings);
    let listing = list(&sandbox, "u");
    assert_eq!((variants(&listing).len(), distinct(&listing)), (8, 4));
    assert_eq!(names(&listing)[0], "seed=1,tint=ff0000,unread=1");
    assert_eq!(variants(&list(&sandbox, "u --seed 7 --set unread=1")).len(), 2);
}

#[test]
fn above_64_combinations_a_pairwise_set_is_used() {
    let sandbox = Sandbox::new();
    sandbox.write("six.glsl", toggles(6));
    sandbox.write("seven.glsl", toggles(7));
    sandbox.write("forty.glsl", toggles(40));
    assert_eq!(variants(&list(&sandbox, "six.glsl")).len(), 64);
    assert_eq!(list(&sandbox, "seven.glsl")["coverage"], "pairwise");
    assert_eq!(variants(&list(&sandbox, "seven.glsl --all")).len(), 128);
    sandbox.run("variants forty.glsl").exits(0).says("1099511627776 combinations").says("pairwise");
    sandbox.run("variants forty.glsl --all").exits(1).says("the limit is 4096");
}

#[test]
fn switching_a_toggle_renames_no_pairwise_variant() {
    let sandbox = Sandbox::new();
    sandbox.write("before.glsl", toggles(9));
    sandbox.write("after.glsl", format!("#define T5\n{}", toggles(9)));
    let [before, after] = ["before.glsl", "after.glsl"].map(|file| list(&sandbox, file));
    let new: Vec<_> =
        names(&after).into_iter().filter(|name| !names(&before).contains(name)).collect();
    assert_eq!(new, ["T0=off,T1=off,T2=off,T3=off,T4=off,T5=on,T6=off,T7=off,T8=off"]);
}

#[test]
fn a_large_shader_is_listed_whole_and_compared_in_part() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", format!("// {}\n{MODES}", "x".repeat(1_000_000)));
    let run = sandbox.run("variants a.glsl --json").exits(0).says("only 3 of its 6 variants");
    assert_eq!(run.json()["variants"][5]["compiles"], Value::Null);
    assert_eq!(distinct(&list(&sandbox, "a.glsl --all")), 5);
}

#[test]
fn a_variant_that_does_not_compile_is_marked() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", MODES.replace("0.25", "nowhere"));
    let run = sandbox.run("variants a.glsl").exits(0).says("2 that do not compile");
    assert_eq!(run.stderr.matches("in 2 of 6 variants: all with MODE=1").count(), 1, "{run:?}");
    sandbox.run("variants a.glsl -D MODE=1").exits(1);
}

#[test]
fn the_sheet_shows_each_variant() {
    let sandbox = with_modes();
    sandbox.run("variants modes.glsl --sheet sheet.png --size 200x50 --engine cpu").exits(0);
    let sheet = sandbox.picture("sheet.png");
    for colour in [[255, 0, 0], [102, 0, 0], [0, 255, 64], [0, 102, 64], [0, 0, 255]] {
        assert_eq!(
            sheet.pixels().filter(|pixel| pixel.0 == colour).count(),
            200 * 50,
            "{colour:?}"
        );
    }
    assert!(sheet.pixels().any(|pixel| pixel.0.iter().all(|&c| c > 200)), "there are no labels");
    sandbox.run("variants modes.glsl --sheet sheet.jpg").exits(2);
}
