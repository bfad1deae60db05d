//! A baseline on disk: one PNG that carries its own record, so the two cannot come apart.

use std::fs::File;
use std::io::{self, BufReader};
use std::path::Path;

use image::{ImageFormat, ImageReader, RgbImage};
use serde::de::DeserializeOwned;

use super::record::{FORMAT, Record};
use crate::diagnostic::{self, Code, Diagnostic};
use crate::files::{Guard, WriteError};

/// The keyword of the text chunk that holds the record.
const KEYWORD: &str = "shadeport";

/// Why a baseline cannot be used.
#[derive(Debug, thiserror::Error)]
pub(super) enum BaselineError {
    #[error("there is no baseline")]
    Missing,
    #[error("the baseline cannot be read: {0}")]
    Io(io::Error),
    #[error("the baseline is not a whole PNG file ({0}); if it is in Git LFS, run `git lfs pull`")]
    Damaged(String),
    #[error("the label of the baselines is damaged: {0}")]
    Unreadable(String),
    #[error("it has format version {found}, and this shadeport reads up to version {known}")]
    Newer { found: u64, known: u32 },
}

impl From<io::Error> for BaselineError {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::NotFound { Self::Missing } else { Self::Io(error) }
    }
}

impl BaselineError {
    pub fn about(self, path: &Path) -> Diagnostic {
        let message = format!("{}: {self}", path.display());
        match self {
            Self::Newer { .. } => {
                Diagnostic::error(Code::Snapshot, message).with_help("upgrade shadeport")
            }
            _ => Diagnostic::error(Code::Io, message),
        }
    }
}

fn damaged(cause: impl ToString) -> BaselineError {
    BaselineError::Damaged(cause.to_string().trim_end_matches('.').to_owned())
}

fn open(path: &Path) -> Result<BufReader<File>, BaselineError> {
    Ok(BufReader::new(File::open(path)?))
}

/// Reads JSON whose `field` holds a version of at most `known`.
pub(super) fn versioned<T: DeserializeOwned>(
    json: &[u8],
    field: &str,
    known: u32,
    damaged: fn(String) -> BaselineError,
) -> Result<T, BaselineError> {
    let damaged = |cause: serde_json::Error| damaged(cause.to_string());
    let json: serde_json::Value = serde_json::from_slice(json).map_err(damaged)?;
    match json[field].as_u64() {
        Some(found) if found > known.into() => Err(BaselineError::Newer { found, known }),
        _ => serde_json::from_value(json).map_err(damaged),
    }
}

/// The record in the PNG at `path`. An editor or an optimiser may have stripped it.
pub(super) fn read_record(path: &Path) -> Result<Option<Record>, BaselineError> {
    let reader = png::Decoder::new(open(path)?).read_info().map_err(damaged)?;
    let chunks = &reader.info().utf8_text;
    let chunk = chunks.iter().find(|chunk| chunk.keyword == KEYWORD && !chunk.compressed);
    let Some(chunk) = chunk else { return Ok(None) };
    let json = chunk.get_text().map_err(damaged)?;
    versioned(json.as_bytes(), "format", FORMAT, BaselineError::Damaged)
}

pub(super) fn read_picture(path: &Path) -> Result<RgbImage, BaselineError> {
    let picture = ImageReader::with_format(open(path)?, ImageFormat::Png).decode();
    Ok(picture.map_err(damaged)?.into_rgb8())
}

/// Replaces the file at `path`, or leaves it as it was.
pub(super) fn write(
    guard: &Guard,
    path: &Path,
    picture: &RgbImage,
    record: Option<&Record>,
) -> diagnostic::Result<()> {
    let bytes = encode(picture, record).map_err(|cause| WriteError::new(path, cause))?;
    guard.write(path, bytes)
}

fn encode(picture: &RgbImage, record: Option<&Record>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, picture.width(), picture.height());
    encoder.set_color(png::ColorType::Rgb);
    if let Some(record) = record {
        encoder.add_itxt_chunk(KEYWORD.to_owned(), serde_json::to_string(record)?)?;
    }
    let mut writer = encoder.write_header()?;
    writer.write_image_data(picture)?;
    writer.finish()?;
    Ok(bytes)
}
