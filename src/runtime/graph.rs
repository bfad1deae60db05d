//! Which passes run, in what order, and how far back each can affect an output.

use std::sync::Arc;

use naga::Statement;

use crate::program::{CompiledPass, Program};
use crate::project::{PassId, Role};

/// Stands for "every frame" where frames are counted back from an output.
pub(super) const ALWAYS: u32 = u32::MAX;

/// What a player is there to draw.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Goal {
    Pass(PassId),
    /// Every pass but Sound.
    #[cfg_attr(not(feature = "gpu"), expect(dead_code, reason = "only live players want that"))]
    Pictures,
}

/// A pass that can affect what is wanted.
pub(super) struct Node {
    pub pass: Arc<CompiledPass>,
    /// A draw more than this many frames before an output has no effect on it.
    pub reach: u32,
    pub reads_itself: bool,
    /// Whether a draw can leave old texels in its target.
    pub discards: bool,
    /// Whether it would, and so is given a clear target each time.
    pub starts_clear: bool,
}

/// The passes that `goal` depends on, in the order in which a frame runs them.
pub(super) fn plan(program: &Program, goal: Goal) -> Vec<Node> {
    let passes = program.passes_in_order();
    let discarding: Vec<_> =
        passes.iter().map(|pass| !pass.keeps_alpha && discards(pass)).collect();

    // A reader sees this frame's draw of an earlier pass, and the last frame's of any other.
    let mut edges = Vec::new();
    for (reader, pass) in passes.iter().enumerate() {
        for target in pass.sampled_targets().chain(discarding[reader].then_some(pass.target)) {
            let lasts = program.targets.get(target).lasts;
            let writers = (0..passes.len()).filter(|&writer| passes[writer].target == target);
            let seen = writers.filter(|&writer| lasts || writer < reader);
            edges.extend(seen.map(|writer| (reader, writer, u32::from(writer >= reader))));
        }
    }
    let is_wanted = |pass: &CompiledPass| match goal {
        Goal::Pass(id) => pass.id == id,
        Goal::Pictures => pass.role != Role::Sound,
    };
    let mut reach: Vec<Option<u32>> = passes.iter().map(|p| is_wanted(p).then_some(0)).collect();
    while let Some((source, lag)) = edges.iter().find_map(|&(reader, source, delay)| {
        let lag = reach[reader]?.saturating_add(delay);
        (reach[source] < Some(lag)).then_some((source, lag))
    }) {
        // Only feedback makes a chain longer than the number of passes.
        reach[source] = Some(if lag as usize > passes.len() { ALWAYS } else { lag });
    }

    let nodes =
        passes.into_iter().zip(reach).zip(discarding).filter_map(|((pass, reach), discards)| {
            let reads_itself = pass.sampled_targets().any(|target| target == pass.target);
            let starts_clear = pass.keeps_alpha && self::discards(pass);
            Some(Node {
                pass: Arc::clone(pass),
                reach: reach?,
                reads_itself,
                discards,
                starts_clear,
            })
        });
    nodes.collect()
}

/// Whether a draw of `pass` can leave texels as they were.
pub(super) fn discards(pass: &CompiledPass) -> bool {
    // A mesh is drawn on a cleared target, and Sound on a new one.
    if pass.takes_mesh || pass.role == Role::Sound {
        return false;
    }
    let functions = pass.module.functions.iter().map(|(_, function)| function);
    let entries = pass.module.entry_points.iter().map(|entry| &entry.function);
    functions.chain(entries).flat_map(statements).any(|s| matches!(s, Statement::Kill))
}

/// Every statement of `function` at any depth, in no particular order.
pub(super) fn statements(function: &naga::Function) -> impl Iterator<Item = &Statement> {
    let mut pending: Vec<_> = function.body.iter().collect();
    std::iter::from_fn(move || {
        let statement = pending.pop()?;
        match statement {
            Statement::Block(inner) => pending.extend(inner),
            Statement::If { accept, reject, .. } => pending.extend(accept.iter().chain(reject)),
            Statement::Loop { body, continuing, .. } => {
                pending.extend(body.iter().chain(continuing))
            }
            Statement::Switch { cases, .. } => pending.extend(cases.iter().flat_map(|c| &c.body)),
            _ => {}
        }
        Some(statement)
    })
}
