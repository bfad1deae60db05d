//! Why an input holds no shader, and what to do about it.

use std::io;

use super::PROJECT_FILE;
use super::sniff::Content;
use crate::diagnostic::{Code, Control, Diagnostic};

const HOW_TO_EXPORT: &str = "open the shader in a browser and save its JSON with the export button \
    of the \"Shadertoy unofficial plugin\", or export all of your own from your profile page; for \
    a shader of one tab, pasting the code into a .glsl file is enough";

/// What is wrong with an input as a whole. `Display` gives what follows the input's name.
#[derive(Debug, thiserror::Error)]
pub(super) enum Unusable {
    #[error("cannot be read: {0}")]
    Io(#[from] io::Error),
    #[error("is larger than the limit of {} MB", .0 >> 20)]
    TooLarge(usize),
    #[error("is empty")]
    Empty,
    #[error("is {}, not text", .0.map_or("a binary file".to_owned(), |content| content.to_string()))]
    Binary(Option<Content>),
    #[error("has a NUL byte on line {0}, so it is damaged or not text")]
    StrayNul(usize),
    #[error("is a saved web page (HTML), not a shader or its JSON")]
    WebPage,
    #[error("is rich text (RTF), not plain text")]
    RichText,
    #[error("is a Git LFS pointer, not the file itself")]
    LfsPointer,
    #[error("is an address, and shadeport makes no network request")]
    Address,
    #[error("is a folder without a {PROJECT_FILE} that names its passes")]
    NotAProject,
    #[error("is a damaged ZIP archive: {0}")]
    Archive(#[from] zip::result::ZipError),
    #[error("is a ZIP archive with no .json file in it")]
    ArchiveWithoutJson,
    #[error("holds the site's refusal in place of a shader: {0:?}")]
    Refusal(String),
    #[error("is JSON, but holds no ShaderToy shader")]
    OtherJson,
    #[error("has no Image pass")]
    NoImage,
    #[error(
        "has lost its line breaks, so its `//` comments and `#` directives swallow the code after them"
    )]
    LostLineBreaks,
    #[error("has no code block that holds a whole shader")]
    NoWholeBlock,
}

impl Unusable {
    /// The error about the input called `name`.
    pub fn about(self, name: impl std::fmt::Display) -> Diagnostic {
        let error = match &self {
            Self::Io(cause) if cause.kind() == io::ErrorKind::NotFound => {
                Diagnostic::error(Code::Io, format!("cannot read {name}: no such file"))
            }
            Self::Io(cause) => Diagnostic::error(Code::Io, format!("cannot read {name}: {cause}")),
            Self::TooLarge(_) => Diagnostic::error(Code::Limit, format!("{name} {self}")),
            Self::Address => Diagnostic::error(Code::Usage, format!("{name} {self}")),
            _ => Diagnostic::error(Code::Format, format!("{name} {self}")),
        };
        match self.help() {
            Some(help) => error.with_help(help),
            None if matches!(self, Self::Binary(_)) => error.with_remedy(
                "to use it as a shader's input, bind it",
                Control::Channel,
                "0=FILE",
            ),
            None => error,
        }
    }

    fn help(&self) -> Option<&'static str> {
        Some(match self {
            Self::Binary(None | Some(Content::Archive | Content::SpirV)) => {
                "give a GLSL file, ShaderToy JSON, a Markdown file or a project folder"
            }
            Self::WebPage | Self::Address | Self::Refusal(_) => HOW_TO_EXPORT,
            Self::RichText => "save it again as plain text",
            Self::LfsPointer => "fetch it with `git lfs pull`",
            Self::OtherJson => "a shader is an object with a `renderpass` list",
            Self::LostLineBreaks => "copy the text again from its source, or from its raw view",
            Self::NoWholeBlock => "a whole shader defines `mainImage`, `main` or `fragment`",
            _ => return None,
        })
    }
}
