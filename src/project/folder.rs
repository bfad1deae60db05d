//! Writes project folders.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::site::Collection;
use super::{Info, PROJECT_FILE, Project, load, paste, text};
use crate::diagnostic::{Code, Control, Diagnostic, Error, Result};
use crate::files::{Batch, Guard, Purpose, Vfs};

const STARTER: [(&str, &str); 4] = [
    (PROJECT_FILE, include_str!("starter/shadeport.toml")),
    ("common.glsl", include_str!("starter/common.glsl")),
    ("buffer_a.glsl", include_str!("starter/buffer_a.glsl")),
    ("image.glsl", include_str!("starter/image.glsl")),
];

/// What to do about a file that exists already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Existing {
    /// Fail, and write nothing.
    Refuse,
    /// Write over it.
    Replace,
}

/// A project folder that was written.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Written {
    /// Where it is.
    #[serde(serialize_with = "lossy")]
    pub folder: PathBuf,
    /// The shader's title. This and the next two are empty if they are not known.
    pub title: String,
    /// Who wrote the shader.
    pub author: String,
    /// The terms that it is under.
    pub licence: String,
    /// The names of the files in the folder.
    pub files: Vec<String>,
}

fn lossy<S: serde::Serializer>(path: &Path, to: S) -> Result<S::Ok, S::Error> {
    to.collect_str(&path.display())
}

/// What an import wrote.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// A project for each shader.
    pub projects: Vec<Written>,
    /// What had to be left out, or guessed.
    pub warnings: Vec<Diagnostic>,
}

/// Writes a project for each shader of the JSON at `input`, or for `only` one, all or none.
pub(crate) fn import_json(
    input: &Path,
    only: Option<&str>,
    folder: &Path,
    existing: Existing,
) -> Result<Imported> {
    let name = input.display().to_string();
    let json = if name == "-" {
        paste::standard_input()?.to_owned()
    } else {
        load::read_input(&Vfs::default(), input)?
    };
    text::refuse_wrappers(&json).map_err(|unusable| unusable.about(&name))?;
    let collection = Collection::parse(&name, &text::unfenced(&json))?;
    let is_bulk = collection.is_bulk && only.is_none();
    let shaders = if is_bulk {
        collection.shaders.iter().collect()
    } else {
        vec![collection.choose(&name, only)?.0]
    };

    let guard = Guard::default();
    guard.protect([input]);
    let (mut batch, mut taken) = (guard.batch(), BTreeSet::new());
    let (mut written, mut warnings) = (Vec::new(), Vec::new());
    for shader in shaders {
        let project = match shader.to_project(&name) {
            Ok(project) => project,
            Err(error) if is_bulk => {
                let note = format!("leaving out the shader {:?}", shader.title());
                warnings.push(error.with_severity(crate::Severity::Warning).with_note(note));
                continue;
            }
            Err(error) => return Err(error.into()),
        };
        let own_folder = is_bulk.then(|| folder.join(folder_name(&project.info, &mut taken)));
        let folder = own_folder.as_deref().unwrap_or(folder);
        written.push(stage(&mut batch, folder, project.to_folder(), &project.info, existing)?);
        warnings.extend(project.warnings);
    }
    if written.is_empty() {
        warnings.push(Diagnostic::error(Code::Format, format!("{name} holds no usable shader")));
    }
    let warnings = Error::check(warnings)?;
    batch.commit()?;
    Ok(Imported { projects: written, warnings })
}

/// Writes `project`, which is made of the site's tabs, into `folder`.
pub(crate) fn import_tabs(
    project: &Project,
    folder: &Path,
    existing: Existing,
) -> Result<Imported> {
    let guard = Guard::default();
    guard.protect(&project.loaded_from);
    let (mut batch, info) =
        (guard.batch(), Info { title: project.name.clone(), ..project.info.clone() });
    let written = stage(&mut batch, folder, project.to_folder(), &info, existing)?;
    batch.commit()?;
    Ok(Imported { projects: vec![written], warnings: project.warnings.clone() })
}

/// Writes a small project to start from.
pub fn create(folder: &Path, existing: Existing) -> Result<Written> {
    let absolute = std::path::absolute(folder).unwrap_or_else(|_| PathBuf::from(folder));
    let title = absolute.file_name().unwrap_or("Untitled".as_ref()).to_string_lossy().into_owned();
    let quoted = toml::Value::from(title.as_str()).to_string();
    let files =
        STARTER.map(|(name, text)| (name.to_owned(), text.replace("\"Untitled\"", &quoted)));
    let mut batch = Guard::default().batch();
    let written =
        stage(&mut batch, folder, files.into(), &Info { title, ..Info::default() }, existing)?;
    batch.commit()?;
    Ok(written)
}

fn stage(
    batch: &mut Batch,
    folder: &Path,
    files: Vec<(String, String)>,
    info: &Info,
    existing: Existing,
) -> Result<Written, Diagnostic> {
    for (name, text) in &files {
        let path = folder.join(name);
        if existing == Existing::Refuse && path.symlink_metadata().is_ok() {
            let error =
                Diagnostic::error(Code::Usage, format!("{} exists already", path.display()));
            let help = "name another folder, or replace its files";
            return Err(error.with_remedy(help, Control::Replace, ""));
        }
        batch.write_as(&path, Purpose::Source, text.as_bytes())?;
    }
    let Info { title, author, licence, .. } = info.clone();
    let files = files.into_iter().map(|(name, _)| name).collect();
    Ok(Written { folder: folder.to_owned(), title, author, licence, files })
}

/// A name from the shader's title that is safe on every file system, and not yet `taken`.
fn folder_name(info: &Info, taken: &mut BTreeSet<String>) -> String {
    let mut name =
        [&info.title, &info.id, "shader"].map(slug).into_iter().find(|name| !name.is_empty());
    let name = name.get_or_insert_default();
    if super::is_device_name(name) {
        name.push_str("-shader");
    }
    let with_id = format!("{name}-{}", slug(&info.id)).trim_end_matches('-').to_owned();
    let numbered = (taken.len() + 1..).map(|number| format!("{name}-{number}"));
    let mut choices = [name.clone(), with_id].into_iter().chain(numbered);
    choices.find(|choice| taken.insert(choice.clone())).unwrap_or_default()
}

/// The words of `text` in lower case, joined by hyphens.
fn slug(text: &str) -> String {
    let text = text.to_lowercase();
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let slug = words.collect::<Vec<_>>().join("-");
    slug[..slug.floor_char_boundary(60)].trim_end_matches('-').to_owned()
}
