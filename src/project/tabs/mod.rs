//! The site's tabs as people copy them: into a file each, or into one file under headings.
//!
//! Copying loses the wiring. What comments say of it is read here, and the front end guesses the rest.

mod comments;
mod name;
mod sections;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

pub(crate) use name::words;

use super::load::SHADER_EXTENSIONS;
use super::{Pass, PassId, Project, has_extension, outline};
use crate::diagnostic::{Code, Diagnostic, Source};
use crate::files::{Vfs, folder_of, is_our_output};
use crate::order::Order;
use crate::syntax::{Directive, may_have, scan};
use name::Tab;

/// What a tab may be saved as, besides a shader file and a file with no extension.
const TEXT_EXTENSIONS: &[&str] = &["txt", "text", "c", "cpp", "h", "inc", "glslinc"];

/// The files of one shader's tabs.
#[derive(Debug)]
pub(crate) struct TabFiles {
    /// What all their names start with, in lower case and without separators.
    prefix: String,
    /// In the site's order.
    tabs: Vec<(Tab, Source)>,
    /// Further files with the name of a tab that another file has.
    doubles: Vec<PathBuf>,
}

impl TabFiles {
    /// The shaders in `folder` whose files have the names of tabs. Some may be an Image alone.
    pub fn all_in(files: &Vfs, folder: &Path) -> Result<Vec<Self>, Diagnostic> {
        let shaders = by_prefix(files, folder)
            .into_iter()
            .map(|(prefix, paths)| Self::read(files, prefix, paths));
        shaders.filter_map(Result::transpose).collect()
    }

    /// The shader that `folder` stands for: the one whose names have no prefix, or else the only one.
    pub fn only_in(files: &Vfs, folder: &Path) -> Result<Option<Self>, Diagnostic> {
        let mut all = Self::all_in(files, folder)?;
        all.retain(|it| it.prefix.is_empty() || it.is_several());
        let is_clear = all.len() == 1 || all.first().is_some_and(|it| it.prefix.is_empty());
        Ok(all.into_iter().next().filter(|_| is_clear))
    }

    /// The shader of several files whose Image is the file at `path`.
    pub fn around(files: &Vfs, path: &Path) -> Result<Option<Self>, Diagnostic> {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let Some((Tab::IMAGE, prefix)) = tab_of(&stem) else { return Ok(None) };
        // Listing a large folder for each of its shaders would take long.
        if Tab::ending(&stem).is_none() && !may_read_buffers(files, path) {
            return Ok(None);
        }
        let paths = by_prefix(files, path.parent().unwrap_or(Path::new("")))
            .remove(&prefix)
            .unwrap_or_default();
        let found = Self::read(files, prefix, paths)?;
        Ok(found.filter(|it| it.is_several() && it.image().file_name() == path.file_name()))
    }

    /// The shader of several files that `input` stands for, as its folder or as its Image.
    #[cfg(feature = "cpu")]
    pub fn at(files: &Vfs, input: &Path) -> Option<Self> {
        use super::manifest::{self, Manifest};
        let found = if files.is_dir(input) {
            Self::only_in(files, input)
        } else {
            Self::around(files, input)
        };
        let is_ruled = |tabs: &Self| {
            let project_file = manifest::nearest(files, tabs.image());
            project_file.is_some_and(|file| {
                Manifest::open(files, &file, |it| Ok(it.pass_in(tabs.image()).is_some()))
                    .unwrap_or(true)
            })
        };
        found.ok()?.filter(|tabs| tabs.is_several() && !is_ruled(tabs))
    }

    fn read(
        files: &Vfs,
        prefix: String,
        paths: Vec<(Tab, PathBuf)>,
    ) -> Result<Option<Self>, Diagnostic> {
        if paths.iter().all(|(tab, _)| *tab != Tab::IMAGE) {
            return Ok(None);
        }
        let mut this = Self { prefix, tabs: Vec::new(), doubles: Vec::new() };
        for (tab, path) in paths {
            if this.source(tab).is_some() {
                this.doubles.push(path);
            } else {
                this.tabs.push((tab, files.read_source(&path)?));
            }
        }
        // A translation has files with the names of tabs, too.
        this.tabs.retain(|(_, source)| !is_our_output(source.text()));
        // Common may hold the entry point, or a macro for it.
        let common = this.source(Tab::Common).cloned();
        this.tabs.retain(|(tab, source)| match *tab {
            Tab::Common => !is_shader_of_its_own(source),
            Tab::Pass(id) => [source]
                .into_iter()
                .chain(&common)
                .any(|it| has_word(it, sections::entry_point(id))),
        });
        if let Some(common) = &common {
            // An Image that has its own copy of Common's code was never written to go with the rest.
            if this
                .source(Tab::IMAGE)
                .is_some_and(|image| !signatures(image).is_disjoint(&signatures(common)))
            {
                this.tabs.retain(|(tab, _)| *tab == Tab::IMAGE);
            }
            let is_explicit = this
                .tabs
                .iter()
                .all(|(tab, it)| *tab == Tab::Common || always_includes(it, common));
            this.tabs.retain(|(tab, _)| *tab != Tab::Common || !is_explicit);
        }
        // VS Code's directives say all that there is to say about the passes.
        let is_loose = this.source(Tab::IMAGE).is_some_and(|image| !may_have(image.text(), &["iChannel"]) || {
            !scan(image.text()).iter().any(|line| matches!(&line.directive, Directive::Other(it) if it.starts_with("iChannel")))
        });
        Ok(is_loose.then_some(this))
    }

    fn source(&self, wanted: Tab) -> Option<&Source> {
        self.tabs.iter().find(|(tab, _)| *tab == wanted).map(|(_, source)| source)
    }

    pub fn is_several(&self) -> bool {
        self.tabs.len() > 1
    }

    pub fn image(&self) -> &Path {
        self.source(Tab::IMAGE).and_then(Source::path).unwrap_or(Path::new(""))
    }

    /// The input that stands for the shader: its folder, unless its files' names set it apart there.
    pub fn input(&self) -> &Path {
        match folder_of(self.image()) {
            _ if !self.prefix.is_empty() => self.image(),
            folder if folder.as_os_str().is_empty() => Path::new("."),
            folder => folder,
        }
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.tabs.iter().filter_map(|(_, source)| source.path())
    }

    pub fn into_project(self, files: &Vfs) -> Result<Project, Diagnostic> {
        let input = files.identity(self.input());
        let name = if self.prefix.is_empty() { input.file_name() } else { input.file_stem() };
        let name = name.map_or("shader".into(), |name| name.to_string_lossy());
        let mut project =
            Project { name: name.into_owned(), files: files.clone(), ..Project::default() };
        self.paths().for_each(|path| project.note_read(path));
        for path in &self.doubles {
            let message = format!("leaving out {}: another file is the same tab", path.display());
            project.warnings.push(Diagnostic::warning(Code::Usage, message));
        }
        assemble(project, self.tabs)
    }
}

/// The project whose tabs are sections of `source`, if it has such.
pub(super) fn in_one_file(
    name: &str,
    source: &Source,
    files: &Vfs,
) -> Result<Option<Project>, Diagnostic> {
    let project = || Project { name: name.to_owned(), files: files.clone(), ..Project::default() };
    sections::split(source).map(|tabs| assemble(project(), tabs)).transpose()
}

fn assemble(mut project: Project, mut tabs: Vec<(Tab, Source)>) -> Result<Project, Diagnostic> {
    tabs.order_by_key(|(tab, _)| *tab);
    for (tab, source) in tabs {
        match tab {
            Tab::Common => project.common = Some(source),
            Tab::Pass(id) => project.passes.push(Pass::new(id, source)),
        }
    }
    for index in 0..project.passes.len() {
        project.passes[index].channels = comments::channels(&project, &project.passes[index])?;
    }
    project.is_loose = true;
    Ok(project)
}

/// The tab that a file's name gives, and its prefix. Any other name may be the Image of the tabs
/// that start with it, and `main` that of those with no prefix.
fn tab_of(stem: &str) -> Option<(Tab, String)> {
    Tab::ending(stem).or_else(|| match name::significant(stem).concat() {
        name if name == "main" => Some((Tab::IMAGE, String::new())),
        name => (!name.is_empty()).then_some((Tab::IMAGE, name)),
    })
}

/// The files in `folder` that may be tabs, the likelier first.
fn by_prefix(files: &Vfs, folder: &Path) -> BTreeMap<String, Vec<(Tab, PathBuf)>> {
    let mut names: Vec<PathBuf> = files.names_in(folder).into_iter().map(PathBuf::from).collect();
    names.retain(|name| {
        let is_text = name.extension().is_none() || has_extension(name, TEXT_EXTENSIONS);
        (is_text || has_extension(name, SHADER_EXTENSIONS))
            && !name.to_string_lossy().starts_with('.')
    });
    names.order_by_key(|name| !has_extension(name, SHADER_EXTENSIONS));
    let stem = |name: &Path| name.file_stem().unwrap_or_default().to_string_lossy().into_owned();

    let mut groups = BTreeMap::<String, Vec<_>>::new();
    let mut others = Vec::new();
    for name in names {
        match Tab::ending(&stem(&name)) {
            Some((tab, prefix)) if files.is_file(&folder.join(&name)) => {
                groups.entry(prefix).or_default().push((tab, folder.join(name)));
            }
            _ => others.push(name),
        }
    }
    let is_buffer = |tab: &Tab| matches!(tab, Tab::Pass(id) if PassId::BUFFERS.contains(id));
    let lacks_image = |group: &[(Tab, PathBuf)]| {
        group.iter().all(|(tab, _)| *tab != Tab::IMAGE)
            && group.iter().any(|(tab, _)| is_buffer(tab))
    };
    for name in others {
        let group = tab_of(&stem(&name)).and_then(|(_, prefix)| groups.get_mut(&prefix));
        if let Some(group) =
            group.filter(|group| lacks_image(group) && files.is_file(&folder.join(&name)))
        {
            group.push((Tab::IMAGE, folder.join(name)));
        }
    }
    groups
}

/// Whether the file at `path` is a ShaderToy pass that reads a channel.
fn may_read_buffers(files: &Vfs, path: &Path) -> bool {
    let reads =
        |source: Source| ["mainImage", "iChannel"].iter().all(|it| source.text().contains(it));
    !has_extension(path, &["json"]) && files.read_source(path).is_ok_and(reads)
}

fn has_word(source: &Source, word: &str) -> bool {
    outline::tokens(source.text(), 0..source.text().len()).any(|token| token.text == word)
}

fn is_shader_of_its_own(source: &Source) -> bool {
    let mut items = outline::items(source.text(), 0..source.text().len());
    items.any(|item| item.kind == outline::ItemKind::Function && item.names.contains(&"main"))
}

/// The functions that `source` defines outside any condition, each as its words up to the body.
fn signatures(source: &Source) -> BTreeSet<Vec<&str>> {
    let (text, mut depth) = (source.text(), 0);
    let signature = |item: outline::Item| {
        let words = outline::tokens(text, item.range).map(|token| token.text);
        let words: Vec<_> = words.take_while(|&word| word != "{").collect();
        match words[..] {
            ["#", "if" | "ifdef" | "ifndef", ..] => depth += 1,
            ["#", "endif", ..] => depth -= 1,
            _ => {}
        }
        (depth == 0 && item.kind == outline::ItemKind::Function).then_some(words)
    };
    outline::items(text, 0..text.len()).filter_map(signature).collect()
}

/// Whether `source` includes `other` outside any condition.
fn always_includes(source: &Source, other: &Source) -> bool {
    let name = other.path().and_then(Path::file_name).unwrap_or_default().to_string_lossy();
    let mut depth = 0;
    scan(source.text()).iter().any(|line| {
        match &line.directive {
            Directive::If(_) => depth += 1,
            Directive::EndIf => depth -= 1,
            _ => {}
        }
        depth == 0 && matches!(&line.directive, Directive::Include(path) if path.contains(&*name))
    })
}
