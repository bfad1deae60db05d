//! Loading every kind of input, project folders, custom uniforms, and what all commands share.

mod articles;
mod channels;
mod export;
mod folders;
mod json;
mod memory;
mod passes;
mod program;
mod project_file;
mod text;
mod uniforms;

use serde_json::{Value, json};

use crate::support::Sandbox;

const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];

/// An Image or buffer pass whose colour is `rgb`, the arguments of a `vec3`.
fn shader(rgb: &str) -> String {
    format!("void mainImage(out vec4 c, in vec2 p) {{\n    c = vec4(vec3({rgb}), 1.0);\n}}\n")
}

/// The colour that `arguments`, an input and its flags, give.
#[track_caller]
fn colour(sandbox: &Sandbox, arguments: &str) -> [u8; 3] {
    sandbox.run(&format!("render {arguments} -o out.png --size 2x2")).exits(0);
    sandbox.picture("out.png").get_pixel(0, 0).0
}

/// The sorted names in a folder, hidden ones too.
fn names(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(sandbox.path(folder)).unwrap();
    let mut names: Vec<_> =
        entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// A shader object of the site's JSON.
fn site_shader(title: &str, passes: Value) -> Value {
    let info = json!({ "id": "abcXYZ", "name": title, "username": "someone", "tags": ["cells"] });
    json!({ "ver": "0.1", "info": info, "renderpass": passes })
}

fn image_pass(code: &str) -> Value {
    json!({ "type": "image", "code": code, "inputs": [], "outputs": [] })
}

/// Green, but only if Common, the ids and the order of the buffers (B, then A) are all honoured.
fn multipass(is_api_form: bool) -> Value {
    let (kind, path) = if is_api_form { ("ctype", "src") } else { ("type", "filepath") };
    let [a, b] =
        if is_api_form { [json!(257), json!(258)] } else { [json!("4dXGR8"), json!("XsXGR8")] };
    let reading = |id: &Value| {
        let sampler = json!({ "filter": "nearest", "wrap": "clamp", "vflip": "true" });
        json!([{ "id": id, kind: "buffer", path: "", "channel": 2, "sampler": sampler }])
    };
    let copy = shader("texture(iChannel2, vec2(0.5))");
    site_shader(
        "Relay",
        json!([
            { "type": "image", "code": copy, "inputs": reading(&a), "outputs": [] },
            { "type": "buffer", "code": shader("GO"), "inputs": [], "outputs": [{ "id": b }] },
            { "type": "common", "code": "// SPDX-License-Identifier: MIT\r\n#define GO 0, 1, 0" },
            { "type": "buffer", "code": copy, "inputs": reading(&b), "outputs": [{ "id": a }] },
        ]),
    )
}
