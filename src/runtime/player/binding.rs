//! Gathers what one draw reads: the uniform block and the textures.

use super::{Lent, Player};
use crate::lower::{Camera, FrameInputs, Hint, TextureSlot};
use crate::project::{Filter, Role, TargetId, Wrap};
use crate::runtime::controls::{Hop, Keyboard};
use crate::runtime::scene::{Stage, Wire};
use crate::runtime::{Bound, Draw, Engine, mesh};

impl<E: Engine> Player<E> {
    /// The draw of a stage whose inputs are uploaded. It reads its own target from `own`.
    pub(super) fn bind<'a>(
        &'a self,
        index: usize,
        inputs: FrameInputs,
        own: Option<&'a E::Texture>,
    ) -> Draw<'a, E> {
        let stage = &self.scene.stages[index];
        let pass = &stage.node.pass;
        let slots = pass.textures.iter().zip(&stage.slots);
        let textures = slots.map(|(slot, &wire)| {
            self.bound(pass.target, slot, wire, own)
                .expect("a stage's inputs are made before it is bound")
        });
        Draw {
            pipeline: &stage.pipeline,
            block: self.block(stage, inputs),
            textures: textures.collect(),
            mesh: pass.takes_mesh.then_some(&self.scene.triangles),
            mesh_shift: [0.0; 2],
        }
    }

    fn bound<'a>(
        &'a self,
        drawn: TargetId,
        slot: &TextureSlot,
        wire: Option<Wire>,
        own: Option<&'a E::Texture>,
    ) -> Option<Bound<'a, E>> {
        if let Some(Lent { texture, sampling, .. }) = self.lent_to(slot) {
            return Some(Bound { texture, filter: sampling.filter, wrap: sampling.wrap });
        }
        let exact = |texture| Bound { texture, filter: Filter::Nearest, wrap: Wrap::Clamp };
        let (texture, sampling) = match wire {
            None => return Some(exact(&self.black.iter().find(|b| b.0 == slot.dimension)?.1)),
            Some(Wire::Keyboard) => return Some(exact(&self.keys.as_ref()?.1[0])),
            Some(Wire::KeyReleases) => return Some(exact(&self.keys.as_ref()?.1[1])),
            Some(Wire::Target(id, sampling)) if id == drawn => (own?, sampling),
            Some(Wire::Target(id, sampling)) => (&self.targets.get(&id)?.latest, sampling),
            Some(Wire::Medium(index)) => {
                let medium = &self.scene.media[index];
                (&medium.uploaded.as_ref()?.1, medium.feed.sampling())
            }
        };
        Some(Bound { texture, filter: sampling.filter, wrap: sampling.wrap })
    }

    fn lent_to(&self, slot: &TextureSlot) -> Option<&Lent<E>> {
        self.lent.get(&slot.name).filter(|lent| lent.dimension == slot.dimension)
    }

    fn block(&self, stage: &Stage<E>, mut inputs: FrameInputs) -> Vec<u8> {
        let (pass, program) = (&stage.node.pass, &self.scene.program);
        inputs.resolution = self.resolution(pass.target);
        if pass.role == Role::Buffer {
            // A buffer of another size gets the mouse in its own pixels.
            let scale = |axis: usize| inputs.resolution[axis % 2] / self.size[axis % 2] as f32;
            inputs.mouse = std::array::from_fn(|axis| inputs.mouse[axis] * scale(axis));
            inputs.pointer = std::array::from_fn(|axis| inputs.pointer[axis] * scale(axis));
        }
        if let Some(tile) = self.tile.filter(|_| pass.role == Role::Image) {
            inputs.tile_offset = [0, 1].map(|i| inputs.tile_offset[i] + tile.origin[i] as f32);
        }
        for (index, wire) in stage.channels.iter().enumerate() {
            let (resolution, time) = match *wire {
                None | Some(Wire::KeyReleases) => continue,
                Some(Wire::Keyboard) if pass.role == Role::Cubemap => continue,
                Some(Wire::Keyboard) => (Keyboard::RESOLUTION, 0.0),
                Some(Wire::Target(id, _)) => (self.resolution(id), 0.0),
                Some(Wire::Medium(medium)) => {
                    let feed = &self.scene.media[medium].feed;
                    (feed.resolution(), feed.time())
                }
            };
            inputs.channel_resolution[index][..3].copy_from_slice(&resolution);
            inputs.channel_time[index] = time;
        }
        for slot in pass.textures.iter().filter(|slot| slot.index < 4) {
            if let Some(lent) = self.lent_to(slot) {
                inputs.channel_resolution[slot.index as usize][..3]
                    .copy_from_slice(&lent.size.map(|it| it as f32));
            }
        }

        let mut block = pass.pack_block(&inputs, &program.uniforms);
        let aspect = f64::from(self.size[0]) / f64::from(self.size[1]);
        for slot in &pass.uniforms {
            let Hint::Camera(uniform) = slot.hint else { continue };
            let Hop { from, to, time } = self.mouse.hop();
            let value = match uniform {
                Camera::PointerHop => [from, to].as_flattened().iter().map(|&c| c.into()).collect(),
                Camera::PointerHopTime => vec![time.into()],
                _ => mesh::camera(uniform, program.mesh, aspect),
            };
            slot.store(&mut block, &value);
        }
        block
    }

    fn resolution(&self, target: TargetId) -> [f32; 3] {
        let [width, height, _] = self.scene.program.extent(target, self.size);
        [width as f32, height as f32, 1.0]
    }
}
