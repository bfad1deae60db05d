//! The Interactive Shader Format: a JSON header declares the uniforms, the pictures and the passes.

mod header;
mod inputs;
mod passes;

use std::ops::Range;
use std::path::Path;

use serde_json::Value;

use super::outline::{self, ItemKind};
use super::{Channel, Dialect, Input, Project, Sampling, Usage, file_input, has_extension};
use crate::diagnostic::{Code, Diagnostic, Source};
use crate::files::folder_of;
use header::{Header, field, text};

const BUILT_INS: [&str; 9] = [
    "RENDERSIZE",
    "TIME",
    "PASSINDEX",
    "isf_FragNormCoord",
    "vv_FragNormCoord",
    "IMG_PIXEL",
    "IMG_NORM_PIXEL",
    "IMG_THIS_PIXEL",
    "IMG_THIS_NORM_PIXEL",
];

/// Where the header is, if the project's one pass is an ISF file.
pub(super) fn header_in(project: &Project, source: &Source) -> Option<Range<usize>> {
    let range = header::find(source.text())?;
    project
        .dialect
        .map_or_else(|| !is_ported(source.text()), |dialect| dialect == Dialect::Isf)
        .then_some(range)
}

/// Whether the code has left ISF for another host, and only kept its header.
fn is_ported(text: &str) -> bool {
    let items: Vec<_> = outline::items(text, 0..text.len()).collect();
    let declares = |name: &str| items.iter().any(|item| item.names.contains(&name));
    let uses_built_ins =
        outline::tokens(text, 0..text.len()).any(|it| BUILT_INS.contains(&it.text));
    !declares("main")
        || BUILT_INS.into_iter().any(declares)
        || !uses_built_ins && items.iter().any(|item| item.kind == ItemKind::Uniform)
}

/// Gives a project of one pass all that the header at `range` of its `source` says.
pub(super) fn unfold(
    project: &mut Project,
    source: &Source,
    range: Range<usize>,
) -> Result<(), Diagnostic> {
    let header = Header::parse(source, range)?;
    project.dialect = Some(Dialect::Isf);
    for (fact, key) in
        [(&mut project.info.author, "CREDIT"), (&mut project.info.description, "DESCRIPTION")]
    {
        if fact.is_empty() {
            text(&header.root, key).unwrap_or_default().clone_into(fact);
        }
    }
    for input in header.objects("INPUTS")? {
        let uniform = inputs::uniform(&header, input)?;
        if matches!(uniform.usage, Usage::Sound { .. }) {
            project.passes[0]
                .channels
                .insert(0, Channel::new(&uniform.name, Input::music(), Sampling::SMOOTH));
        }
        project.declared.push(uniform);
    }
    import_pictures(&header, project, source)?;
    project.passes[0].vertex = project
        .vertex
        .take()
        .map_or_else(|| vertex_shader(project, source), |own| Ok(Some(own)))?;
    passes::unfold(&header, project)?;

    // Hosts keep the first of two inputs with one name.
    let mut seen = std::collections::BTreeSet::new();
    project.declared.retain(|uniform| seen.insert(uniform.name.clone()));
    Ok(())
}

/// `IMPORTED` is an object with a key for each name, or in version 1 a list of objects with a `NAME`.
fn import_pictures(
    header: &Header,
    project: &mut Project,
    source: &Source,
) -> Result<(), Diagnostic> {
    let imports: Vec<_> = match field(&header.root, "IMPORTED") {
        Some(Value::Object(all)) => {
            all.iter().map(|(name, fields)| (name.as_str(), fields)).collect()
        }
        _ => header
            .objects("IMPORTED")?
            .iter()
            .map(|it| (text(it, "NAME").unwrap_or(""), it))
            .collect(),
    };
    for (name, fields) in imports {
        project.declared.push(inputs::named_sampler(header, "IMPORTED", name)?);
        let Some(file) = text(fields, "PATH") else {
            return Err(
                header.error(&["IMPORTED", name], format!("the picture `{name}` needs one `PATH`"))
            );
        };
        let place = header.locate(&["IMPORTED", file]);
        let Some(path) = project.find_medium(source, file) else {
            let warning =
                Diagnostic::warning(Code::Media, format!("cannot find `{}`", file.escape_debug()));
            project.warnings.push(warning.with_label(place, ""));
            continue;
        };
        let input = project.check_access(&path).and_then(|()| file_input(&project.files, &path));
        let input = input.map_err(|error| error.with_label(place, ""))?;
        project.passes[0].channels.insert(0, Channel::unstated(name, input));
    }
    Ok(())
}

/// The `.vs` file of the same name.
fn vertex_shader(project: &Project, source: &Source) -> Result<Option<Source>, Diagnostic> {
    let Some(own) = source.path() else { return Ok(None) };
    let is_mate = |name: &Path| {
        let stems = name.file_stem().zip(own.file_stem());
        has_extension(name, &["vs"]) && stems.is_some_and(|(a, b)| a.eq_ignore_ascii_case(b))
    };
    let name =
        project.files.names_in(folder_of(own)).into_iter().find(|name| is_mate(name.as_ref()));
    name.map(|name| project.files.read_source(&own.with_file_name(name))).transpose()
}
