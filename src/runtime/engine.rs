//! The little that an engine has to do. Everything else is the player's job.
//!
//! Row 0 of every texture is the bottom row, and rows are tightly packed.

use std::borrow::Cow;
use std::sync::Arc;

use super::light::Exposure;
use super::mesh::Vertex;
use crate::diagnostic::Result;
use crate::media::{Format, Samples, Texels};
use crate::program::CompiledPass;
use crate::project::{Dimension, Filter, Wrap};

/// Something that holds textures and draws passes into them. Clones share one device.
pub(crate) trait Engine: Clone + Send + Sync + 'static {
    /// Texels, with their mipmaps. Dropping it frees them.
    type Texture: Send + Sync;
    /// A pass, made ready to draw.
    type Pipeline: Send + Sync;

    /// The longest side that a flat texture may have.
    fn largest_side(&self) -> u32;

    /// Whether its textures lie in the memory of this process.
    fn takes_our_memory(&self) -> bool;

    /// Makes a texture to draw into, whose bytes are all zero. It is flat or a cube, and not `R8`.
    fn target(&self, layout: Layout) -> Result<Self::Texture>;

    /// Makes a texture with every level of `texels`. It is only ever sampled.
    fn upload(&self, texels: &Arc<Texels>) -> Result<Self::Texture>;

    /// Copies the top level of a flat target into another of its format, where the two overlap.
    fn copy(&self, from: &Self::Texture, to: &mut Self::Texture) -> Result<()>;

    /// Rebuilds a target's lower levels from its top one. Called only if its layout has them.
    fn build_mipmaps(&self, texture: &mut Self::Texture) -> Result<()>;

    /// Prepares `pass` for drawing into targets of `format`.
    fn pipeline(&self, pass: &Arc<CompiledPass>, format: Format) -> Result<Self::Pipeline>;

    /// Draws over one layer of the top level of `target`. A discarded pixel keeps its texel.
    fn draw(&self, draw: &Draw<Self>, target: &mut Self::Texture, layer: u32) -> Result<()>;

    /// Takes on a draw for each layer of a target without mipmaps, of which little may be read.
    /// Gives `None` if this engine would rather [draw](Self::draw) them now.
    fn draw_later(&self, _draws: &[Draw<Self>], _target: &mut Self::Texture) -> Option<Result<()>> {
        None
    }

    /// Adds a draw that has no mesh straight to `exposure`, or gives `None` if this engine cannot.
    /// A discarded pixel adds nothing.
    fn gather(
        &self,
        _draw: &Draw<Self>,
        _exposure: &mut Exposure,
        _weight: f32,
    ) -> Option<Result<()>> {
        None
    }

    /// Reads part of one layer of a target's top level, in the format of its layout.
    fn read(&self, texture: &Self::Texture, layer: u32, region: Region) -> Result<Samples>;

    /// The same for a flat target, without a copy if the engine can spare it.
    fn peek<'t>(&self, texture: &'t Self::Texture, region: Region) -> Result<Cow<'t, Samples>> {
        self.read(texture, 0, region).map(Cow::Owned)
    }

    /// Returns once all that was asked for so far is done.
    fn wait(&self) -> Result<()>;
}

/// The shape of a target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Layout {
    pub dimension: Dimension,
    /// Width, height and layers: 1 if it is flat, 6 for a cube.
    pub size: [u32; 3],
    pub format: Format,
    /// Whether it has every level down to one texel, or only the top one.
    pub mipmaps: bool,
}

impl Layout {
    /// A flat texture without mipmaps.
    pub fn flat([width, height]: [u32; 2], format: Format) -> Self {
        Self { dimension: Dimension::Flat, size: [width, height, 1], format, mipmaps: false }
    }
}

/// A rectangle of texels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Region {
    /// The bottom left corner.
    pub origin: [u32; 2],
    pub size: [u32; 2],
}

impl Region {
    pub fn whole(size: [u32; 2]) -> Self {
        Self { origin: [0, 0], size }
    }
}

/// One run of a pass, with all its inputs.
pub(crate) struct Draw<'a, E: Engine> {
    pub pipeline: &'a E::Pipeline,
    /// The uniform block.
    pub block: Vec<u8>,
    /// One for each of the pass's texture slots, in their order.
    pub textures: Vec<Bound<'a, E>>,
    /// Triangles, three vertices each, if the pass takes a mesh.
    ///
    /// The target is then first cleared to black, opaque unless the pass keeps its alpha. A
    /// fragment is kept if its depth is at most that of those before it. Back faces are left out if
    /// the pass culls.
    pub mesh: Option<&'a [Vertex]>,
    /// How far the mesh is moved across the target, by less than half a pixel.
    pub mesh_shift: [f32; 2],
}

/// A texture and how to sample it. The filter is `Mipmap` only if the texture has mipmaps.
pub(crate) struct Bound<'a, E: Engine> {
    pub texture: &'a E::Texture,
    pub filter: Filter,
    pub wrap: Wrap,
}
