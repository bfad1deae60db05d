//! Looking at one pass: which, how, and what it holds.

use image::{Rgb, RgbImage};

use crate::diagnostic::Result;
use crate::project::PassId;
use crate::runtime::{Engine, Player, Region, to_byte};

/// What the picture shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct View {
    pub pass: PassId,
    pub components: Components,
    /// Values are multiplied by two to this power.
    pub exposure: f32,
}

impl View {
    /// The pass as it is.
    pub fn of(pass: PassId) -> Self {
        Self { pass, components: Components::Colour, exposure: 0.0 }
    }
}

/// The colour, or one component as grey.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Components {
    Colour,
    Only(usize),
}

/// One texel of a pass.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Texel {
    /// Its place in its layer, from the bottom left.
    pub place: [u32; 2],
    /// The face, if the pass is Cube A.
    pub face: Option<u32>,
    pub value: [f32; 4],
}

/// A pass's layers side by side, as `render` lays them out: Cube A's faces are in two rows of three.
struct Sheet {
    layer: [u32; 2],
    /// Columns and rows.
    grid: [u32; 2],
}

impl Sheet {
    fn new([width, height, layers]: [u32; 3]) -> Self {
        Self { layer: [width, height], grid: [layers.min(3), layers.div_ceil(3)] }
    }

    fn size(&self) -> [u32; 2] {
        [0, 1].map(|i| self.layer[i] * self.grid[i])
    }

    /// The layer that a pixel is in, and its place there. Both places count from the bottom left.
    fn locate(&self, pixel: [u32; 2]) -> (u32, [u32; 2]) {
        let [column, row] = [0, 1].map(|i| pixel[i] / self.layer[i]);
        ((self.grid[1] - 1 - row) * 3 + column, [0, 1].map(|i| pixel[i] % self.layer[i]))
    }
}

/// The texel of `pass` that is `share` of the way across and up its picture, once one is drawn.
pub(super) fn texel<E: Engine>(
    player: &Player<E>,
    pass: PassId,
    share: [f64; 2],
) -> Result<Option<Texel>> {
    let Some(sheet) = player.extent(pass).map(Sheet::new) else { return Ok(None) };
    let size = sheet.size();
    let pixel = [0, 1].map(|i| ((share[i] * f64::from(size[i])) as u32).min(size[i] - 1));
    let (layer, place) = sheet.locate(pixel);
    let value = player.held(pass, layer, Region { origin: place, size: [1, 1] })?[0];
    Ok(Some(Texel { place, face: (pass == PassId::CUBE_A).then_some(layer), value }))
}

/// The latest picture of `pass`, once one is drawn.
pub(super) fn picture<E: Engine>(player: &Player<E>, pass: PassId) -> Result<Option<RgbImage>> {
    let Some(sheet) = player.extent(pass).map(Sheet::new) else { return Ok(None) };
    let read = |layer| player.held(pass, layer, Region::whole(sheet.layer));
    let layers = (0..sheet.grid[0] * sheet.grid[1]).map(read).collect::<Result<Vec<_>>>()?;
    let [width, height] = sheet.size();
    Ok(Some(RgbImage::from_fn(width, height, |x, y| {
        let (layer, [x, y]) = sheet.locate([x, height - 1 - y]);
        let [r, g, b, _] = layers[layer as usize][(y * sheet.layer[0] + x) as usize];
        Rgb([r, g, b].map(to_byte))
    })))
}
