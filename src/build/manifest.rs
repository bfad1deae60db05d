//! `manifest.json`: which files stand for each combination of a shader's axes.

use serde::Serialize;

use crate::variants::{Axis, Coverage, Description, Plan, Variant};

const VERSION: u32 = 1;

#[derive(Serialize)]
pub(crate) struct Manifest<'p> {
    version: u32,
    axes: Vec<&'p Axis>,
    coverage: Coverage,
    variants: Vec<Entry<'p>>,
    #[serde(skip)]
    plan: &'p Plan,
}

#[derive(Serialize)]
struct Entry<'p> {
    #[serde(flatten)]
    description: Description,
    /// Beside the manifest. Variants that are the same program share one.
    folder: &'p str,
    /// From the manifest's folder, with `/` on every system.
    files: Vec<String>,
}

impl<'p> Manifest<'p> {
    pub const FILE_NAME: &'static str = "manifest.json";

    pub fn new(plan: &'p Plan) -> Self {
        let axes = plan.free_axes().map(|(_, axis)| axis).collect();
        Self { version: VERSION, axes, coverage: plan.coverage, variants: Vec::new(), plan }
    }

    /// Lists a variant whose own folder holds the files called `names`.
    pub fn add<'a>(&mut self, variant: &'p Variant, names: impl Iterator<Item = &'a str>) {
        let files = names.map(|name| format!("{}/{name}", variant.name)).collect();
        let description = self.plan.describe(variant, None);
        self.variants.push(Entry { description, folder: &variant.name, files });
    }

    /// Lists a variant that is the same program as `first`.
    pub fn add_same(&mut self, variant: &Variant, first: &'p Variant) {
        let entry = self.variants.iter().find(|entry| entry.folder == first.name);
        let files = entry.map(|entry| entry.files.clone()).unwrap_or_default();
        let description = self.plan.describe(variant, Some(first));
        self.variants.push(Entry { description, folder: &first.name, files });
    }

    pub fn to_json(&self) -> String {
        crate::emit::pretty_json(self)
    }
}
