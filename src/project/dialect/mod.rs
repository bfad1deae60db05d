//! The hosts whose shaders run here. [`table`] has a row for each, and `glsl` their preludes.

mod table;

pub use table::Dialect;

use super::{Filter, Sampling, Wrap};

impl Dialect {
    /// Every dialect.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Self::ALL.into_iter()
    }

    /// The dialect's name in flags, project files and JSON.
    pub fn key(self) -> &'static str {
        self.host().key
    }

    /// Whether the host's shaders see where the pointer is even while no button is down.
    #[cfg(feature = "viewer")]
    pub(crate) fn follows_pointer(self) -> bool {
        self == Self::Book || self.host().prelude.contains("shadeport_pointer")
    }
}

/// What a host gives its shaders, and how to tell them from others.
#[derive(Debug)]
pub(crate) struct Host {
    pub key: &'static str,
    pub entry: Entry,
    pub language: Language,
    /// Selects the host, among those with the same entry point.
    pub sign: Sign,
    /// GLSL that comes before the fragment shader. The author's names hide its own.
    pub prelude: &'static str,
    /// The same for a vertex shader.
    pub vertex_prelude: &'static str,
    /// What `#include <...>` calls the prelude, if the author has to ask for it.
    pub header: Option<&'static str>,
    /// The outputs that the prelude declares. The first that the shader names is its colour.
    pub outputs: &'static [&'static str],
    /// Words that are read as others.
    pub renames: &'static [(&'static str, &'static str)],
    /// What these samplers read until the user binds them.
    pub samplers: &'static [(&'static str, Feed)],
    /// The same for any other `sampler2D` that the shader declares.
    pub other_samplers: Option<Feed>,
    /// How the host reads pictures, where that is not as the site does.
    pub sampling: Option<Sampling>,
}

/// The function that a host calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Entry {
    MainImage,
    Main,
    /// Godot's `fragment()`.
    Fragment,
}

/// The GLSL that a host compiles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Language {
    /// GLSL ES 3.00, whatever the shader says.
    WebGl2,
    /// GLSL ES 1.00, unless a `#version` line says otherwise.
    WebGl,
    /// Desktop GLSL: what WebGL refuses draws no warning, and there are more built-in functions.
    Desktop,
}

/// Something in a shader that points to its host. An author's own variable is never one.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Sign {
    /// It has this word anywhere.
    Mentions(&'static str),
    /// It uses this name without declaring it.
    Uses(&'static str),
    /// It declares a uniform of this name, with no default.
    Declares(&'static str),
    /// It uses this name, undeclared or as a uniform or a varying.
    Takes(&'static str),
    /// It reads a uniform or a varying of this type and name, which the user has not set.
    Reads(&'static str, &'static str),
    HasUniforms,
    HasVertexShader,
    /// Its vertex shader expects a rectangle from 0 to 1, and not one that fills clip space.
    ExpectsUnitSquare,
    Any(&'static [Sign]),
    All(&'static [Sign]),
    Not(&'static Sign),
}

/// What a host feeds a sampler with.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Feed {
    /// A picture of the user's, for which this built-in one stands in.
    Picture(&'static str),
    /// The shader's own frame before.
    Previous(Filter, Wrap),
    /// A spectrum and a waveform.
    Music,
}
