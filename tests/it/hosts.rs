//! Shaders in other hosts' conventions. To add a test, add a shader to `tests/hosts` and a row to
//! `cases.tsv` there: the input, its dialect, and any flags. It must be solid green.

mod messages;
mod tabs;

use crate::support::{Run, Sandbox, repository};

const GREEN: [u8; 3] = [0, 255, 0];

/// Runs the program in `tests/hosts`.
fn run_on_case(sandbox: &Sandbox, line: &str) -> Run {
    Run::of(sandbox.command(line).current_dir(repository("tests/hosts")))
}

fn output(sandbox: &Sandbox, name: &str) -> String {
    shlex::try_quote(sandbox.path(name).to_str().unwrap()).unwrap().into_owned()
}

/// What is wrong with each case, as `judge` sees it from its input, dialect and flags.
fn faults(judge: impl Fn(&str, &str, &str) -> Option<String>) -> Vec<String> {
    let cases = std::fs::read_to_string(repository("tests/hosts/cases.tsv")).unwrap();
    assert!(cases.lines().count() > 50);
    let fault = |row: &str| {
        let mut columns = row.split('\t');
        let [input, dialect, flags] = std::array::from_fn(|_| columns.next().unwrap_or(""));
        judge(input, dialect, flags).map(|fault| format!("{input} {flags}: {fault}"))
    };
    cases.lines().filter_map(fault).collect()
}

fn expect_all_green(engine: &str) {
    let sandbox = Sandbox::new();
    let faults = faults(|input, _, flags| {
        let to = output(&sandbox, "a.png");
        let run = run_on_case(
            &sandbox,
            &format!("render {input} {flags} -o {to} --size 16x4 --engine {engine}"),
        );
        if run.status != Some(0) {
            return Some(run.stderr);
        }
        sandbox.picture("a.png").pixels().find(|it| it.0 != GREEN).map(|it| format!("{it:?}"))
    });
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_case_is_green_on_the_built_in_engine() {
    expect_all_green("cpu");
}

#[test]
fn every_case_is_green_on_the_gpu() {
    expect_all_green("gpu");
}

#[test]
fn every_case_has_its_dialect_and_translates() {
    let faults = faults(|input, dialect, flags| {
        let sandbox = Sandbox::new();
        let vertex = flags.strip_prefix("--vertex").map_or("", |_| flags);
        let run = run_on_case(
            &sandbox,
            &format!("compile {input} {vertex} --target all -o {}", output(&sandbox, "out")),
        );
        if run.status != Some(0) {
            return Some(run.stderr);
        }
        let reflection: serde_json::Value =
            serde_json::from_slice(&sandbox.read("out/reflection.json")).unwrap();
        let found = &reflection["passes"].as_array()?.last()?["dialect"];
        (found != dialect).then(|| format!("read as {found}"))
    });
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn hosts_with_several_passes_have_variants_snapshots_and_probes() {
    let sandbox = Sandbox::new();
    for input in [
        "isf/passes.fs",
        "glslviewer-passes.frag",
        "twigl-targets.frag",
        "loose-buffer",
        "ghostty-tour.glsl",
    ] {
        let listed = run_on_case(&sandbox, &format!("variants {input}")).exits(0);
        assert!(
            !listed.stdout.contains("BUFFER_0") && !listed.stdout.contains("POST"),
            "{listed:?}"
        );
        run_on_case(&sandbox, &format!("probe {input} --pixel 1,1 --size 16x4"))
            .exits(0)
            .says("pixel 1,1");
        let test = format!("test {input} --size 16x4 --snapshots {}", output(&sandbox, "store"));
        run_on_case(&sandbox, &format!("{test} --update")).exits(0);
        run_on_case(&sandbox, &test).exits(0);
    }
}

#[test]
fn an_isf_input_keeps_its_label_and_its_menu() {
    let sandbox = Sandbox::new();
    run_on_case(&sandbox, &format!("compile isf/inputs.fs -o {}", output(&sandbox, "out")))
        .exits(0);
    let reflection = String::from_utf8(sandbox.read("out/reflection.json")).unwrap();
    let reflection: String = reflection.split_whitespace().collect();
    assert!(
        reflection.contains(r#""label":"Mode","options":[[3.0,"Few"],[7.0,"Many"]]"#),
        "{reflection}"
    );
}

#[test]
fn a_filter_gets_the_test_card_or_is_told_how_to() {
    let sandbox = Sandbox::new();
    let picture = |arguments: &str, said: &str| {
        sandbox
            .run(&format!("render {arguments} -o a.png --size 64x36 --engine cpu"))
            .exits(0)
            .says(said);
        sandbox.picture("a.png")
    };
    sandbox.write(
        "a.glsl",
        "void mainImage(out vec4 c, vec2 p) { c = texelFetch(iChannel0, ivec2(p), 0); }",
    );
    picture("a.glsl", "--channel 0=builtin:testcard");
    let card = picture("a.glsl --channel 0=builtin:testcard", "wrote");
    assert_eq!([card[(0, 0)].0, card[(63, 0)].0], [[255; 3], [0; 3]]);
    assert_ne!(picture("a.glsl --dialect ghostty", "builtin:terminal"), card);

    // Whichever way its coordinates run, each host shows the card upright.
    let filters = [
        "/*{\"INPUTS\":[{\"NAME\":\"inputImage\",\"TYPE\":\"image\"}]}*/ void main() { gl_FragColor = IMG_PIXEL(inputImage, gl_FragCoord.xy); }",
        "#pragma header\nvoid main() { gl_FragColor = flixel_texture2D(bitmap, openfl_TextureCoordv); }",
        "uniform vec2 uSize; uniform sampler2D image; out vec4 c; void main() { c = texture(image, FlutterFragCoord() / uSize); }",
        "uniform sampler2D texture; varying vec4 vertTexCoord; void main() { gl_FragColor = texture2D(texture, vertTexCoord.st); }",
        "uniform sampler2D tex0; uniform vec2 texelSize; varying vec2 vTexCoord; void main() { gl_FragColor = texture2D(tex0, vTexCoord + 0. * texelSize); }",
    ];
    let is_card =
        |shown: image::RgbImage| shown.iter().zip(card.iter()).all(|(a, b)| a.abs_diff(*b) <= 1);
    for filter in filters {
        sandbox.write("b.frag", filter);
        assert!(is_card(picture("b.frag", "`builtin:testcard` stands in")), "{filter}");
    }
    sandbox.write(
        "c.gdshader",
        "shader_type canvas_item; void fragment() { COLOR = texture(TEXTURE, UV); }",
    );
    assert!(
        picture("c.gdshader", "--channel TEXTURE=builtin:testcard").iter().all(|&byte| byte == 255)
    );
    assert!(is_card(picture("c.gdshader --channel TEXTURE=builtin:testcard", "wrote")));
}
