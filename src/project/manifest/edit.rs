//! Storing presets and channels in a project file, with its comments and its layout kept.

use std::path::{Path, PathBuf};

use toml_edit::{DocumentMut, InlineTable, Item, Table, TableLike, Value as Toml};

use super::VERSION;
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::files::{Vfs, folder_of};
use crate::project::binding::{Binding, FILTERS, KINDS, WRAPS, word_for};
use crate::project::{Define, PRESET_NAMES, PROJECT_FILE, PassId, Project, Revision, Value};
use crate::project::{has_extension, is_preset_name};

/// The project file of one shader, being edited. It is made if there is none.
pub(crate) struct Editor {
    path: PathBuf,
    before: Option<String>,
    document: DocumentMut,
    /// For a loose shader, its key under `shaders`.
    section: Option<String>,
}

impl Editor {
    /// `project` was loaded from `input`.
    pub fn open(project: &Project, input: &Path) -> Result<Self> {
        // A folder of loose tabs has the settings of its Image.
        let image = project.pass(PassId::IMAGE).and_then(|pass| pass.source.path());
        let input = image.filter(|_| input.is_dir()).unwrap_or(input);
        let own = project.loaded_from.iter().find(|path| has_extension(path, &["toml"]));
        let path = own.cloned().unwrap_or_else(|| folder_of(input).join(PROJECT_FILE));
        let before = match std::fs::read_to_string(&path) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => None,
            read => Some(read.map_err(|error| fault(&path, error))?),
        };
        let text = before.clone().unwrap_or_else(|| format!("version = {VERSION}\n"));
        let document: DocumentMut = text.parse().map_err(|error| fault(&path, error))?;
        let has_passes = document.iter().any(|(key, _)| super::is_pass_key(key));
        let (identity, folder) = (|path: &Path| Vfs::default().identity(path), folder_of(&path));
        let section = match own {
            Some(_) if has_passes => None,
            _ if has_passes => return Err(fault(&path, "it describes another shader").into()),
            _ => {
                let sections = document.get("shaders").and_then(Item::as_table_like);
                let mut keys =
                    sections.into_iter().flat_map(|table| table.iter().map(|entry| entry.0));
                let known = keys.find(|key| identity(&folder.join(key)) == identity(input));
                Some(known.map_or_else(|| seen_from(folder, input), str::to_owned))
            }
        };
        Ok(Self { path, before, document, section })
    }

    /// Stores a preset: the one called `base`, if any, with these values over its own.
    pub fn store_preset(
        &mut self,
        name: &str,
        base: Option<&str>,
        defines: &[(&str, &Define)],
        uniforms: &[(String, Value)],
        channels: &[(String, Binding)],
    ) -> Result<()> {
        if !is_preset_name(name) {
            return Err(Diagnostic::error(Code::Usage, PRESET_NAMES).into());
        }
        let channels: Vec<_> = channels.iter().map(|(key, it)| (key, self.binding(it))).collect();
        let shared = base.and_then(|base| self.document.get("presets")?.get(base).cloned());
        let presets = table_in(self.own()?, "presets", Style::Header)?;
        if presets.iter().any(|(other, _)| other != name && other.eq_ignore_ascii_case(name)) {
            return Err(
                Diagnostic::error(Code::Usage, "another preset differs only in case").into()
            );
        }
        if base != Some(name) || !presets.contains_key(name) {
            let inherited = base.and_then(|base| presets.get(base).cloned()).or(shared);
            let preset = table_in(presets, name, Style::Header)?;
            preset.clear();
            for (key, part) in
                inherited.iter().filter_map(Item::as_table_like).flat_map(TableLike::iter)
            {
                let values = part.as_table_like().into_iter().flat_map(TableLike::iter);
                for (name, value) in
                    values.filter_map(|(name, it)| Some((name, it.clone().into_value().ok()?)))
                {
                    set(table_in(preset, key, Style::Dotted)?, name, value);
                }
            }
        }
        // A preset without values still needs its heading.
        presets
            .get_mut(name)
            .and_then(Item::as_table_mut)
            .into_iter()
            .for_each(|it| it.set_implicit(false));
        let preset = table_in(presets, name, Style::Header)?;
        for (name, define) in defines {
            set(table_in(preset, "defines", Style::Dotted)?, name, of_define(define));
        }
        for (name, value) in uniforms {
            set(table_in(preset, "uniforms", Style::Dotted)?, name, of_value(value));
        }
        for (name, binding) in channels {
            set_channel(table_in(preset, "channels", Style::Dotted)?, name, binding)?;
        }
        Ok(())
    }

    /// Stores what [`Project::set_channel`] takes.
    pub fn store_channel(&mut self, name: &str, binding: &Binding) -> Result<()> {
        let (binding, (pass, key)) =
            (self.binding(binding), name.split_once('.').unwrap_or(("image", name)));
        let is_loose = self.section.is_some();
        let mut table = self.own()?;
        // The table outside the passes wins over theirs.
        let outside = table.get("channels");
        let has = |table: Option<&Item>| {
            table.is_some_and(|it| {
                it.get(key).is_some() || it.get(format!("iChannel{key}")).is_some()
            })
        };
        let is_outside =
            has(if pass == "image" { outside } else { outside.and_then(|it| it.get(pass)) });
        let is_named = table.get("passes").is_some_and(|passes| passes.get(pass).is_some());
        if is_loose || is_outside || !is_named && !table.contains_key(pass) {
            return set_channel(table_in(table, "channels", Style::Dotted)?, name, binding);
        } else if is_named {
            table = table_in(table, "passes", Style::Header)?;
        }
        if let Some(Item::Value(file @ Toml::String(_))) = table.get_mut(pass) {
            let (decor, name) = (file.decor().clone(), file.clone().decorated(" ", ""));
            *file = InlineTable::from_iter([("file", name)]).into();
            *file.decor_mut() = decor;
        }
        let channels = table_in(table_in(table, pass, Style::Header)?, "channels", Style::Dotted)?;
        set_channel(channels, key, binding)
    }

    /// The change to the file.
    pub fn finish(self) -> Revision {
        let mut text = self.document.to_string();
        let before = self.before.as_deref().unwrap_or_default();
        if before.contains("\r\n") {
            text = text.replace("\r\n", "\n").replace('\n', "\r\n");
        }
        if before.starts_with('\u{feff}') && !text.starts_with('\u{feff}') {
            text.insert(0, '\u{feff}');
        }
        Revision::of_file(self.path, self.before.map(String::into_bytes), text.into_bytes())
    }

    /// The table of this shader's settings.
    fn own(&mut self) -> Result<&mut dyn TableLike> {
        let root = self.document.as_table_mut();
        match &self.section {
            Some(key) => table_in(table_in(root, "shaders", Style::Header)?, key, Style::Header),
            None => Ok(root),
        }
    }

    fn binding(&self, binding: &Binding) -> Toml {
        let Binding { mut source, kind, filter, wrap, flip } = binding.clone();
        if Path::new(&source).is_file() {
            source = seen_from(folder_of(&self.path), Path::new(&source));
        }
        let options = [
            ("kind", kind.map(|kind| word_for(KINDS, &kind).into())),
            ("filter", filter.map(|filter| word_for(FILTERS, &filter).into())),
            ("wrap", wrap.map(|wrap| word_for(WRAPS, &wrap).into())),
            ("flip", flip.map(Toml::from)),
        ];
        let options = options.into_iter().filter_map(|(key, value)| Some((key, value?)));
        let table: InlineTable =
            [("source", Toml::from(&source))].into_iter().chain(options).collect();
        if table.len() == 1 { source.into() } else { table.into() }
    }
}

fn fault(path: &Path, reason: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(Code::Io, format!("cannot save to {}: {reason}", path.display()))
}

/// The path of `file` from `folder` if it lies inside, and else its full path.
fn seen_from(folder: &Path, file: &Path) -> String {
    let real = |folder: &Path| {
        Path::new(".").join(folder).canonicalize().unwrap_or_else(|_| folder.into())
    };
    let file = real(folder_of(file)).join(file.file_name().unwrap_or_default());
    match file.strip_prefix(real(folder)) {
        Ok(inner) => inner.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"),
        Err(_) => file.display().to_string(),
    }
}

/// How a new table is written.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// `[a.b]`
    Header,
    /// `a.b = ...`
    Dotted,
}

fn table_in<'a>(
    outer: &'a mut dyn TableLike,
    key: &str,
    style: Style,
) -> Result<&'a mut dyn TableLike> {
    if !outer.contains_key(key) {
        let mut table = Table::new();
        table.set_implicit(true);
        table.set_dotted(style == Style::Dotted);
        outer.insert(key, Item::Table(table));
    }
    let table = outer.get_mut(key).and_then(Item::as_table_like_mut);
    table.ok_or_else(|| Diagnostic::error(Code::Format, format!("`{key}` must be a table")).into())
}

/// A value that is replaced leaves its comment to the new one.
fn set(table: &mut dyn TableLike, key: &str, mut value: Toml) {
    match table.get_mut(key) {
        Some(Item::Value(old)) => {
            *value.decor_mut() = old.decor().clone();
            *old = value;
        }
        _ => _ = table.insert(key, Item::Value(value)),
    }
}

fn set_channel(mut table: &mut dyn TableLike, mut name: &str, binding: Toml) -> Result<()> {
    if let Some((pass, channel)) = name.split_once('.') {
        name = channel;
        if pass != "image" {
            table = table_in(table, pass, Style::Dotted)?;
        }
    }
    let long = format!("iChannel{name}");
    let key = if table.contains_key(&long) { &long } else { name };
    set(table, key, binding);
    Ok(())
}

/// A number keeps its spelling if TOML has it, because `4.0` and `4` differ in GLSL.
fn of_define(define: &Define) -> Toml {
    match define {
        Define::On => true.into(),
        Define::Off => false.into(),
        Define::Value(text) => {
            let number = text.parse::<Toml>().ok().filter(|it| it.is_integer() || it.is_float());
            number
                .filter(|_| text.parse::<f64>().is_ok_and(f64::is_finite))
                .unwrap_or_else(|| text.into())
        }
    }
}

fn of_value(value: &Value) -> Toml {
    match value {
        Value::Numbers(numbers) if numbers.len() == 1 => numbers[0].into(),
        Value::Numbers(numbers) => numbers.iter().copied().collect(),
        Value::Colour(_) => value.to_string().into(),
    }
}
