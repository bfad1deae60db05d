//! A program with its pipelines made and its media opened, ready for a player.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::graph::{self, Goal, Node};
use super::targets::Need;
use super::{Engine, Vertex, mesh, targets};
use crate::diagnostic::Result;
use crate::media::{Feed, Library, Texels};
use crate::program::{CompiledPass, Program, TargetSampling};
use crate::project::{Channel, Input, PassId, Role, Sampling, TargetId};

/// All that is slow about starting a program. It can be made on any thread.
pub(crate) struct Scene<E: Engine> {
    pub(super) program: Program,
    /// In the order in which a frame runs them.
    pub(super) stages: Vec<Stage<E>>,
    pub(super) media: Vec<Medium<E>>,
    /// The targets that are drawn or sampled.
    pub(super) targets: BTreeMap<TargetId, Need>,
    pub(super) triangles: Vec<Vertex>,
}

/// One pass, wired to its inputs.
pub(super) struct Stage<E: Engine> {
    pub node: Node,
    pub pipeline: Arc<E::Pipeline>,
    /// What each of the pass's texture slots reads.
    pub slots: Vec<Option<Wire>>,
    /// What `iChannelResolution` and `iChannelTime` describe, sampled or not.
    pub channels: [Option<Wire>; 4],
}

#[derive(Clone, Copy)]
pub(super) enum Wire {
    Target(TargetId, Sampling),
    Keyboard,
    KeyReleases,
    /// An index into the scene's media.
    Medium(usize),
}

/// An opened input, and its texture once a pass has sampled it.
pub(super) struct Medium<E: Engine> {
    key: (Input, Sampling),
    pub feed: Feed,
    pub uploaded: Option<(Arc<Texels>, E::Texture)>,
}

/// Makes scenes, sharing the pipelines of unchanged passes with the scene that it came from.
pub(crate) struct Loader<E: Engine> {
    pub(super) engine: E,
    library: Library,
    goal: Goal,
    known: Vec<(Arc<CompiledPass>, Arc<E::Pipeline>)>,
}

impl<E: Engine> Loader<E> {
    /// Its scenes leave out the passes that `goal` does not depend on.
    pub fn new(engine: E, library: &Library, goal: Goal) -> Self {
        Self { engine, library: library.clone(), goal, known: Vec::new() }
    }

    /// The same loader, knowing the pipelines of `scene`.
    #[cfg(feature = "gpu")]
    pub fn after(&self, scene: &Scene<E>) -> Self {
        let known =
            scene.stages.iter().map(|s| (Arc::clone(&s.node.pass), Arc::clone(&s.pipeline)));
        Self { known: known.collect(), ..Self::new(self.engine.clone(), &self.library, self.goal) }
    }

    pub fn load(&self, program: &Program) -> Result<Scene<E>> {
        let nodes = graph::plan(program, self.goal);
        let pipelines: Vec<_> = match nodes.as_slice() {
            [only] => vec![self.pipeline(program, &only.pass)],
            several => several.par_iter().map(|node| self.pipeline(program, &node.pass)).collect(),
        };
        let sampling = TargetSampling::of(program);
        let library = self.library.of(program);
        let mut scene = Scene {
            program: program.clone(),
            stages: Vec::new(),
            media: Vec::new(),
            targets: BTreeMap::new(),
            triangles: mesh::triangles(program.mesh),
        };
        for (node, pipeline) in nodes.into_iter().zip(pipelines) {
            let pass = &*node.pass;
            let mut wire = |sampler: &str| match pass.channel(sampler) {
                Some(channel) => Self::wire(&library, pass, channel, &sampling, &mut scene.media),
                None => Ok(None),
            };
            let slots = pass.textures.iter().map(|slot| wire(&slot.name)).collect::<Result<_>>()?;
            let mut channels = [None; 4];
            for (index, channel) in (0..).zip(&mut channels) {
                *channel = match pass.textures.iter().find(|slot| slot.index == index) {
                    Some(slot) => wire(&slot.name)?,
                    None => wire(&format!("iChannel{index}"))?,
                };
            }
            scene.need_targets_of(&node, &sampling);
            scene.stages.push(Stage { node, pipeline: pipeline?, slots, channels });
        }
        Ok(scene)
    }

    fn pipeline(&self, program: &Program, pass: &Arc<CompiledPass>) -> Result<Arc<E::Pipeline>> {
        match self.known.iter().find(|(known, _)| Arc::ptr_eq(known, pass)) {
            Some((_, pipeline)) => Ok(Arc::clone(pipeline)),
            None => {
                Ok(Arc::new(self.engine.pipeline(pass, targets::format(program, pass.target))?))
            }
        }
    }

    fn wire(
        library: &Library,
        pass: &CompiledPass,
        channel: &Channel,
        targets: &TargetSampling,
        media: &mut Vec<Medium<E>>,
    ) -> Result<Option<Wire>> {
        let is_picture = matches!(channel.input, Input::Texture(_) | Input::Cubemap(_));
        if pass.role == Role::Sound && !is_picture {
            return Ok(None);
        }
        if let Some(target) = channel.input.target() {
            return Ok(Some(Wire::Target(target, targets.sampling(pass, channel))));
        }
        let key = (channel.input.clone(), channel.sampling);
        if let Some(index) = media.iter().position(|medium| medium.key == key) {
            return Ok(Some(Wire::Medium(index)));
        }
        Ok(Some(match library.open(&channel.input, channel.sampling)? {
            Some(feed) => {
                media.push(Medium { key, feed, uploaded: None });
                Wire::Medium(media.len() - 1)
            }
            None if channel.input == Input::KeyReleases => Wire::KeyReleases,
            None => Wire::Keyboard,
        }))
    }
}

impl<E: Engine> Scene<E> {
    pub(super) fn position(&self, id: PassId) -> Option<usize> {
        self.stages.iter().position(|stage| stage.node.pass.id == id)
    }

    /// Takes in what `node`, which comes after all the stages so far, reads and draws into.
    fn need_targets_of(&mut self, node: &Node, sampling: &TargetSampling) {
        let pass = &node.pass;
        let own = (pass.role != Role::Sound).then_some((pass.target, node.discards));
        for (id, shows_old) in pass.sampled_targets().map(|id| (id, true)).chain(own) {
            let is_drawn = self.stages.iter().any(|stage| stage.node.pass.target == id);
            let need = self.targets.entry(id).or_default();
            need.mipmaps = sampling.has_mipmaps(id);
            need.has_spare |= id == pass.target && targets::needs_spare(node);
            need.is_cleared |= shows_old && !is_drawn && !self.program.targets.get(id).lasts;
        }
    }
}

impl<E: Engine> Medium<E> {
    /// Brings the texture up to date with the feed.
    pub fn upload(&mut self, engine: &E) -> Result<()> {
        let texels = self.feed.texels();
        if self.uploaded.as_ref().is_none_or(|(last, _)| !Arc::ptr_eq(last, texels)) {
            self.uploaded = Some((Arc::clone(texels), engine.upload(texels)?));
        }
        Ok(())
    }

    /// Takes over the texture of the one of `others` that holds the same texels.
    #[cfg(feature = "gpu")]
    pub fn inherit(&mut self, others: &mut [Self]) {
        let is_same = |(texels, _): &mut (Arc<Texels>, _)| Arc::ptr_eq(texels, self.feed.texels());
        self.uploaded = others.iter_mut().find_map(|other| other.uploaded.take_if(is_same));
    }
}
