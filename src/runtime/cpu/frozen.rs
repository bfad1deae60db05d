//! One draw of any engine, kept so that the built-in one can do it later, or look into it.

use std::sync::Arc;

use super::Cpu;
use super::pipeline::Pipeline;
use super::surface::Surface;
use crate::program::CompiledPass;
use crate::project::{Filter, Wrap};
use crate::runtime::{Bound, Draw, Vertex};

/// A pass, with all that it read in one frame.
#[derive(Clone)]
pub(crate) struct Frozen {
    pub pass: Arc<CompiledPass>,
    /// The width and height of its target.
    pub size: [u32; 2],
    pub block: Vec<u8>,
    pub textures: Vec<(Surface, Filter, Wrap)>,
    pub mesh: Option<Vec<Vertex>>,
}

impl Frozen {
    pub(super) fn of(draw: &Draw<Cpu>, size: [u32; 2]) -> Self {
        let textures = draw.textures.iter().map(|it| (it.texture.clone(), it.filter, it.wrap));
        Self {
            pass: draw.pipeline.pass.clone(),
            size,
            block: draw.block.clone(),
            textures: textures.collect(),
            mesh: draw.mesh.map(<[_]>::to_vec),
        }
    }

    pub(super) fn draw<'a>(&'a self, pipeline: &'a Arc<Pipeline>) -> Draw<'a, Cpu> {
        let textures = self.textures.iter();
        Draw {
            pipeline,
            block: self.block.clone(),
            textures: textures
                .map(|&(ref texture, filter, wrap)| Bound { texture, filter, wrap })
                .collect(),
            mesh: self.mesh.as_deref(),
            mesh_shift: [0.0; 2],
        }
    }
}

#[cfg(feature = "viewer")]
impl Cpu {
    /// Draws `frozen` again with no colour clamped, in rows from the bottom.
    pub fn redraw(&self, frozen: &Frozen) -> crate::Result<Vec<[f32; 4]>> {
        use crate::runtime::{Engine, Layout};
        let pipeline = Pipeline::new(&frozen.pass)?.into();
        let mut target =
            self.target(Layout::flat(frozen.size, crate::media::Format::Rgba32Float))?;
        self.draw(&frozen.draw(&pipeline), &mut target, 0)?;
        Ok(target.settled()?.levels[0].floats().into_owned())
    }
}
