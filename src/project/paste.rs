//! Input that is no file: text that is pasted, or piped in.

use std::sync::OnceLock;

use super::error::Unusable;
use super::load::{is_address, unpacked_text};
use super::{Loader, Project, text};
use crate::diagnostic::Diagnostic;

/// What diagnostics call standard input.
const STANDARD_INPUT: &str = "<stdin>";

impl Loader {
    /// Loads text in any format. Diagnostics call it `name`.
    pub fn load_text(&self, name: &str, text: &str) -> Result<Project, Diagnostic> {
        if is_address(text.trim()) && !text.trim().contains(char::is_whitespace) {
            return Err(Unusable::Address.about(text.trim()));
        }
        self.parse(name, None, text)
    }

    pub fn load_standard_input(&self) -> Result<Project, Diagnostic> {
        let project = self.load_text(STANDARD_INPUT, standard_input()?)?;
        // A shell may have opened a file as standard input, and a guard knows it by this name.
        Ok(Project { name: "stdin".to_owned(), loaded_from: vec!["-".into()], ..project })
    }
}

/// The text of standard input, which is read once however often it is loaded.
pub(super) fn standard_input() -> Result<&'static str, Diagnostic> {
    static TEXT: OnceLock<Result<String, Diagnostic>> = OnceLock::new();
    let read = || text::read_stream(std::io::stdin().lock(), 0).and_then(unpacked_text);
    let text = TEXT.get_or_init(|| read().map_err(|unusable| unusable.about(STANDARD_INPUT)));
    text.as_deref().map_err(Diagnostic::clone)
}
