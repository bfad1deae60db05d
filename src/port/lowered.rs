//! The Image's code for the hosts whose language naga writes.

use super::knob::Knob;
use super::plan::Plan;
use crate::diagnostic::Diagnostic;
use crate::emit::{Manner, Target, naga_text};
use crate::frontend::tree::{ItemKind, Storage, Tree, VariableId};
use crate::frontend::types::{Scalar, Shape, Type};
use crate::lower::{Extent, TextureSlot, public_name};
use crate::print::{self, Embedded, Embedding, Reading, Remarks, SHADE, Source};
use crate::program::CompiledPass;
use crate::project::Dimension;

/// The Image as functions, which [`Self::write`] is still to lower.
pub(super) struct Functions(Embedded);

impl Functions {
    pub fn new(
        plan: &Plan,
        has_globals: bool,
        is_given: &dyn Fn(&Source) -> bool,
    ) -> Result<Self, Diagnostic> {
        let pass = plan.image();
        let reading =
            &|sampler: &str| Reading { is_turned: plan.sampling(pass, sampler).flip, state: None };
        let embedding = Embedding { language: None, has_globals, is_given, reading };
        print::embedded(pass, &Remarks::new(&pass.map), &embedding).map(Self)
    }

    /// The arguments of [`SHADE`], before any texture.
    pub fn arguments(&self) -> &[Source] {
        &self.0.arguments
    }

    /// The globals that the entry point sets, and their names.
    pub fn globals(&self) -> Vec<(Source, String)> {
        let name = |&id: &VariableId| public_name(&self.0.stage.tree[id].name);
        self.0.globals.iter().map(|(source, id)| (source.clone(), name(id))).collect()
    }

    /// Adds a member to the uniform block, for the entry point to read.
    pub fn add_uniform(&mut self, knob: &Knob) {
        let tree = &mut self.0.stage.tree;
        let id = tree.variable(&knob.name, knob.ty.element(), Storage::Uniform(Default::default()));
        tree[id].mentions = 1;
    }

    /// The pass as it is lowered, and its code. Nothing of the author's is called one of `ours`.
    pub fn write(
        mut self,
        plan: &Plan,
        target: Target,
        ours: &[&str],
    ) -> Result<(CompiledPass, String), Diagnostic> {
        let globals = self.globals();
        let is_ours = |name: &str| {
            name == SHADE || ours.contains(&name) || globals.iter().any(|(_, it)| it == name)
        };
        step_aside(&mut self.0.stage.tree, |name| is_ours(name.trim_end_matches('_')));
        let pass = plan.image().with_only(self.0.stage, Extent::Functions)?;
        let code = naga_text(&pass, target, Some(Manner::default()))?;
        Ok((pass, code))
    }
}

/// naga would rename one of two namesakes, and it might be ours.
fn step_aside(tree: &mut Tree, is_ours: impl Fn(&str) -> bool) {
    let rename = |name: &mut lang_util::SmolStr| {
        if is_ours(name) {
            *name = format!("own_{name}").into();
        }
    };
    for item in tree.items.clone() {
        if let ItemKind::Struct(id) = item.kind {
            rename(&mut tree.types.structure_mut(id).name);
        }
    }
    tree.functions
        .iter_mut()
        .filter(|it| !it.span.is_supplied())
        .for_each(|it| rename(&mut it.name));
    let own = tree
        .variables
        .iter_mut()
        .filter(|it| !it.span.is_supplied() && !matches!(it.storage, Storage::Uniform(_)));
    own.for_each(|it| rename(&mut it.name));
}

pub(super) fn sampler_type(slot: &TextureSlot) -> Type {
    let shape = match slot.dimension {
        Dimension::Flat => Shape::Flat,
        Dimension::Cube => Shape::Cube,
        Dimension::Volume => Shape::Volume,
    };
    Type::Sampler(Scalar::Float, shape)
}
