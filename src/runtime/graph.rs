//! Which passes run, in what order, and how far back each can affect an output.

use std::collections::BTreeMap;
use std::sync::Arc;

use naga::Statement;

use crate::program::{CompiledPass, Program};
use crate::project::{Channel, Filter, Input, PassKind, Sampling};

/// Stands for "every frame" where frames are counted back from an output.
pub(super) const ALWAYS: u32 = u32::MAX;

/// A pass that can affect what is wanted.
pub(super) struct Node {
    pub pass: Arc<CompiledPass>,
    /// A draw more than this many frames before an output has no effect on it.
    pub reach: u32,
    pub reads_itself: bool,
    /// Whether a draw can leave old texels in its target.
    pub discards: bool,
}

/// The passes that the `wanted` ones depend on, in the order in which a frame runs them.
pub(super) fn plan(program: &Program, wanted: &[PassKind]) -> Vec<Node> {
    let mut passes: Vec<_> = program.passes.iter().collect();
    // Buffers keep the author's order among themselves.
    passes.sort_by_key(|pass| match pass.kind {
        PassKind::Sound => 0,
        PassKind::Buffer(_) => 1,
        PassKind::Cube => 2,
        PassKind::Image => 3,
    });
    let discarding: Vec<_> = passes.iter().map(|pass| discards(pass)).collect();

    // A reader sees this frame's draw of an earlier pass, and the last frame's of any other.
    let mut edges = Vec::new();
    for (reader, pass) in passes.iter().enumerate() {
        let sources = sources(pass).filter_map(|kind| passes.iter().position(|p| p.kind == kind));
        let sources = sources.chain(discarding[reader].then_some(reader));
        edges.extend(sources.map(|source| (reader, source, u32::from(source >= reader))));
    }
    let mut reach: Vec<Option<u32>> =
        passes.iter().map(|p| wanted.contains(&p.kind).then_some(0)).collect();
    while let Some((source, lag)) = edges.iter().find_map(|&(reader, source, delay)| {
        let lag = reach[reader]?.saturating_add(delay);
        (reach[source] < Some(lag)).then_some((source, lag))
    }) {
        // Only feedback makes a chain longer than the number of passes.
        reach[source] = Some(if lag as usize > passes.len() { ALWAYS } else { lag });
    }

    let nodes =
        passes.into_iter().zip(reach).zip(discarding).filter_map(|((pass, reach), discards)| {
            let reads_itself = sources(pass).any(|kind| kind == pass.kind);
            Some(Node { pass: Arc::clone(pass), reach: reach?, reads_itself, discards })
        });
    nodes.collect()
}

/// The pass whose target `input` is.
pub(super) fn target_of(input: &Input) -> Option<PassKind> {
    match input {
        Input::Buffer(buffer) => Some(PassKind::Buffer(*buffer)),
        Input::CubeA => Some(PassKind::Cube),
        Input::Backbuffer => Some(PassKind::Image),
        _ => None,
    }
}

/// The targets that `pass` samples. Sound is drawn before any of them.
pub(super) fn sources(pass: &CompiledPass) -> impl Iterator<Item = PassKind> {
    let slots = pass.textures.iter().filter(|_| pass.kind != PassKind::Sound);
    slots.filter_map(|slot| target_of(&pass.channel(&slot.name)?.input))
}

/// On the site a target has one sampler state, which its bindings overwrite in turn.
pub(super) struct TargetSampling<'a>(BTreeMap<PassKind, Vec<&'a Channel>>);

impl<'a> TargetSampling<'a> {
    pub fn of(program: &'a Program) -> Self {
        let mut bindings = BTreeMap::<_, Vec<_>>::new();
        let passes = program.passes.iter().filter(|pass| pass.kind != PassKind::Sound);
        for channel in passes.flat_map(|pass| &pass.channels) {
            if let Some(target) = target_of(&channel.input) {
                bindings.entry(target).or_default().push(channel);
            }
        }
        Self(bindings)
    }

    pub fn has_mipmaps(&self, target: PassKind) -> bool {
        let mut bindings = self.0.get(&target).into_iter().flatten();
        bindings.any(|channel| channel.sampling.filter == Filter::Mipmap)
    }

    /// The filter of the pass's highest channel on the same target, and the wrap of the program's last.
    pub fn sampling(&self, pass: &CompiledPass, channel: &Channel) -> Sampling {
        let alike = pass.channels.iter().filter(|other| other.input == channel.input);
        let highest = alike.max_by_key(|other| &other.sampler).unwrap_or(channel);
        let last = target_of(&channel.input).and_then(|target| self.0.get(&target)?.last());
        Sampling { wrap: last.unwrap_or(&channel).sampling.wrap, ..highest.sampling }
    }
}

fn discards(pass: &CompiledPass) -> bool {
    // A mesh is drawn on a cleared target, and Sound on a new one.
    if pass.takes_mesh || pass.kind == PassKind::Sound {
        return false;
    }
    let functions = pass.module.functions.iter().map(|(_, function)| function);
    let entries = pass.module.entry_points.iter().map(|entry| &entry.function);
    let mut blocks: Vec<_> = functions.chain(entries).map(|function| &function.body).collect();
    while let Some(block) = blocks.pop() {
        for statement in block {
            match statement {
                Statement::Kill => return true,
                Statement::Block(inner) => blocks.push(inner),
                Statement::If { accept, reject, .. } => blocks.extend([accept, reject]),
                Statement::Loop { body, continuing, .. } => blocks.extend([body, continuing]),
                Statement::Switch { cases, .. } => blocks.extend(cases.iter().map(|c| &c.body)),
                _ => {}
            }
        }
    }
    false
}
