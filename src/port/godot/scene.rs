//! The scene of a port to Godot, and its script: a table of the passes, then the code that plays them.

use std::fmt::Write;

use lang_util::SmolStr;

use crate::emit::OutputFile;
use crate::frontend::types::{Shape, Type};
use crate::port::name::Name;
use crate::port::plan::Feed;
use crate::print::Language;
use crate::program::{CompiledPass, Program};
use crate::project::{Sampling, Size};

/// What the scene needs to know of a pass.
pub(super) struct Material {
    pub file: String,
    /// The name of each sampler, and what it reads.
    pub channels: Vec<(SmolStr, Type, Feed, Sampling)>,
    pub parameters: Vec<SmolStr>,
    name: String,
    size: Size,
}

impl Material {
    pub fn new(file: String, pass: &CompiledPass, program: &Program) -> Self {
        let (name, size) =
            (pass.target.key().to_owned(), program.targets.get(pass.target).size.clone());
        Self { file, channels: Vec::new(), parameters: Vec::new(), name, size }
    }

    fn row(&self) -> String {
        let size = match self.size {
            Size::Fixed([width, height]) => format!(" \"size\": Vector2({width}, {height}),"),
            Size::Scaled(scale) => format!(" \"scale\": {scale:?},"),
            Size::Frame | Size::Computed(_) => String::new(),
        };
        let mut channels = String::new();
        for (name, ty, feed, Sampling { filter, wrap, .. }) in &self.channels {
            let source = match (feed, ty) {
                (Feed::Target(target), _) => format!("\"buffer\": \"{}\"", target.key()),
                (Feed::Picture(files), Type::Sampler(_, Shape::Flat)) => {
                    format!("\"picture\": \"{}\"", files[0])
                }
                _ => continue,
            };
            _ = writeln!(
                channels,
                "\t\t\"{name}\": {{{source}, \"filter\": \"{}\", \"wrap\": \"{}\"}},",
                filter.key(),
                wrap.key()
            );
        }
        let channels = if channels.is_empty() { channels } else { format!("\n{channels}\t") };
        format!("\t{{\"name\": \"{}\",{size} \"channels\": {{{channels}}}}},\n", self.name)
    }
}

/// `materials` ends with the Image's.
pub(super) fn files(name: &Name, materials: &[Material], language: Language) -> [OutputFile; 2] {
    let (file, is_old) = (name.snake(), language == Language::Godot3);
    let image = &materials[materials.len() - 1];
    let is_shared =
        |name: &&SmolStr| materials.iter().filter(|it| it.parameters.contains(name)).count() > 1;
    let shared: Vec<_> =
        image.parameters.iter().filter(is_shared).map(|name| format!("\"{name}\"")).collect();
    let script = if is_old { include_str!("player3.gd") } else { include_str!("player4.gd") }
        .replacen("const SHARED = []", &format!("const SHARED = [{}]", shared.join(", ")), 1)
        .replacen(
            "const PASSES = []",
            &format!(
                "const PASSES = [\n{}]",
                materials.iter().map(Material::row).collect::<String>()
            ),
            1,
        );

    // Godot 4 names a resource by a string, and Godot 3 by a number.
    let id = |number: usize| if is_old { number.to_string() } else { format!("\"{number}\"") };
    let (count, format) = (materials.len(), if is_old { 2 } else { 3 });
    let mut scene = format!("[gd_scene load_steps={} format={format}]\n\n", 2 * count + 2);
    _ = writeln!(scene, "[ext_resource path=\"{file}.gd\" type=\"Script\" id={}]", id(count + 1));
    for (number, material) in (1..).zip(materials) {
        _ = writeln!(
            scene,
            "[ext_resource path=\"{}\" type=\"Shader\" id={}]",
            material.file,
            id(number)
        );
    }
    for number in 1..=count {
        _ = writeln!(
            scene,
            "\n[sub_resource type=\"ShaderMaterial\" id={0}]\nresource_local_to_scene = true\nshader = ExtResource({0})",
            id(number)
        );
    }
    let buffers: Vec<_> = (1..count).map(|number| format!("SubResource({})", id(number))).collect();
    _ = writeln!(
        scene,
        "\n[node name=\"{}\" type=\"ColorRect\"]\nmaterial = SubResource({})\nanchor_right = 1.0\nanchor_bottom = 1.0\n\
         script = ExtResource({})\nbuffers = [{}]",
        name.pascal(),
        id(count),
        id(count + 1),
        buffers.join(", "),
    );
    [
        OutputFile::text(format!("{file}.tscn"), scene),
        OutputFile::text(format!("{file}.gd"), script),
    ]
}
