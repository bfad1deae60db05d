//! How a program is translated.

use crate::diagnostic::{Code, Diagnostic};

/// In characters.
const LONGEST_PREFIX: usize = 64;

/// How [`Program::emit_with`](crate::Program::emit_with) translates.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EmitOptions {
    /// Leaves WGSL and MSL as naga wrote them, below the header. The other targets are not tidied.
    pub is_raw: bool,
    /// Goes before every name at the top of a file, so that two outputs can be included together.
    /// GLSL's `main` and the names inside SPIR-V, but for its entry points, stay as they are.
    pub prefix: String,
    /// Leaves out the vertex stage, and each input that the pass does not read. The offsets in the
    /// uniform block are then those of `reflection.json`, and differ from shader to shader.
    pub is_trimmed: bool,
}

impl EmitOptions {
    pub(crate) fn check(&self) -> Result<(), Diagnostic> {
        let prefix = &self.prefix;
        let is_name = prefix.starts_with(|c: char| c.is_ascii_alphabetic())
            && prefix.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
            && prefix.len() <= LONGEST_PREFIX;
        let is_kept = prefix.contains("__")
            || ["gl_", "GL_", "webgl_", "shadeport_"].iter().any(|start| prefix.starts_with(start));
        let refuse = |why: &str| {
            let message = format!("`{}` cannot be a prefix", prefix.escape_debug());
            Err(Diagnostic::error(Code::Usage, message).with_note(why))
        };
        match () {
            () if prefix.is_empty() => Ok(()),
            () if !is_name => refuse(&format!(
                "it takes a letter, then up to {} letters, digits and `_`",
                LONGEST_PREFIX - 1
            )),
            () if is_kept => refuse("names that start so, or that hold `__`, are reserved"),
            () if self.is_raw => refuse("raw text has naga's own names"),
            () => Ok(()),
        }
    }
}
