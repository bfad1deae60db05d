//! The options that decide which snapshots a shader has.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::Suite;
use super::label::Part;
use super::store::Store;
use crate::variants::Setting;

/// The options of a run that can change which snapshots a shader has. Only a run with the same
/// ones can tell that a baseline is dead.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Steering(BTreeMap<String, String>);

impl Steering {
    const INCLUDE: &str = "include";

    pub fn of(suite: &Suite, store: &Store) -> Self {
        let Suite { overrides, variants, .. } = suite;
        let setting = |define: &_| Setting::Macro(Clone::clone(define)).to_string();
        let macros = overrides
            .macros
            .iter()
            .map(|it| (format!("macro {}", it.name()), setting(it.define())));
        let uniforms = overrides
            .uniforms
            .iter()
            .map(|(name, value)| (format!("uniform {name}"), value.to_string()));
        let axes = variants.axes.iter().map(|axis| {
            (
                format!("axis {}", axis.name),
                axis.values.iter().map(setting).collect::<Vec<_>>().join(","),
            )
        });
        let paths = |paths: &[PathBuf]| {
            let sources: Vec<_> = paths.iter().filter_map(|path| store.source_of(path)).collect();
            (!sources.is_empty()).then(|| sources.join(", "))
        };
        let others = [
            ("seed", overrides.seed.map(|seed| seed.to_string())),
            ("dialect", overrides.dialect.map(|dialect| dialect.key().to_owned())),
            ("time", suite.fixed_time().map(|time| time.to_string())),
            ("vertex", paths(overrides.vertex.as_slice())),
            // What is bound decides whether a shader moves.
            (
                "channels",
                (!overrides.channels.is_empty()).then(|| overrides.channels.len().to_string()),
            ),
            (Self::INCLUDE, paths(&overrides.include_folders)),
        ];
        let others = others.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?)));
        Self(macros.chain(uniforms).chain(axes).chain(others).collect())
    }

    pub fn with_part(mut self, part: Option<&Part>) -> Self {
        self.0.extend(part.map(|part| match part {
            Part::Block(block) => ("block".to_owned(), block.to_string()),
            Part::Shader(shader) => ("shader".to_owned(), shader.clone()),
        }));
        self
    }

    pub fn is_plain(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether there are none but include folders, which a shader that needs them always has.
    pub fn is_nearly_plain(&self) -> bool {
        self.0.keys().all(|name| name == Self::INCLUDE)
    }

    /// Those that give the variants other names.
    pub fn among_variants(&self) -> Self {
        let renames = |name: &str| {
            ["macro ", "uniform ", "axis ", "seed"].iter().any(|it| name.starts_with(it))
        };
        Self(self.0.clone().into_iter().filter(|(name, _)| renames(name)).collect())
    }
}
