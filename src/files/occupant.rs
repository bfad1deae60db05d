//! What lies where a result is to go: our own earlier output, or somebody's work.

use std::fs::File;
use std::io::Read;
use std::path::Path;

/// Licences go before the line that names us, and few are longer.
const HEAD_BYTES: u64 = 64 << 10;

/// The extensions of shaders and of the files that they include.
const CODE_EXTENSIONS: &str = "glsl frag fs fsh fragment glslf vert vs vsh vertex glslv glslinc \
    inc h gdshader gdshaderinc shader shadertoy wgsl hlsl metal";

/// The extensions of articles and project files.
const DOCUMENT_EXTENSIONS: &str = "md markdown mdx toml";

/// What a file holds, as far as replacing it goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Occupant {
    /// Code that shadeport did not write.
    Code,
    /// What `compile` wrote.
    Translation,
    /// A shader as the site's JSON.
    SiteJson,
    /// An article, a project file, a picture or another file that a shader could need.
    Material,
    Other,
}

impl Occupant {
    /// What is in the plain file at `path`, which is no link.
    pub fn of(path: &Path) -> Self {
        let mut head = Vec::new();
        _ = File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head));
        // Without its zeros, the ASCII in UTF-16 reads as itself.
        let text = String::from_utf8_lossy(&head).replace('\0', "");
        let extension = path.extension().unwrap_or_default();
        let is_named = |list: &str| list.split(' ').any(|one| extension.eq_ignore_ascii_case(one));
        // Our reports and pages quote shaders.
        let is_markup = text.trim_start().starts_with('<');
        // SPIR-V holds the names of functions. Not even UTF-32 has four zeros in a row.
        let is_binary = head.windows(4).any(|bytes| bytes == [0; 4]);
        let is_plain = !is_markup && !is_binary;
        let has_entry_point = ["mainImage", "void main", "shader_type", "gl_FragColor"]
            .iter()
            .any(|word| text.contains(word));

        if is_translation(&text) {
            Self::Translation
        } else if is_named(CODE_EXTENSIONS) && text.contains([';', '{', '#', '(']) {
            Self::Code
        } else if is_plain && text.contains("\"renderpass\"") {
            Self::SiteJson
        } else if is_plain && has_entry_point && text.contains('{') {
            Self::Code
        } else if is_named(CODE_EXTENSIONS) || is_named(DOCUMENT_EXTENSIONS) || head.contains(&0) {
            Self::Material
        } else {
            Self::Other
        }
    }
}

/// Whether `text` starts as a file that `compile` or `export` wrote.
pub(crate) fn is_our_output(text: &str) -> bool {
    is_translation(text) || is_export(text)
}

fn is_translation(text: &str) -> bool {
    let head = &text[..text.floor_char_boundary(HEAD_BYTES as usize)];
    head.lines().any(|line| line.starts_with("//") && line.contains("translated by shadeport"))
}

/// No tool of the site's puts its keys in this order and leaves the date at zero.
fn is_export(text: &str) -> bool {
    let head: String = text.chars().take(1024).filter(|c| !c.is_whitespace()).collect();
    head.starts_with(r#"{"ver":"0.1","flags":{"#) && head.contains(r#"","date":"0","viewed":0,"#)
}
