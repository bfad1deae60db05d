//! The passes that make WebGL2's meaning explicit, and rewrite what a language lacks.
//!
//! Each leaves a tree that lowering still reads, and that draws the same picture.

mod aggregates;
mod arguments;
mod branches;
mod chains;
mod components;
mod constants;
mod continues;
mod edges;
pub(super) mod embedding;
mod equality;
mod fall_through;
mod globals;
pub(super) mod godot;
mod indices;
mod lookups;
mod macros;
mod order;
mod origin;
mod reachable;
mod returns;
mod samplers;
mod stores;
mod switch_scope;
mod uniforms;
mod wrapping;
mod zeroes;

pub(super) use origin::POSITION;

use super::Language;
use super::remarks::Remarks;
use crate::frontend::Stage;
use crate::frontend::tree::Tree;
use crate::lower::{Extent, Origin};

/// What the passes need to know beside the tree.
pub(super) struct Setting<'a> {
    pub language: Language,
    pub origin: Origin,
    pub extent: Extent,
    pub is_vertex_stage: bool,
    pub remarks: &'a Remarks<'a>,
}

/// Runs every pass that a stage in `setting.language` needs.
pub(super) fn run(stage: &mut Stage, setting: &Setting) {
    prune(stage, Some(setting.language));
    separate_samplers(stage);
    rewrite(stage, setting.language, setting.remarks, setting.is_vertex_stage);
    // These too put their statements first, ahead of the initialisers that read them.
    if !setting.is_vertex_stage {
        origin::run(&mut stage.tree, stage.start, setting);
    }
    uniforms::run(&mut stage.tree, stage.start);
    // Folding has left some constants unused.
    prune(stage, Some(setting.language));
}

/// Drops what is not needed. `language` is `None` for naga, as below.
pub(super) fn prune(Stage { tree, start }: &mut Stage, language: Option<Language>) {
    reachable::run(tree, *start, language);
}

pub(super) fn separate_samplers(stage: &mut Stage) {
    samplers::run(&mut stage.tree);
}

pub(super) fn divide_projections(tree: &mut Tree) {
    lookups::run(tree, Language::Hlsl, false);
}

/// What is left of [`run`] for code with no entry point, once its samplers are separate.
///
/// Lowering needs only what lets globals be passed around.
pub(super) fn make_explicit(stage: &mut Stage, language: Option<Language>, remarks: &Remarks) {
    match language {
        Some(language) => rewrite(stage, language, remarks, false),
        None => {
            globals::run(&mut stage.tree, stage.start);
            order::run(&mut stage.tree);
            arguments::run(&mut stage.tree, Language::GlslEs);
        }
    }
    uniforms::run(&mut stage.tree, stage.start);
    prune(stage, language);
}

fn rewrite(
    Stage { tree, start }: &mut Stage,
    language: Language,
    remarks: &Remarks,
    is_vertex_stage: bool,
) {
    macros::run(tree, remarks);
    constants::run(tree, language);

    // Each of these two puts its statements first, so globals are zeroed before they are assigned.
    globals::run(tree, *start);
    switch_scope::run(tree);
    zeroes::run(tree, *start);

    // All below may move operands, and need not zero what they declare.
    order::run(tree);
    edges::run(tree, language);
    indices::run(tree);
    lookups::run(tree, language, is_vertex_stage);
    if language == Language::Hlsl {
        wrapping::run(tree);
    }
    if !language.is_glsl() {
        components::run(tree);
        equality::run(tree);
    }
    arguments::run(tree, language);
    // `arguments` makes stores, and both make statements that a `?:` may have to skip.
    stores::run(tree, language);
    branches::run(tree, language);
    chains::run(tree);

    // A `continue` would mean the loop that `fall_through` makes.
    continues::run(tree, language);
    fall_through::run(tree, language);
    // It judges the control flow as it will be printed.
    returns::run(tree);
    if language == Language::Hlsl {
        aggregates::run(tree);
    }
}
