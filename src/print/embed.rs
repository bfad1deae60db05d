//! A pass cut down to what a library or an engine takes: the trees that [`Listing`](super::Listing)
//! prints, or that are lowered for naga to write.

use lang_util::SmolStr;
use rustc_hash::FxHashMap;

use super::passes;
use super::passes::embedding::{declarations, discards, inputs, specialise, threading, upright};
use super::rewrite::walk;
use super::{Language, Remarks};
use crate::diagnostic::Diagnostic;
use crate::frontend::Stage;
use crate::frontend::inputs::FrameInput;
use crate::frontend::source_map::Span;
use crate::frontend::tree::{Storage, Tree, VariableId};
use crate::frontend::types::{Shape, Type};
use crate::lower::{CHANNELS, Origin};
use crate::order::Order;
use crate::program::CompiledPass;
use crate::project::{Dimension, Filter, Wrap};

/// The function of a port that gives a pixel's colour.
pub(crate) const SHADE: &str = "shade";

/// The function of a library that gives its globals their first values.
const INITIALISE: &str = "initialise";

/// A value that comes from outside the author's code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// The pixel's place, from the bottom left.
    Place,
    Frame(FrameInput),
    /// A custom uniform or a sampler, by the author's name for it.
    Uniform(SmolStr),
    /// The flag that [`SHADE`] raises in place of `discard`.
    Discarded,
}

impl Source {
    pub(super) fn of(tree: &Tree, id: VariableId) -> Option<Self> {
        match tree[id].storage {
            Storage::Frame(input) => Some(Self::Frame(input)),
            Storage::Uniform(_) => Some(Self::Uniform(tree[id].name.clone())),
            _ => None,
        }
    }
}

/// How a host's texture differs from the channel that it stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Reading {
    /// Its rows run the other way.
    pub is_turned: bool,
    /// Set if no function may take two samplers that differ in this.
    pub state: Option<(Filter, Wrap)>,
}

/// What an engine needs of the code that it is given.
pub(crate) struct Embedding<'a> {
    /// `None` if naga is to write it.
    pub language: Option<Language>,
    /// Whether there are global variables. Without them there is no `discard` outside the host's
    /// entry point either.
    pub has_globals: bool,
    /// Whether the host's entry point works out this value, which otherwise stays a uniform.
    pub is_given: &'a dyn Fn(&Source) -> bool,
    pub reading: &'a dyn Fn(&str) -> Reading,
}

/// A stage whose start is [`SHADE`].
pub(crate) struct Embedded {
    pub stage: Stage,
    /// The arguments of [`SHADE`].
    pub arguments: Vec<Source>,
    /// The globals to set before it is called.
    pub globals: Vec<(Source, VariableId)>,
}

pub(crate) fn embedded(
    pass: &CompiledPass,
    remarks: &Remarks,
    host: &Embedding,
) -> Result<Embedded, Diagnostic> {
    let mut stage = pass.fragment.clone();
    passes::prune(&mut stage, host.language);
    inputs::run(
        &mut stage,
        CHANNELS.map(|name| Some(shape(pass.channel(name)?.input.dimension()))),
    );
    passes::separate_samplers(&mut stage);
    read_as_the_host_does(&mut stage, host);
    passes::make_explicit(&mut stage, host.language, remarks);

    let Stage { tree, start } = &mut stage;
    tree[*start].name = SHADE.into();
    let mut given = vec![(Source::Place, tree[*start].parameters[0])];
    for id in outside_values(tree) {
        if let Some(source) = Source::of(tree, id).filter(host.is_given) {
            (tree[id].initialiser, tree[id].span) = (None, Span::NONE);
            inputs::make_global(tree, id);
            given.push((source, id));
        }
    }
    given.order_by_key(|&(_, id)| id);
    if !host.has_globals {
        given.extend(discards::run(tree).map(|flag| (Source::Discarded, flag)));
        threading::run(tree, *start, &given.iter().map(|&(_, id)| id).collect::<Vec<_>>());
    }
    let source = |id: &VariableId| Some(given.iter().find(|(_, own)| own == id)?.0.clone());
    let arguments = tree[*start].parameters.iter().filter_map(source).collect();
    given.retain(|&(_, id)| tree[id].storage == Storage::Global);
    finish(stage, pass, host.language).map(|stage| Embedded { stage, arguments, globals: given })
}

/// What a library offers. For naga its inputs and uniforms become plain globals.
pub(crate) fn library(
    pass: &CompiledPass,
    remarks: &Remarks,
    language: Option<Language>,
) -> Result<Stage, Diagnostic> {
    let mut stage = pass.fragment.clone();
    let start = &mut stage.tree[stage.start];
    (start.name, start.result, start.body) = (INITIALISE.into(), Type::Void, Some(Vec::new()));
    passes::prune(&mut stage, language);
    passes::separate_samplers(&mut stage);
    let is_godot = language.is_some_and(Language::is_godot);
    if is_godot {
        declarations::run(&mut stage.tree);
    }
    passes::make_explicit(&mut stage, language, remarks);
    let Stage { tree, start } = &mut stage;
    if is_godot {
        discards::run(tree);
        threading::run(tree, *start, &[]);
    } else if language.is_none() {
        outside_values(tree).into_iter().for_each(|id| inputs::make_global(tree, id));
    }
    finish(stage, pass, language)
}

/// The fragment stage without the inputs and uniforms that only dead functions read.
pub(crate) fn trimmed(pass: &CompiledPass) -> Stage {
    let mut stage = pass.fragment.clone();
    passes::prune(&mut stage, None);
    count_mentions(&mut stage.tree);
    if pass.origin == Origin::TopLeft {
        let height = inputs::input(&mut stage.tree, FrameInput::Resolution);
        stage.tree[height].mentions += 1;
    }
    stage
}

fn finish(
    mut stage: Stage,
    pass: &CompiledPass,
    language: Option<Language>,
) -> Result<Stage, Diagnostic> {
    if let Some(language) = language.filter(|it| it.is_godot()) {
        passes::godot::run(&mut stage.tree, language)
            .map_err(|problem| problem.resolve(&pass.map))?;
    }
    count_mentions(&mut stage.tree);
    Ok(stage)
}

fn read_as_the_host_does(Stage { tree, start }: &mut Stage, host: &Embedding) {
    let mut readings = FxHashMap::default();
    for id in walk::mentioned(tree, walk::expressions(tree)) {
        if let (Storage::Uniform(_), Type::Sampler(..)) = (tree[id].storage, tree[id].ty) {
            readings.insert(id, (host.reading)(&tree[id].name));
        }
    }
    let has_turned = readings.values().any(|reading| reading.is_turned);
    if has_turned || !host.has_globals {
        declarations::run(tree);
        specialise::run(tree, *start, &mut readings);
    }
    if has_turned {
        passes::divide_projections(tree);
        upright::run(tree, |id| readings.get(&id).is_some_and(|reading| reading.is_turned));
    }
}

/// The inputs and the custom uniforms that the code reads, from the last to be declared.
fn outside_values(tree: &Tree) -> Vec<VariableId> {
    let mut all: Vec<_> = walk::mentioned(tree, walk::expressions(tree)).collect();
    all.retain(|&id| Source::of(tree, id).is_some() && !matches!(tree[id].ty, Type::Sampler(..)));
    all.order_by(|a, b| b.cmp(a));
    all.dedup();
    all
}

/// Lowering lays out what is mentioned, and the checker's counts include code that is gone.
fn count_mentions(tree: &mut Tree) {
    tree.variables.iter_mut().for_each(|variable| variable.mentions = 0);
    for id in walk::mentioned(tree, walk::expressions(tree)).collect::<Vec<_>>() {
        tree[id].mentions += 1;
    }
}

fn shape(dimension: Dimension) -> Shape {
    match dimension {
        Dimension::Flat => Shape::Flat,
        Dimension::Cube => Shape::Cube,
        Dimension::Volume => Shape::Volume,
    }
}
