//! How pictures are stored: what every encoder is told.

use super::format::Format;
use crate::media::Format as Texel;
use crate::runtime::Depth;

/// What the numbers in a picture mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// Colours as a screen takes them, in sRGB.
    Displayed,
    /// The same colours as amounts of light.
    Linear,
    /// Whatever the shader means by them: a buffer, or a volume.
    Data,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Finish {
    pub format: Format,
    /// Of one picture in the file.
    pub size: [u32; 2],
    pub has_alpha: bool,
    /// Whether more than 8 bits a channel are wanted.
    pub is_deep: bool,
    /// From 1 to 100.
    pub quality: Option<u8>,
    pub meaning: Meaning,
    /// The format that the pass draws into.
    pub drawn: Texel,
}

impl Finish {
    /// The pixels that the encoder takes.
    pub fn depth(&self) -> Depth {
        match self.format {
            Format::Exr => Depth::Float,
            Format::Ktx2 if self.texel() != Texel::Rgba8 => Depth::Float,
            _ if self.is_deep => Depth::Rgba16,
            _ if self.has_alpha => Depth::Rgba8,
            _ => Depth::Rgb8,
        }
    }

    /// The format of a texture file, which is the pass's own unless more is asked for.
    pub fn texel(&self) -> Texel {
        let needs_more = self.is_deep || self.meaning == Meaning::Linear;
        if self.drawn == Texel::Rgba8 && needs_more { Texel::Rgba16Float } else { self.drawn }
    }

    /// The setting of an encoder whose scale runs from `worst` to `best`.
    pub fn grade(&self, [worst, best]: [i32; 2], usual: i32) -> i32 {
        self.quality.map_or(usual, |quality| worst + (best - worst) * (i32::from(quality) - 1) / 99)
    }
}
