//! The compiler. To add a test, add a shader to `tests/green` or `tests/faulty`.

mod dialects;
mod limits;
mod preprocessor;
mod rounding;

use shadeport::{Program, Project};

use crate::support::{Sandbox, repository};

const GREEN: [u8; 3] = [0, 255, 0];

/// An Image pass that is green if `condition` holds.
fn green_if(condition: &str) -> String {
    format!(
        "void mainImage(out vec4 color, vec2 at) {{ color = {condition} ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1); }}"
    )
}

impl Sandbox {
    /// Renders with `arguments` on both engines, which must agree, and gives the picture.
    #[track_caller]
    fn render_on_both(&self, arguments: &str) -> image::RgbImage {
        let [cpu, gpu] = ["cpu", "gpu"].map(|engine| {
            self.run(&format!("render {arguments} -o {engine}.png --size 8x8 --engine {engine}"))
                .exits(0);
            self.picture(&format!("{engine}.png"))
        });
        assert!(
            cpu.iter().zip(gpu.iter()).all(|(a, b)| a.abs_diff(*b) <= 1),
            "{arguments}: {cpu:?} and {gpu:?}"
        );
        cpu
    }

    #[track_caller]
    fn expect_green(&self, arguments: &str) {
        let picture = self.render_on_both(arguments);
        assert!(
            picture.pixels().all(|pixel| pixel.0 == GREEN),
            "{arguments} is {:?}",
            picture.get_pixel(0, 0)
        );
    }
}

#[test]
fn green_shaders_are_green_and_pass_strict() {
    let sandbox = Sandbox::new();
    let shaders: Vec<_> = std::fs::read_dir(repository("tests/green")).unwrap().flatten().collect();
    assert!(!shaders.is_empty());
    for shader in shaders {
        sandbox.expect_green(&format!(
            "{} --strict",
            shlex::try_quote(shader.path().to_str().unwrap()).unwrap()
        ));
    }
}

#[test]
fn faulty_shaders_get_these_diagnostics() {
    insta::glob!("../faulty", "*.glsl", |path| {
        let name = path.file_name().unwrap().to_str().unwrap();
        let project = Project::from_source(name, &std::fs::read_to_string(path).unwrap());
        let drawn = Program::compile(&project).unwrap_err().to_string();
        insta::with_settings!({ snapshot_path => "../faulty/snapshots", prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!("diagnostics", drawn);
        });
    });
}

#[test]
fn desktop_habits_run_with_a_warning_and_fail_under_strict() {
    let sandbox = Sandbox::new();
    let habits = [
        ("float one = 1;", "one == 1.", "implicit conversion"),
        ("float later = iTime + 1.;", "later == 1.", "not constant"),
        ("", "iGlobalTime == 0.", "retired name"),
        ("", "texture2D(iChannel0, at).a == 1.", "retired name"),
        ("float filter = 1f;", "filter == 1.", "reserved word"),
        ("uniform vec2 iResolution;", "iResolution == vec2(8)", "already declares"),
        (
            "float round(float x) { return 7.; }",
            "round(at.x) == 7. && round(vec2(1.2)).x == 1.",
            "built-in function",
        ),
        ("const float table[] = { 1., 2. };", "table[1] == 2.", "braces"),
        ("#define JOIN(a, b) a ## b\n", "JOIN(1, 2) == 12", "pastes tokens"),
    ];
    for (declarations, condition, warning) in habits {
        sandbox.write("habit.glsl", format!("{declarations}\n{}", green_if(condition)));
        sandbox.run("check habit.glsl").exits(0).says(warning).says("WebGL 2 refuse");
        sandbox.run("check habit.glsl --strict").exits(1).says(warning);
        sandbox.expect_green("habit.glsl");
    }
}

#[test]
fn the_entry_point_may_be_a_macro_as_the_site_once_allowed() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", "#define mainImage(o, u,) o.g = sign(u.x) * gl_DepthRange.far\n\\");
    sandbox.run("check a.glsl --strict").exits(1).says("retired form");
    sandbox.expect_green("a.glsl");
}

#[test]
fn a_failed_assertion_paints_the_pixel_and_the_later_colour_wins() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", "void mainImage(out vec4 c, vec2 at) { st_assert(at.x > 4., 2); st_assert(at.x > 6.); c = vec4(1); }");
    let picture = sandbox.render_on_both("a.glsl");
    assert_eq!([0, 5, 7].map(|x| picture.get_pixel(x, 0).0), [[0, 0, 255], [255, 0, 0], [255; 3]]);
}

#[test]
fn an_error_names_its_tab_and_line_and_is_given_once() {
    let sandbox = Sandbox::new();
    let pass = |kind: &str, code: &str| serde_json::json!({ "type": kind, "code": code, "inputs": [], "outputs": [] });
    let passes = [
        pass("common", "\nfloat half_of(float x) { return x / two; }"),
        pass("image", &green_if("true")),
        pass("sound", "\n\nvec2 mainSound(float time) { return vec2(iTime); }"),
    ];
    sandbox.write(
        "a.json",
        serde_json::json!({ "ver": "0.1", "info": {}, "renderpass": passes }).to_string(),
    );
    let reply = sandbox.run("check a.json --json").exits(1).json();
    let places =
        reply["diagnostics"].as_array().unwrap().iter().filter(|each| each["severity"] == "error");
    let places: Vec<_> =
        places.map(|each| format!("{}:{}", each["tab"].as_str().unwrap(), each["line"])).collect();
    assert_eq!(places, ["Common:2", "Sound:3"]);
}

#[test]
fn each_pass_reads_common_as_if_it_were_the_only_pass() {
    let sandbox = Sandbox::new();
    sandbox.write("p/shadeport.toml", "common = 'c.glsl'\nbuffer_a = 'a.glsl'\nimage = 'i.glsl'");
    let common = "struct Pair { float a, b; };\n#define LEVEL(value) const float level = value;\n";
    sandbox.write("p/c.glsl", common);
    sandbox.write("p/a.glsl", format!("LEVEL(1.)\n{}", green_if("false")));
    let image = green_if("level == 2. && pairs[0].b == 4.");
    sandbox.write("p/i.glsl", format!("LEVEL(2.)\nPair[1] pairs = Pair[](Pair(3., 4.));\n{image}"));
    sandbox.expect_green("p --strict");

    // The Sound pass alone lacks `iTime`, and finds that in a tree that another pass parsed.
    sandbox.write("p/shadeport.toml", "common = 'c.glsl'\nimage = 'i.glsl'\nsound = 's.glsl'");
    sandbox.write("p/s.glsl", "vec2 mainSound(int index, float time) { return vec2(now()); }");
    sandbox.write("p/c.glsl", format!("{common}float now() {{ return iTime; }}"));
    sandbox.run("check p").exits(1).says("c.glsl:3:22");
}
