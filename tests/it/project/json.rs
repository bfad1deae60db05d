//! The site's JSON, in each form and as odd as the site has it.

use std::io::Write;

use super::*;

#[test]
fn every_form_gives_the_same_picture() {
    let sandbox = Sandbox::new();
    let forms = [
        json!({ "Shader": multipass(true) }),
        json!([multipass(false)]),
        multipass(false),
        json!({ "userName": "someone", "numShaders": 1, "shaders": [multipass(false)] }),
        json!({ "shaders": [{ "Shader": multipass(true) }] }),
    ];
    for form in forms {
        sandbox.write("a.json", form.to_string());
        assert_eq!(colour(&sandbox, "a.json"), GREEN, "{form}");
    }
}

#[test]
fn the_plugins_archive_is_unpacked() {
    let sandbox = Sandbox::new();
    let mut archive = zip::ZipWriter::new(std::fs::File::create(sandbox.path("a.zip")).unwrap());
    for (name, text) in
        [("readme.txt", "hello".into()), ("../a.json", multipass(false).to_string())]
    {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap();
    assert_eq!(colour(&sandbox, "a.zip"), GREEN);
}

#[test]
fn one_shader_of_many_is_chosen_by_title_or_number() {
    let sandbox = Sandbox::new();
    let flat = |title, rgb| site_shader(title, json!([image_pass(&shader(rgb))]));
    sandbox.write("all.json", json!([flat("Red", "1, 0, 0"), flat("Blue", "0, 0, 1")]).to_string());
    sandbox.run("check all.json").exits(0).says("holds 2 shaders").says("--shader");
    assert_eq!(colour(&sandbox, "all.json"), RED);
    assert_eq!(colour(&sandbox, "all.json --shader Blue"), BLUE);
    assert_eq!(colour(&sandbox, "all.json --shader 2"), BLUE);
    sandbox.run("check all.json --shader Bleu").exits(2).says("did you mean `Blue`");
}

#[test]
fn oddities_are_forgiven() {
    let sandbox = Sandbox::new();
    let inputs = json!([
        { "id": 999, "ctype": "buffer", "src": "/presets/previz/buffer02.png", "channel": 0 },
        { "id": 5, "ctype": "hologram", "channel": 1 },
    ]);
    let passes = json!([
        { "type": "image", "code": shader("texture(iChannel0, vec2(0.5))"), "inputs": inputs },
        { "type": "buffer", "name": "Buf C", "code": shader("0, 1, 0"), "outputs": null },
        { "type": "sound", "code": "" },
        image_pass(&shader("1, 0, 0")),
    ]);
    // Half of an emoji, which JavaScript writes without complaint.
    sandbox.write("a.json", site_shader("HALF", passes).to_string().replace("HALF", "\\ud83d"));
    sandbox.run("check a.json").exits(0).says("second Image").says("no known kind");
    assert_eq!(colour(&sandbox, "a.json"), GREEN);
}

#[test]
fn an_error_names_its_tab_and_line() {
    let sandbox = Sandbox::new();
    let mut broken = multipass(true);
    broken["renderpass"][1]["code"] = shader("oops").into();
    sandbox.write("a.json", broken.to_string());
    let error = &sandbox.run("check a.json --json").exits(1).json()["diagnostics"][0];
    assert_eq!((&error["tab"], &error["line"]), (&json!("Buffer B"), &json!(2)));
}

#[test]
fn its_code_reads_only_from_the_folders_given() {
    let sandbox = Sandbox::new();
    let private = sandbox.write("private/go.glsl", "#define GO 0, 1, 0\n");
    let code = format!("#include \"{}\"\n{}", private.display(), shader("GO"));
    sandbox.write("a.json", site_shader("a", json!([image_pass(&code)])).to_string());
    sandbox.run("import a.json -o imported").exits(0);
    for input in ["a.json", "imported"] {
        sandbox.run(&format!("check {input}")).exits(2).says("may not read");
        sandbox.run(&format!("export {input} -o b.json")).exits(2).says("may not read");
        assert_eq!(colour(&sandbox, &format!("{input} -I private")), GREEN);
    }
}

#[test]
fn a_media_path_stays_inside_the_media_folder() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("media")).unwrap();
    image::RgbImage::from_pixel(1, 1, RED.into()).save(sandbox.path("wall.png")).unwrap();
    image::RgbImage::from_pixel(1, 1, GREEN.into()).save(sandbox.path("media/wall.png")).unwrap();
    let mut pass = image_pass(&shader("texture(iChannel0, vec2(0.5))"));
    for path in ["../wall.png".to_owned(), sandbox.path("wall.png").display().to_string()] {
        pass["inputs"] = json!([{ "type": "texture", "filepath": path, "channel": 0 }]);
        sandbox.write("a.json", site_shader("a", json!([pass])).to_string());
        assert_eq!(colour(&sandbox, "a.json --media media"), GREEN);
    }
}
