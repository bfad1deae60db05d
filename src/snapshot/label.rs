//! `baselines.json`: whose a folder of baselines is, and which variant its source selects.

use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::baseline::{BaselineError, versioned};
use super::stamp::Stamps;
use super::steering::Steering;
use crate::diagnostic::Result;
use crate::files::Guard;

const VERSION: u32 = 1;

/// Far more than any label takes.
const MOST_BYTES: u64 = 1 << 20;

/// What is true of all the baselines of one shader. Those of the first release have none.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Label {
    pub version: u32,
    /// The folder's place in its store. Seen from a store around that one, it is elsewhere.
    pub folder: String,
    /// The shader's path from the folder that holds the store, unless it is no file.
    pub shader: Option<String>,
    /// Which of the file's shaders it is, if not the usual one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub part: Option<Part>,
    /// What the source is as it is written, if it has modes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub selects: Option<Selected>,
    /// The options that chose among the variants when that was so.
    #[serde(default, skip_serializing_if = "Steering::is_plain")]
    pub options: Steering,
    /// While it waits for review: whether it is no proposal by itself, but comes with a picture.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub follows: bool,
    /// While it waits for review: what it was made from.
    #[serde(default, skip_serializing_if = "Stamps::is_empty")]
    pub inputs: Stamps,
}

/// One shader of a file that holds several.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Part {
    Block(usize),
    Shader(String),
}

/// What a shader with modes is when nothing overrides them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Selected {
    #[error("{0}")]
    Variant(String),
    #[error("none of its variants")]
    NoVariant,
    #[error("nothing that compiles")]
    Broken,
}

impl Label {
    pub fn new(folder: &str, shader: Option<String>, part: Option<Part>) -> Self {
        let (folder, options, inputs) = (folder.to_owned(), Steering::default(), Stamps::default());
        Self {
            version: VERSION,
            folder,
            shader,
            part,
            selects: None,
            options,
            follows: false,
            inputs,
        }
    }

    pub fn read(path: &Path) -> Result<Self, BaselineError> {
        if fs::metadata(path)?.len() > MOST_BYTES {
            return Err(BaselineError::Unreadable("it is too large".to_owned()));
        }
        let bytes = fs::read(path)?;
        let json = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        versioned(json, "version", VERSION, BaselineError::Unreadable)
    }

    pub fn write(&self, guard: &Guard, path: &Path) -> Result<()> {
        let json = serde_json::to_string_pretty(self).expect("every key is a string") + "\n";
        guard.write(path, json)
    }
}
