//! ShaderToy's JSON, in each of its forms.

mod convert;
mod schema;

use std::io::Cursor;

use super::error::Unusable;
use super::text::{self, JSON_LIMIT};
use crate::diagnostic::{Code, Control, Diagnostic, Source};
pub(crate) use convert::SITE_LICENCE;
use schema::{Document, Shader, Shaders};

/// The ids of something that the site always has: in the API's JSON, then in its own.
type Ids = [&'static str; 2];

pub(crate) const BUFFER_IDS: [Ids; 4] =
    [["257", "4dXGR8"], ["258", "XsXGR8"], ["259", "4sXGR8"], ["260", "XdfGR8"]];
pub(crate) const CUBE_IDS: Ids = ["41", "4dX3Rr"];

/// The shaders of one JSON file.
pub(super) struct Collection {
    /// Never empty.
    pub shaders: Vec<Shader>,
    /// Whether the file is of a form that is meant to hold many.
    pub is_bulk: bool,
}

impl Collection {
    /// Reads the file that diagnostics call `name`.
    pub fn parse(name: &str, json: &str) -> Result<Self, Diagnostic> {
        let parsed = Self::parse_exactly(json).or_else(|error| {
            let Some(plain) = text::with_plain_spaces(json) else {
                return Err(malformed(name, json, &error));
            };
            Self::parse_exactly(&plain).map_err(|error| malformed(name, &plain, &error))
        });
        parsed?.map_err(|unusable| unusable.about(name))
    }

    fn parse_exactly(json: &str) -> serde_json::Result<Result<Self, Unusable>> {
        let (shaders, is_bulk) = if json.trim_start().starts_with('[') {
            (serde_json::from_str::<Shaders>(json)?.0, false)
        } else {
            match serde_json::from_str(json)? {
                Document { shader: Some(shader), .. } => (vec![shader], false),
                Document { shaders: Some(shaders), .. } => (shaders.0, true),
                Document { error: Some(error), .. } => return Ok(Err(Unusable::Refusal(error.0))),
                Document { info, renderpass, .. } => {
                    (vec![Shader { wrapped: None, info, renderpass }], false)
                }
            }
        };
        let unwrapped = shaders.into_iter().map(|mut s| s.wrapped.take().map_or(s, |inner| *inner));
        let shaders: Vec<_> = unwrapped.filter(|shader| shader.renderpass.is_some()).collect();
        Ok(match shaders.len() {
            0 => Err(Unusable::OtherJson),
            count => Ok(Self { shaders, is_bulk: is_bulk || count > 1 }),
        })
    }

    /// The shader with this id, title or number, or else the first, with a warning if there are more.
    pub fn choose(
        &self,
        name: &str,
        wanted: Option<&str>,
    ) -> Result<(&Shader, Option<Diagnostic>), Diagnostic> {
        let helped = |diagnostic: Diagnostic| {
            diagnostic
                .with_remedy("choose one by id, title or number", Control::Shader, "")
                .with_help("or make a folder of each with `shadeport import`")
        };
        let Some(wanted) = wanted else {
            let warning = (self.shaders.len() > 1).then(|| {
                let (count, title) = (self.shaders.len(), self.shaders[0].title());
                let message = format!("{name} holds {count} shaders: using the first, {title:?}");
                helped(Diagnostic::warning(Code::Format, message))
            });
            return Ok((&self.shaders[0], warning));
        };
        let by_number = || self.shaders.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let named = self.shaders.iter().find(|s| s.id() == wanted || s.title() == wanted);
        named.or_else(by_number).map(|shader| (shader, None)).ok_or_else(|| {
            let message =
                format!("{name} has no shader `{wanted}` among its {}", self.shaders.len());
            let names = self.shaders.iter().flat_map(|shader| [shader.id(), shader.title()]);
            helped(Diagnostic::error(Code::Usage, message).with_suggestion(wanted, names))
        })
    }
}

fn malformed(name: &str, json: &str, error: &serde_json::Error) -> Diagnostic {
    let lines = json.split_inclusive('\n').take(error.line().saturating_sub(1));
    let line_start: usize = lines.map(str::len).sum();
    let offset = json.floor_char_boundary(line_start + error.column().saturating_sub(1));
    let message = match error.classify() {
        serde_json::error::Category::Eof => format!("{name} is cut short: the JSON does not end"),
        serde_json::error::Category::Data => format!("{name} is not ShaderToy JSON"),
        _ => format!("{name} is not valid JSON"),
    };
    let mut diagnostic = Diagnostic::error(Code::Format, message);
    // The site writes a whole export on one line, which is too much to draw.
    let line = json[line_start..].lines().next().unwrap_or_default();
    if line.len() < 2000 && !line.contains('\r') {
        let source = Source::new(name, line).starting_at(error.line().max(1));
        let column = offset.saturating_sub(line_start);
        let cause = error.to_string();
        let cause = cause.rsplit_once(" at line ").map_or(&*cause, |(cause, _)| cause);
        diagnostic = diagnostic.with_label(source.at(column..column + 1), cause);
    } else {
        diagnostic = diagnostic.with_note(error.to_string());
    }
    match text::paste_damage(json, offset) {
        Some(damage) => diagnostic.with_help(damage),
        None => diagnostic,
    }
}

/// The JSON inside the ZIP archive that the browser plugin exports. No name in it is ever a path.
pub(super) fn unpack(archive: &[u8]) -> Result<Vec<u8>, Unusable> {
    let mut archive = zip::ZipArchive::new(Cursor::new(archive))?;
    let is_json =
        |name: &str| name.to_lowercase().ends_with(".json") && !name.starts_with("__MACOSX");
    let index = archive.file_names().position(|name| name.is_ok_and(|name| is_json(&name)));
    let file = archive.by_index(index.ok_or(Unusable::ArchiveWithoutJson)?)?;
    match file.size() {
        size if size > JSON_LIMIT as u64 => Err(Unusable::TooLarge(JSON_LIMIT)),
        size => text::read_stream(file, size),
    }
}
