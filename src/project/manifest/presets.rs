//! `[presets]`, and tables of channels that may name a pass.

use super::node::{Node, Result};
use super::{Manifest, tables};
use crate::diagnostic::{Code, Diagnostic};
use crate::project::binding::Binding;
use crate::project::{PRESET_NAMES, Preset, Project, UniformSetting, is_preset_name};

impl Manifest<'_> {
    pub(super) fn add_presets(
        &self,
        table: &Node,
        project: &mut Project,
        is_shared: bool,
    ) -> Result<()> {
        for entry in table.entries()? {
            let is_twin = |other: &str| other != entry.key && other.eq_ignore_ascii_case(entry.key);
            let fault = match () {
                () if !is_preset_name(entry.key) => PRESET_NAMES,
                () if project.presets().any(is_twin) => "two presets differ only in case",
                () => {
                    project.presets.insert(entry.key.to_owned(), self.preset(&entry, is_shared)?);
                    continue;
                }
            };
            return Err(Diagnostic::error(Code::Format, fault).with_label(entry.key_location(), ""));
        }
        Ok(())
    }

    fn preset(&self, table: &Node, is_shared: bool) -> Result<Preset> {
        let mut preset = Preset { folder: self.folder().to_owned(), ..Preset::default() };
        for part in table.entries()? {
            match part.key {
                "defines" => {
                    for node in part.entries()? {
                        preset.defines.insert(tables::macro_name(&node)?, tables::define(&node)?);
                    }
                }
                "uniforms" => {
                    for node in part.entries()? {
                        let (spec, location) = (tables::uniform(&node)?, Some(node.key_location()));
                        let setting = UniformSetting { spec, location, is_shared };
                        preset.uniforms.insert(node.key.to_owned(), setting);
                    }
                }
                "channels" => {
                    let placed =
                        |(name, binding, node): (_, _, Node)| (name, binding, node.key_location());
                    preset.channels = channels(&part)?.into_iter().map(placed).collect();
                }
                _ => return Err(part.unknown_key("defines uniforms channels")),
            }
        }
        Ok(preset)
    }

    /// Binds the channels of a table that stands outside the passes.
    pub(super) fn bind_anywhere(&self, table: &Node, project: &mut Project) -> Result<()> {
        channels(table)?.into_iter().try_for_each(|(name, binding, node)| {
            project.attach_as(&name, &binding, self.folder()).map_err(|error| node.blame(error))
        })
    }
}

/// The entries of a table of channels. Those of a pass other than the Image are `PASS.CHANNEL`.
fn channels<'a>(table: &Node<'a>) -> Result<Vec<(String, Binding, Node<'a>)>> {
    const OPTIONS: [&str; 5] = ["source", "kind", "filter", "wrap", "flip"];
    let mut all = Vec::new();
    for node in table.entries()? {
        let inner = node.entries().unwrap_or_default();
        let is_digit = node.key.starts_with(|c: char| c.is_ascii_digit());
        if is_digit || inner.is_empty() || inner.iter().any(|it| OPTIONS.contains(&it.key)) {
            all.push((node.key.to_owned(), tables::binding(&node)?, node));
            continue;
        }
        for channel in inner {
            all.push((
                format!("{}.{}", node.key, channel.key),
                tables::binding(&channel)?,
                channel,
            ));
        }
    }
    Ok(all)
}
