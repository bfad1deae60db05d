//! Files as people save and paste them.

use super::*;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn ways_to_save(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    vec![
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
        ("UTF-32", marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect()),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(text).0.into()),
        ("Shift-JIS", encoding_rs::SHIFT_JIS.encode(&text.replace("café", "色の表")).0.into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("lone CR", text.replace('\n', "\r").into()),
        ("no final newline", text.trim_end().into()),
        ("trailing NUL", format!("{text}\0").into()),
        ("non-breaking spaces", text.replace(' ', "\u{a0}").into()),
        ("zero-width spaces", text.replace(' ', " \u{200b}").into()),
        ("fence", format!("````text\n{text}\n````\n").into()),
    ]
}

#[test]
fn every_format_survives_every_way_to_save_it() {
    let sandbox = Sandbox::new();
    // Each line matters: the shader does not compile if the comment swallows the next.
    let code = format!("// café\n#define GO 0, 1, 0\n{}", shader("GO"));
    sandbox.write("needs.glsl", shader("GO"));
    let formats = [
        ("a.glsl", code.clone()),
        ("a.json", format!("{:#}\n", site_shader("a", json!([image_pass(&code)])))),
        ("a.toml", "image = \"needs.glsl\" # café\n[defines]\nGO = \"0,1,0\"\n".to_owned()),
        ("a.md", format!("# Title\n\n```glsl\n{code}```\n")),
    ];
    for (name, text) in formats {
        for (way, bytes) in ways_to_save(&text) {
            sandbox.write(name, bytes);
            let run = sandbox.run(&format!("check {name}"));
            assert_eq!(run.status, Some(0), "{name} with {way}: {run:?}");
        }
    }
}

#[test]
fn content_decides_whatever_the_name() {
    let sandbox = Sandbox::new();
    let json = site_shader("a", json!([image_pass(&shader("0, 1, 0"))])).to_string();
    for (name, text) in
        [("A.JSON", &json), ("json.txt", &json), ("模様 1/Ü.GLSL", &shader("0, 1, 0"))]
    {
        sandbox.write(name, text);
        assert_eq!(colour(&sandbox, &format!("'{name}'")), GREEN, "{name}");
    }
}

#[test]
fn a_fence_around_a_paste_keeps_the_line_numbers() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", format!("```glsl\n{}```\n", shader("oops")));
    assert_eq!(sandbox.run("check a.glsl --json").exits(1).json()["diagnostics"][0]["line"], 3);
}

#[test]
fn a_fence_in_a_comment_is_no_fence() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.glsl", format!("/*\n```\n{}```\n*/\n{}", shader("1, 0, 0"), shader("0, 1, 0")));
    assert_eq!(colour(&sandbox, "a.glsl"), GREEN);
}

#[test]
fn what_is_no_shader_is_named() {
    let sandbox = Sandbox::new();
    let cases: [(&str, &[u8], &str); 13] = [
        ("a.glsl", b" \n", "is empty"),
        ("a.glsl", b"\x7fELF\x02\x01\0\0\x01", "is a binary file"),
        ("a.glsl", b"\x89PNG\r\n\x1a\n", "is a picture"),
        ("a.glsl", b"{\\rtf1\\ansi void main", "rich text"),
        ("a.glsl", b"// one line void mainImage(out vec4 c, vec2 p) {}", "lost its line breaks"),
        ("a.json", b"<!DOCTYPE html>\n<html>", "saved web page"),
        ("a.json", br#"{"Error": "Shader not found"}"#, "Shader not found"),
        ("a.json", br#"{"name": "a package"}"#, "holds no ShaderToy shader"),
        ("a.json", br#"{"renderpass": [{"code": "voi"#, "cut short"),
        ("a.json", "{“renderpass”: []}".as_bytes(), "typographic quotes"),
        ("a.json", b"{&quot;renderpass&quot;: []}", "HTML entities"),
        ("a.toml", b"1 version = 1\n2 image = \"a.glsl\"\n", "line numbers"),
        ("a.toml", "[render]\ntime = −1\n".as_bytes(), "typographic minus"),
    ];
    for (name, bytes, cause) in cases {
        sandbox.write(name, bytes);
        sandbox.run(&format!("check {name}")).exits(2).says(name).says(cause);
    }
    sandbox.run("check a.gls").exits(2).says("no such file").says("did you mean `a.glsl`");
    sandbox.run("check vornoi").exits(2).says("the gallery has `voronoi`");
    sandbox.run("check https://www.shadertoy.com/view/abcXYZ").exits(2).says("export button");
}

#[test]
fn a_source_past_the_limit_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("big.glsl", " ".repeat(16 << 20) + &shader("1"));
    sandbox.run("check big.glsl").exits(1).says("larger than the limit of 16 MB");
}

#[test]
fn standard_input_takes_code_and_json() {
    let sandbox = Sandbox::new();
    for text in [shader("0, 1, 0"), multipass(true).to_string()] {
        let input = std::fs::File::open(sandbox.write("input", text)).unwrap();
        crate::support::Run::of(sandbox.command("render - -o out.png --size 2x2").stdin(input))
            .exits(0);
        assert_eq!(sandbox.picture("out.png").get_pixel(0, 0).0, GREEN);
    }
}
