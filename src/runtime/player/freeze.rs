//! Copies out what a pass read in the last frame.

use std::sync::Arc;

use super::Player;
use crate::diagnostic::Result;
use crate::media::{Samples, Texels};
use crate::project::{Filter, PassId};
use crate::runtime::cpu::Frozen;
use crate::runtime::scene::Wire;
use crate::runtime::{Bound, Engine, Region};

impl<E: Engine> Player<E> {
    /// The last frame's draw of a pass, as [`Self::last_draw`] has it.
    pub fn freeze(&self, pass: PassId, face: u32) -> Result<Frozen> {
        let (draw, [width, height, _]) =
            (self.last_draw(pass, face)?, self.target(pass)?.layout.size);
        let mut textures = Vec::new();
        for (slot, &Bound { texture, filter, wrap }) in draw.textures.iter().enumerate() {
            let mut texels = self.sampled(pass, slot, texture)?;
            if filter == Filter::Mipmap && texels.levels.len() == 1 {
                Arc::make_mut(&mut texels).generate_mipmaps();
            }
            textures.push((texels.into(), filter, wrap));
        }
        Ok(Frozen {
            pass: self.scene.program.pass(pass)?.clone(),
            size: [width, height],
            block: draw.block,
            textures,
            mesh: draw.mesh.map(<[_]>::to_vec),
        })
    }

    /// The texels of `texture`, which is bound in a slot of `pass`.
    pub fn sampled(&self, pass: PassId, slot: usize, texture: &E::Texture) -> Result<Arc<Texels>> {
        let stage = &self.scene.stages[self.stage_of(pass)?];
        let dimension = stage.node.pass.textures[slot].dimension;
        let (size, samples) = match stage.slots[slot] {
            Some(Wire::Medium(index)) => return Ok(self.scene.media[index].feed.texels().clone()),
            Some(wire @ (Wire::Keyboard | Wire::KeyReleases)) => {
                let keys = self.keys.as_ref().map_or(&self.keyboard, |(shown, _)| shown);
                return Ok(Arc::new(if matches!(wire, Wire::Keyboard) {
                    keys.texels()
                } else {
                    keys.releases()
                }));
            }
            Some(Wire::Target(id, _)) => {
                let size @ [width, height, layers] = self.targets[&id].layout.size;
                let read = |layer| self.engine.read(texture, layer, Region::whole([width, height]));
                let mut faces = (0..layers).map(read).collect::<Result<Vec<_>>>()?;
                let floats = |faces: &[Samples]| {
                    faces.iter().flat_map(|it| it.floats().into_owned()).collect()
                };
                (
                    size,
                    if layers == 1 {
                        faces.swap_remove(0)
                    } else {
                        Samples::Rgba32Float(floats(&faces))
                    },
                )
            }
            None => return Ok(Arc::new(super::black(dimension))),
        };
        Ok(Arc::new(Texels::new(dimension, size, samples)))
    }
}
