//! The corrections to each dialect's rules, which explain why an older baseline differs.

use crate::project::Dialect;

/// Each change that made a dialect's pictures right for its host, oldest first. Never remove one.
const CORRECTIONS: &[(Dialect, &str)] = &[
    (
        Dialect::Shadertoy,
        "with VS Code's directives, the Image reads itself in floats, `SHADER_TOY` is defined, and a uniform with \
         only a range starts at its minimum; tabs in one file are passes of their own",
    ),
    (Dialect::WebGl, WEB_GL),
    (Dialect::Book, WEB_GL),
    (
        Dialect::Book,
        "glslViewer's `BUFFER_n`, `DOUBLE_BUFFER_n` and `POSTPROCESSING` passes are drawn",
    ),
    (Dialect::Sandbox, WEB_GL),
    (
        Dialect::Sandbox,
        "the mouse starts at the centre, every unbound sampler reads the frame before, and a local variable \
         no longer makes it another dialect",
    ),
    (Dialect::Three, "the library's chunks are included, and `linearToOutputTexel` encodes sRGB"),
    (Dialect::Godot3, GODOT),
    (Dialect::Godot4, GODOT),
    (Dialect::Isf, NEW),
    (Dialect::Bonzomatic, NEW),
    (Dialect::Processing, NEW),
    (Dialect::P5, NEW),
    (Dialect::ShaderEditor, NEW),
    (Dialect::Twigl, NEW),
];

const WEB_GL: &str = "`__VERSION__` is 100 without a `#version` line, a texture of any name has its \
    `Resolution`, a comment can name a texture's file, and three.js's chunks are included";

const GODOT: &str = "the texture is multiplied into `COLOR` after `vertex()`; textures are clamped and have \
    no mipmaps unless a hint says so; and samplers and colours have their hints' defaults";

const NEW: &str =
    "the shader gets its host's inputs, which were zero when it was read as plain WebGL";

impl Dialect {
    /// The version of its rules, which was 1 in the first release.
    pub(super) fn rules(self) -> u32 {
        1 + self.corrections(1).count() as u32
    }

    /// What has been corrected after version `since`.
    pub(super) fn corrections(self, since: u32) -> impl Iterator<Item = &'static str> {
        let own = CORRECTIONS.iter().filter(move |(dialect, _)| *dialect == self);
        own.map(|(_, words)| *words).skip(since.saturating_sub(1) as usize)
    }
}
