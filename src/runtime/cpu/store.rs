//! Putting the colours of lanes into texels.

use fearless_simd::Simd;

use super::math::{Function, Lanes, Numbers, Wide, function};
use crate::media::Format;

/// Where a lane lies in its batch. Lanes follow a Z curve, so quads and groups are compact.
#[inline(always)]
pub(super) const fn place_of(lane: usize) -> [usize; 2] {
    let x = lane & 1 | lane >> 1 & 2 | lane >> 2 & 4 | lane >> 3 & 8;
    let y = lane >> 1 & 1 | lane >> 2 & 2 | lane >> 3 & 4;
    [x, y]
}

/// The width and height of that many lanes.
#[inline(always)]
pub(super) const fn extent_of(lanes: usize) -> [usize; 2] {
    let [x, y] = place_of(lanes - 1);
    [x + 1, y + 1]
}

#[derive(Clone, Copy)]
enum Blend {
    Replace,
    Add,
}

impl Blend {
    #[inline(always)]
    fn apply(self, stored: &mut [u8; 4], word: f32) {
        *stored = match self {
            Self::Replace => word.to_ne_bytes(),
            Self::Add => (f32::from_ne_bytes(*stored) + word).to_ne_bytes(),
        };
    }
}

/// Texels, in rows from the bottom.
pub(super) struct Canvas<'t> {
    pub bytes: &'t mut [u8],
    pub format: Format,
    pub width: usize,
}

impl Canvas<'_> {
    /// Stores some lanes of the group whose first lane is at texel `first`.
    #[inline(always)]
    pub fn write<S: Simd>(&mut self, first: usize, lanes: u16, mut colour: [Wide<S>; 4]) {
        match self.format {
            Format::R8 | Format::Rgba8 => {
                for word in &mut colour {
                    let unit = word.greater(word.splat(0.0)).lesser(word.splat(1.0));
                    *word = (unit * 255.0).round().float_to_int();
                }
                let [r, g, b, a] = colour;
                let words = [r.or(g.shl(8)).or(b.shl(16)).or(a.shl(24))];
                self.scatter::<_, 1, 2>(first, lanes, words, Blend::Replace);
            }
            Format::Rgba16Float => {
                for word in &mut colour {
                    *word = function::ToHalf::apply(*word, *word, *word);
                }
                let [r, g, b, a] = colour;
                let words = r.or(g.shl(16)).zip(b.or(a.shl(16)));
                self.scatter::<_, 2, 4>(first, lanes, words, Blend::Replace);
            }
            Format::Rgba32Float => {
                for word in &mut colour {
                    *word = function::Canonical::apply(*word, *word, *word);
                }
                self.scatter::<_, 4, 4>(first, lanes, Wide::by_lane(&colour), Blend::Replace);
            }
        }
    }

    /// Like [`Self::write`], but it adds to floats.
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, first: usize, lanes: u16, light: [Wide<S>; 4]) {
        self.scatter::<_, 4, 4>(first, lanes, Wide::by_lane(&light), Blend::Add);
    }

    /// Stores texels of `N` words, which lie in `words` one after another, `PIECE` words at a time.
    #[inline(always)]
    fn scatter<S: Simd, const N: usize, const PIECE: usize>(
        &mut self,
        first: usize,
        lanes: u16,
        words: [Wide<S>; N],
        blend: Blend,
    ) {
        let (count, [width, height]) = (Wide::<S>::LANES, const { extent_of(Wide::<S>::LANES) });
        let texels = &mut self.bytes.as_chunks_mut::<4>().0[N * first..];
        if lanes != u16::MAX >> (16 - count) {
            return scatter_some(texels, self.width, lanes, words, blend);
        }
        for y in 0..height {
            let row = texels[N * y * self.width..][..N * width].as_chunks_mut::<PIECE>().0;
            for piece in 0..N * width / PIECE {
                // A quad's two texels of one row are neighbours in memory too.
                let (quad, word) = (piece * PIECE / (2 * N) + y / 2 * 2, piece * PIECE % (2 * N));
                let at = (4 * quad + y % 2 * 2) * N + word;
                let from = &words[at / count].lanes()[at % count..];
                for word in 0..PIECE {
                    blend.apply(&mut row[piece][word], from[word]);
                }
            }
        }
    }
}

#[inline(never)]
fn scatter_some<S: Simd, const N: usize>(
    texels: &mut [[u8; 4]],
    width: usize,
    lanes: u16,
    words: [Wide<S>; N],
    blend: Blend,
) {
    let count = Wide::<S>::LANES;
    for lane in (0..count).filter(|lane| lanes >> lane & 1 == 1) {
        let [x, y] = place_of(lane);
        for word in 0..N {
            let at = lane * N + word;
            blend.apply(
                &mut texels[(y * width + x) * N + word],
                words[at / count].lanes()[at % count],
            );
        }
    }
}
