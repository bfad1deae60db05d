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
mod equality;
mod fall_through;
mod globals;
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
use crate::lower::Origin;

/// What the passes need to know beside the tree.
pub(super) struct Setting<'a> {
    pub language: Language,
    pub origin: Origin,
    pub is_vertex_stage: bool,
    pub remarks: &'a Remarks<'a>,
}

/// Runs every pass that `setting.language` needs.
pub(super) fn run(Stage { tree, start }: &mut Stage, setting: &Setting) {
    let (start, language) = (*start, setting.language);
    let is_hlsl = language == Language::Hlsl;

    reachable::run(tree, start, language);
    samplers::run(tree);
    macros::run(tree, setting.remarks);
    constants::run(tree, language);

    // Each of these two puts its statements first, so globals are zeroed before they are assigned.
    globals::run(tree, start);
    switch_scope::run(tree);
    zeroes::run(tree, start);

    // All below may move operands, and need not zero what they declare.
    order::run(tree);
    edges::run(tree, language);
    indices::run(tree);
    lookups::run(tree, language, setting.is_vertex_stage);
    if is_hlsl {
        wrapping::run(tree);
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
    if is_hlsl {
        aggregates::run(tree);
    }

    // These too put their statements first, ahead of the initialisers that read them.
    if !setting.is_vertex_stage {
        origin::run(tree, start, setting.origin, language);
    }
    uniforms::run(tree, start);
    // Folding has left some constants unused.
    reachable::run(tree, start, language);
}
