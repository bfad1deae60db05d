//! A texture of the built-in engine. Its last draw may still be owed.
//!
//! An owed draw is done one tile at a time, when a texel of that tile is first read. That is a slow
//! way to read, so a draw that is read a great deal is settled: done whole after all.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use super::draw::Output;
use super::pipeline::Pipeline;
use super::texture::Tiled;
use super::{Cpu, Frozen, pages};
use crate::diagnostic::{Diagnostic, Result};
use crate::media::{Samples, Texels};
use crate::runtime::Region;

/// The side of a tile.
const TILE: u32 = 32;

/// About what it costs to read one texel through its tile, with the interpreter's filtering.
const NANOSECONDS_PER_READ: u64 = 20;

#[derive(Clone)]
pub(crate) struct Surface {
    /// Under an owed draw, what that is drawn over.
    texels: Arc<Texels>,
    owed: Option<Arc<Owed>>,
    /// Nothing has been drawn into it yet.
    is_blank: bool,
}

struct Owed {
    cpu: Cpu,
    pipeline: Arc<Pipeline>,
    /// One for each layer.
    draws: Vec<Frozen>,
    under: Arc<Texels>,
    /// Tiles across, and up one layer.
    counts: [u32; 2],
    tiles: Vec<OnceLock<Box<Samples>>>,
    /// The first tile's that failed. Such a tile reads as zeros.
    failure: OnceLock<Diagnostic>,
    settled: OnceLock<Result<Arc<Texels>, Diagnostic>>,
    /// The texels read so far, the tiles drawn, and the nanoseconds that those took.
    spent: [AtomicU64; 3],
}

impl From<Arc<Texels>> for Surface {
    fn from(texels: Arc<Texels>) -> Self {
        Self { texels, owed: None, is_blank: false }
    }
}

impl Surface {
    /// `texels` must be all zeros.
    pub(super) fn blank(texels: Texels) -> Self {
        Self { is_blank: true, ..Arc::new(texels).into() }
    }

    /// Texels of the right shape, and what is to be read in their place if they are out of date.
    pub(super) fn view(&self) -> (&Texels, Option<&dyn Tiled>) {
        match self.owed.as_deref().map(|owed| (owed, owed.settled.get())) {
            Some((_, Some(Ok(texels)))) => (texels, None),
            Some((owed, _)) => (&self.texels, Some(owed)),
            None => (&self.texels, None),
        }
    }

    pub(super) fn settled(&self) -> Result<&Arc<Texels>, Diagnostic> {
        let Some(owed) = &self.owed else { return Ok(&self.texels) };
        owed.settled.get_or_init(|| owed.settle()).as_ref().map_err(Clone::clone)
    }

    /// The texels to draw over. Unless they `show` through, an owed draw is simply forgotten.
    pub(super) fn canvas(&mut self, show: bool) -> Result<&mut Texels, Diagnostic> {
        if show {
            self.texels = self.settled()?.clone();
        }
        self.owed = None;
        let texels = Arc::make_mut(&mut self.texels);
        if std::mem::take(&mut self.is_blank) {
            pages::prepare_zeros(texels.levels[0].bytes_mut());
        }
        Ok(texels)
    }

    /// Puts off a draw of every layer.
    pub(super) fn owe(
        &mut self,
        cpu: &Cpu,
        pipeline: &Arc<Pipeline>,
        draws: Vec<Frozen>,
    ) -> Result<()> {
        if pipeline.discards {
            self.texels = self.settled()?.clone();
        }
        self.is_blank = false;
        let [width, height, layers] = self.texels.size;
        let counts = [width, height].map(|side| side.div_ceil(TILE));
        self.owed = Some(Arc::new(Owed {
            cpu: cpu.clone(),
            pipeline: pipeline.clone(),
            draws,
            under: self.texels.clone(),
            counts,
            tiles: (0..counts[0] * counts[1] * layers).map(|_| OnceLock::new()).collect(),
            failure: OnceLock::new(),
            settled: OnceLock::new(),
            spent: Default::default(),
        }));
        Ok(())
    }

    /// Reports a tile that failed, and settles the draw if reading it has cost as much as that.
    pub(super) fn review(&self) -> Result<(), Diagnostic> {
        let Some(owed) = &self.owed else { return Ok(()) };
        owed.check()?;
        let [reads, tiles, nanoseconds] = owed.spent.each_ref().map(|it| it.load(Relaxed));
        if reads * NANOSECONDS_PER_READ > nanoseconds / tiles.max(1) * owed.tiles.len() as u64 {
            self.settled()?;
        }
        Ok(())
    }

    pub(super) fn read(&self, layer: u32, region: Region) -> Result<Samples, Diagnostic> {
        let Region { origin: [left, bottom], size: [width, height] } = region;
        if let ((texels, Some(tiled)), true) = (self.view(), width.max(height) <= TILE) {
            let index = |at| {
                (layer * texels.size[1] + bottom + at / width) * texels.size[0] + left + at % width
            };
            let samples = tiled.texels(&(0..width * height).map(index).collect::<Vec<_>>());
            return self.owed.iter().try_for_each(|owed| owed.check()).map(|()| samples);
        }
        Ok(self.settled()?.cut(layer, region.origin, region.size))
    }
}

impl Owed {
    fn check(&self) -> Result<(), Diagnostic> {
        self.failure.get().map_or(Ok(()), |failure| Err(failure.clone()))
    }

    fn settle(&self) -> Result<Arc<Texels>, Diagnostic> {
        self.pipeline.is_read_widely.store(true, Relaxed);
        let (Texels { dimension, size, .. }, format) = (&*self.under, self.under.format());
        let mut surface = match self.pipeline.discards {
            true => Surface::from(self.under.clone()),
            false => Surface::blank(Texels::new(*dimension, *size, Samples::zeros(format, *size))),
        };
        for (frozen, layer) in self.draws.iter().zip(0..) {
            self.cpu.draw_over(&frozen.draw(&self.pipeline), &mut surface, layer)?;
        }
        Ok(surface.texels)
    }

    fn draw_tile(&self, [column, row, layer]: [u32; 3]) -> Samples {
        let (start, format, origin) =
            (Instant::now(), self.under.format(), [column * TILE, row * TILE]);
        let size = [0, 1].map(|axis| TILE.min(self.under.size[axis] - origin[axis]));
        let mut samples = match self.pipeline.discards {
            true => self.under.cut(layer, origin, size),
            false => Samples::zeros(format, [size[0], size[1], 1]),
        };
        let (frozen, region) = (&self.draws[layer as usize], Region { origin, size });
        let output = Output { bytes: samples.bytes_mut(), format, region, gain: None };
        let mut owed = frozen.textures.iter().filter_map(|(surface, ..)| surface.owed.as_ref());
        // One thread: another that needs the tile waits for it, and may be all the help there is.
        let drawn = self.check().and_then(|()| {
            self.cpu.paint(&frozen.draw(&self.pipeline), frozen.size, output, 1)?;
            owed.try_for_each(|owed| owed.check())
        });
        _ = drawn.map_err(|failure| self.failure.set(failure));
        self.spent[1].fetch_add(1, Relaxed);
        self.spent[2].fetch_add(start.elapsed().as_nanos() as u64, Relaxed);
        samples
    }
}

impl Tiled for Owed {
    fn texels(&self, indices: &[u32]) -> Samples {
        self.spent[0].fetch_add(indices.len() as u64, Relaxed);
        let (format, [width, height, layers]) = (self.under.format(), self.under.size);
        let mut found = Samples::zeros(format, [indices.len() as u32, 1, 1]);
        let bytes = format.texel_bytes();
        for (&index, texel) in indices.iter().zip(found.bytes_mut().chunks_exact_mut(bytes)) {
            let (x, y, layer) = (index % width, index / width % height, index / width / height);
            let place @ [column, row, layer] = [x / TILE, y / TILE, layer.min(layers - 1)];
            let tile =
                &self.tiles[((layer * self.counts[1] + row) * self.counts[0] + column) as usize];
            let tile = tile.get_or_init(|| Box::new(self.draw_tile(place)));
            let within = y % TILE * TILE.min(width - column * TILE) + x % TILE;
            texel.copy_from_slice(&tile.bytes()[within as usize * bytes..][..bytes]);
        }
        found
    }
}
