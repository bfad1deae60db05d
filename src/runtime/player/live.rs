//! What is asked of a player that runs in real time.

use super::{Player, Tick};
use crate::diagnostic::Result;
use crate::program::Uniform;
use crate::project::PassId;
use crate::runtime::scene::Scene;
use crate::runtime::{Engine, Loader};

impl<E: Engine> Player<E> {
    /// Draws the next frame. It does not wait for the engine.
    pub fn step(&mut self, tick: Tick) -> Result<()> {
        self.step_towards(tick, 0, None)
    }

    /// Takes effect at the next frame. Buffers keep their texels, counted from the bottom left.
    pub fn resize(&mut self, size: [u32; 2]) {
        self.size = size;
    }

    /// A loader that reuses this player's pipelines. It can go to another thread.
    pub fn loader(&self) -> Loader<E> {
        self.loader.after(&self.scene)
    }

    /// Plays `scene` from the next frame on. Buffers, `iFrame` and the controls carry on.
    pub fn replace(&mut self, mut scene: Scene<E>) {
        scene.media.iter_mut().for_each(|medium| medium.inherit(&mut self.scene.media));
        (self.scene, self.unclamped) = (scene, None);
    }

    /// The custom uniforms, whose values the next frame takes.
    pub fn uniforms_mut(&mut self) -> &mut [Uniform] {
        &mut self.scene.program.uniforms
    }

    /// The latest picture of a pass, once a frame is drawn.
    pub fn texture(&self, pass: PassId) -> Option<&E::Texture> {
        self.target(pass).ok().map(|target| &target.latest)
    }
}
