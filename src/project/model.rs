//! A shader before compilation.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::Channel;
use crate::diagnostic::{Diagnostic, Source};

/// A shader with all its passes and settings, not yet compiled. Cloning is cheap.
#[derive(Clone, Debug, Default)]
pub struct Project {
    /// A short name for files and titles.
    pub(crate) name: String,
    /// Text that goes before every pass.
    pub(crate) common: Option<Source>,
    /// In the author's order, which decides the order of buffers.
    pub(crate) passes: Vec<Pass>,
    /// A vertex shader for the Image pass.
    pub(crate) vertex: Option<Source>,
    pub(crate) mesh: Mesh,
    /// `None` asks for detection.
    pub(crate) dialect: Option<Dialect>,
    /// Macros that win over the source's own.
    pub(crate) defines: BTreeMap<String, Define>,
    pub(crate) include_folders: Vec<PathBuf>,
    /// Values for custom uniforms, as flat lists of components.
    pub(crate) uniforms: BTreeMap<String, Vec<f64>>,
    /// Whether what the site refuses is an error rather than a warning.
    pub(crate) strict: bool,
    /// What loading noticed.
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Project {
    /// A shader of one pass, from text. Diagnostics call it `name`.
    pub fn from_source(name: &str, text: &str) -> Self {
        let source = Source::new(name, text);
        let image = Pass { kind: PassKind::Image, source, channels: Vec::new() };
        Self { name: name.to_owned(), passes: vec![image], ..Self::default() }
    }
}

/// One program of a shader, and its inputs.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pass {
    pub kind: PassKind,
    pub source: Source,
    pub channels: Vec<Channel>,
}

/// What a pass draws into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum PassKind {
    Sound,
    Buffer(Buffer),
    Cube,
    Image,
}

impl PassKind {
    /// The name of the pass's tab on the site.
    pub fn title(self) -> &'static str {
        match self {
            Self::Sound => "Sound",
            Self::Buffer(b) => ["Buffer A", "Buffer B", "Buffer C", "Buffer D"][b as usize],
            Self::Cube => "Cube A",
            Self::Image => "Image",
        }
    }

    /// The name of the pass in file names, flags and JSON.
    pub fn key(self) -> &'static str {
        match self {
            Self::Sound => "sound",
            Self::Buffer(b) => ["buffer_a", "buffer_b", "buffer_c", "buffer_d"][b as usize],
            Self::Cube => "cube_a",
            Self::Image => "image",
        }
    }
}

/// One of the four float buffers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Buffer {
    A,
    B,
    C,
    D,
}

impl Buffer {
    pub const ALL: [Self; 4] = [Self::A, Self::B, Self::C, Self::D];
}

/// What `-D` or `-U` asks of a macro.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Define {
    /// `-D NAME`: the source's own definition, else its commented-out one, else `1`.
    On,
    /// `-D NAME=VALUE`.
    Value(String),
    /// `-U NAME`: never defined, whatever the source says.
    Off,
}

/// The geometry that the Image pass is drawn on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Mesh {
    /// Fills the frame.
    #[default]
    Quad,
    /// Seen through a perspective camera, with depth.
    Cube,
}

/// The convention that a shader's inputs and entry point follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Dialect {
    Shadertoy,
    /// Plain WebGL 1 or 2.
    WebGl,
    /// The Book of Shaders, glslCanvas and glslViewer.
    Book,
    /// GLSL Sandbox.
    Sandbox,
    /// A three.js `ShaderMaterial`.
    Three,
    /// A Godot 3 `canvas_item` shader.
    Godot3,
    /// A Godot 4 `canvas_item` shader.
    Godot4,
}

impl Dialect {
    pub const ALL: [Self; 7] = [
        Self::Shadertoy,
        Self::WebGl,
        Self::Book,
        Self::Sandbox,
        Self::Three,
        Self::Godot3,
        Self::Godot4,
    ];

    /// The dialect's name in flags, project files and JSON.
    pub fn key(self) -> &'static str {
        match self {
            Self::Shadertoy => "shadertoy",
            Self::WebGl => "webgl",
            Self::Book => "book-of-shaders",
            Self::Sandbox => "glsl-sandbox",
            Self::Three => "three",
            Self::Godot3 => "godot3",
            Self::Godot4 => "godot",
        }
    }
}
