//! A shader from the site as a project folder.

use std::fmt::Write;

use crate::diagnostic::Source;
use crate::project::binding::{Binding, FILTERS, KINDS, WRAPS, word_for};
use crate::project::{Channel, PROJECT_FILE, Project};
use crate::syntax::may_have;

impl Project {
    /// The name and the text of each file, for all that the site's JSON can hold.
    ///
    /// The names are ours: none comes from the shader.
    pub(in crate::project) fn to_folder(&self) -> Vec<(String, String)> {
        let common = self.common.iter().map(|source| ("common", source));
        let passes = self.passes.iter().map(|pass| (pass.id.key(), &pass.source));
        let code =
            common.chain(passes).map(|(key, code)| (format!("{key}.glsl"), code.text().into()));
        code.chain([(PROJECT_FILE.to_owned(), self.to_toml())]).collect()
    }

    /// Version 1 describes all that the site has, and every release reads it.
    fn to_toml(&self) -> String {
        let info = &self.info;
        let mut toml = "version = 1\n".to_owned();
        let texts = [
            ("title", info.title.as_str()),
            ("author", &info.author),
            ("licence", &info.licence),
            ("id", &info.id),
            ("description", &info.description),
            ("dialect", self.dialect.map_or("", |dialect| dialect.key())),
        ];
        for (key, text) in texts.into_iter().filter(|(_, text)| !text.is_empty()) {
            _ = writeln!(toml, "{key} = {}", toml::Value::from(text));
        }
        if !info.tags.is_empty() {
            _ = writeln!(toml, "tags = {}", toml::Value::from(info.tags.clone()));
        }
        let includes = self.sources().find(|source| may_have(source.text(), &["include"]));
        if !self.is_loose {
            toml.push_str("confined = true # The code may read no file outside this folder.\n");
        } else if let Some(file) = includes.and_then(Source::path) {
            let folder = self.files.identity(file).with_file_name("");
            _ = writeln!(toml, "include = {}", toml::Value::from(folder.display().to_string()));
        }
        if self.common.is_some() {
            toml.push_str("\n[common]\nfile = \"common.glsl\"\n");
        }
        for pass in &self.passes {
            _ = writeln!(toml, "\n[{0}]\nfile = \"{0}.glsl\"", pass.id.key());
            for channel in &pass.channels {
                let name = channel.sampler.trim_start_matches("iChannel");
                _ = writeln!(toml, "channels.{name} = {}", binding(channel));
            }
        }
        toml
    }
}

fn binding(channel: &Channel) -> String {
    let Binding { source, kind, filter, wrap, flip } =
        Binding::of(&channel.input, channel.sampling);
    let source = toml::Value::from(source);
    let options = [
        kind.map(|kind| format!(", kind = \"{}\"", word_for(KINDS, &kind))),
        filter.map(|filter| format!(", filter = \"{}\"", word_for(FILTERS, &filter))),
        wrap.map(|wrap| format!(", wrap = \"{}\"", word_for(WRAPS, &wrap))),
        flip.map(|flip| format!(", flip = {flip}")),
    ];
    let options: String = options.into_iter().flatten().collect();
    if options.is_empty() {
        source.to_string()
    } else {
        format!("{{ source = {source}{options} }}")
    }
}
