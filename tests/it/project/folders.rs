//! `import`, `export` and `new`

use super::*;

fn text(sandbox: &Sandbox, name: &str) -> String {
    String::from_utf8(sandbox.read(name)).unwrap()
}

#[test]
fn an_import_keeps_the_picture_and_the_credit() {
    let sandbox = Sandbox::new();
    sandbox.write("a.json", json!({ "Shader": multipass(true) }).to_string());
    sandbox.run("import a.json -o p").exits(0);
    let files = ["buffer_a.glsl", "buffer_b.glsl", "common.glsl", "image.glsl", "shadeport.toml"];
    assert_eq!(names(&sandbox, "p"), files);
    assert_eq!(colour(&sandbox, "p"), GREEN);
    let toml: toml::Table = text(&sandbox, "p/shadeport.toml").parse().unwrap();
    let credit = ["title", "author", "licence"].map(|key| toml[key].as_str().unwrap());
    assert_eq!(credit, ["Relay", "someone", "SPDX-License-Identifier: MIT"]);
}

#[test]
fn every_kind_of_input_comes_back_from_import_and_export() {
    let sandbox = Sandbox::new();
    let noise = "/media/a/0c7bf5fe9462d5bffbd11126e82908e39be3ce56220d900f633d58fb432e56f5.png";
    let inputs = [
        ("texture", "4dXGzn", noise),
        ("volume", "", "/media/a/of-the-future.bin"),
        ("cubemap", "4dX3Rr", "/media/previz/cubemap00.png"),
        ("buffer", "XdfGR8", "/media/previz/buffer03.png"),
        ("keyboard", "4dXGRr", "/presets/tex00.jpg"),
        ("webcam", "4sf3zn", "/presets/webcam.png"),
        ("mic", "XdXGRr", "/presets/mic.png"),
        ("musicstream", "", "https://example.com/a \"track\""),
    ];
    for (kind, id, path) in inputs {
        let sampler = json!({
            "filter": "nearest", "wrap": "repeat", "vflip": "false", "srgb": "false", "internal": "byte"
        });
        let mut pass = image_pass(&shader("1"));
        pass["inputs"] = json!([
            { "id": id, "filepath": path, "type": kind, "channel": 3, "sampler": sampler, "published": 1 }
        ]);
        sandbox.write("a.json", site_shader("\"a\"\n[b]", json!([pass])).to_string());
        sandbox.run("import a.json -o p --force").exits(0);
        let back = sandbox.run("export p -o -").exits(0).json();
        assert_eq!(back["renderpass"][0]["inputs"], pass["inputs"]);
        assert_eq!(back["info"]["name"], "\"a\"\n[b]");
    }
}

#[test]
fn nothing_is_replaced_without_force() {
    let sandbox = Sandbox::new();
    sandbox.write("a.json", multipass(false).to_string());
    sandbox.write("p/image.glsl", "mine");
    for command in ["import a.json -o p", "new p"] {
        sandbox.run(command).exits(2).says("--force");
        assert_eq!(names(&sandbox, "p"), ["image.glsl"]);
        assert_eq!(text(&sandbox, "p/image.glsl"), "mine");
    }
    sandbox.run("import a.json -o p --force").exits(0);
    assert_eq!(colour(&sandbox, "p"), GREEN);
}

#[test]
fn the_titles_of_a_bulk_export_become_safe_and_distinct_names() {
    let sandbox = Sandbox::new();
    let titles = ["../../out", "Waves", "WAVES", "waves!", "NUL", "..", "波"];
    let shaders = titles.map(|title| site_shader(title, json!([image_pass(&shader("1"))])));
    sandbox.write("all.json", json!({ "shaders": shaders }).to_string());
    sandbox.run("import all.json -o a/b").exits(0);
    let expected = ["abcxyz", "nul-shader", "out", "waves", "waves-4", "waves-abcxyz", "波"];
    assert_eq!(names(&sandbox, "a/b"), expected);
    assert_eq!(names(&sandbox, ""), ["a", "all.json"]);
}

#[test]
fn an_export_needs_no_include_no_flag_and_no_uniform() {
    let sandbox = Sandbox::new();
    sandbox.write("lib/level.glsl", "#define MODE 0\nfloat level() { return float(MODE); }\n");
    let head = "#include \"lib/level.glsl\"\n//#define GAIN 2.0\nuniform vec3 tint;\nuniform int n[2], m;\n";
    sandbox.write("a.glsl", head.to_owned() + &shader("tint * level() * GAIN * float(n[1] - m)"));
    sandbox
        .run(
            "export a.glsl -o out/a.json -D MODE=1 -D GAIN --set tint=0,.5,0 --set n=0,3 --set m=2",
        )
        .exits(0);
    assert_eq!(colour(&sandbox, "out/a.json --strict"), GREEN);
}

#[test]
fn an_export_says_what_the_site_will_not_take() {
    let sandbox = Sandbox::new();
    sandbox.write("a.frag", "void main() {\n    gl_FragColor = vec4(0.0, 1.0, 0.0, 1.0);\n}\n");
    sandbox.run("export a.frag -o a.json").exits(0).says("no `mainImage`");
    assert_eq!(colour(&sandbox, "a.json"), GREEN);
}

#[test]
fn a_new_project_draws_without_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.run("new 'my \"first\"'").exits(0);
    let reply = sandbox.run("check 'my \"first\"' --strict --json").exits(0).json();
    assert_eq!(reply["diagnostics"], json!([]));
    sandbox.run("render 'my \"first\"' -o out.png --size 32x18").exits(0);
    assert!(sandbox.picture("out.png").iter().any(|&channel| channel > 128));
}
