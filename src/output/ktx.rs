//! KTX 2 textures: one level, not compressed.

use std::io::Write;

use half::f16;

use super::error::Encoded;
use super::finish::{Finish, Meaning};
use super::{Strips, next_picture};
use crate::media::{Format, ktx};
use crate::runtime::{Frame, to_byte};

/// The header, the index, and the entry of one level.
const DESCRIPTOR_OFFSET: u32 = 104;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// Rows come from the top.
    Flat,
    /// Six faces, each with its rows in the texture's order.
    Cube,
    /// This many layers, each with its rows from the bottom, so that `fragCoord` addresses it.
    Volume(u32),
}

pub(super) fn write(
    strips: Strips,
    finish: &Finish,
    shape: Shape,
    mut file: impl Write,
) -> Encoded {
    let layers = match shape {
        Shape::Flat => 1,
        Shape::Cube => 6,
        Shape::Volume(layers) => layers,
    };
    file.write_all(&header(finish, shape, layers))?;
    for _ in 0..layers {
        for strip in next_picture(strips, finish.size[1]) {
            file.write_all(&texels(&strip?, finish))?;
        }
    }
    Ok(())
}

fn texels(strip: &Frame, finish: &Finish) -> Vec<u8> {
    let pixels = strip.floats();
    let channels =
        pixels.iter().flat_map(|&[r, g, b, a]| [r, g, b, if finish.has_alpha { a } else { 1.0 }]);
    match finish.texel() {
        Format::R8 | Format::Rgba8 => channels.map(to_byte).collect(),
        Format::Rgba16Float => channels.flat_map(|it| f16::from_f32(it).to_le_bytes()).collect(),
        Format::Rgba32Float => channels.flat_map(f32::to_le_bytes).collect(),
    }
}

/// All that comes before the texels.
fn header(finish: &Finish, shape: Shape, layers: u32) -> Vec<u8> {
    let (texel, [width, height]) = (finish.texel(), finish.size);
    // The format has no way to say that floats are sRGB.
    let is_srgb = finish.meaning == Meaning::Displayed && texel == Format::Rgba8;
    let texel_bytes = texel.texel_bytes() as u32;
    let (depth, faces, orientation) = match shape {
        Shape::Flat => (0, 1, "rd"),
        Shape::Cube => (0, 6, "rd"),
        Shape::Volume(layers) => (layers, 1, "rui"),
    };
    let descriptor = words(descriptor(texel_bytes, is_srgb));
    let writer = concat!("shadeport ", env!("CARGO_PKG_VERSION"));
    let entries = [entry(ktx::ORIENTATION_KEY, orientation), entry("KTXwriter", writer)].concat();
    let entries_offset = DESCRIPTOR_OFFSET + descriptor.len() as u32;
    let start = (entries_offset + entries.len() as u32).next_multiple_of(texel_bytes);
    let length = [width, height, layers, texel_bytes].map(u64::from).iter().product();

    let mut bytes = ktx::SIGNATURE.to_vec();
    let (array_layers, levels, compression) = (0, 1, 0);
    bytes.extend(words([
        ktx::vulkan_format(texel, is_srgb),
        texel_bytes / 4,
        width,
        height,
        depth,
    ]));
    bytes.extend(words([array_layers, faces, levels, compression]));
    bytes.extend(words([DESCRIPTOR_OFFSET, descriptor.len() as u32]));
    bytes.extend(words([entries_offset, entries.len() as u32]));
    // No data for supercompression; then the level's place, and its length packed and unpacked.
    bytes.extend([0, 0, start.into(), length, length].into_iter().flat_map(u64::to_le_bytes));
    bytes.extend([descriptor, entries].concat());
    bytes.resize(start as usize, 0);
    bytes
}

/// The Khronos data format descriptor of RGBA with Rec. 709 primaries and straight alpha.
fn descriptor(texel_bytes: u32, is_srgb: bool) -> Vec<u32> {
    const BLOCK_BYTES: u32 = 24 + 4 * 16;
    const VERSION: u32 = 2;
    const RGB_MODEL_AND_PRIMARIES: u32 = 0x0101;
    const ALPHA: u32 = 15;
    const IS_LINEAR: u32 = 0x10;
    const IS_SIGNED_FLOAT: u32 = 0xc0;

    let (bits, transfer) = (texel_bytes * 2, if is_srgb { 2 } else { 1 });
    let (kind, lowest, highest) = match bits {
        8 => (0, 0, 255),
        _ => (IS_SIGNED_FLOAT, (-1.0_f32).to_bits(), 1.0_f32.to_bits()),
    };
    let mut words = vec![4 + BLOCK_BYTES, 0, VERSION | BLOCK_BYTES << 16];
    words.extend([RGB_MODEL_AND_PRIMARIES | transfer << 16, 0, texel_bytes, 0]);
    for (index, channel) in (0..).zip([0, 1, 2, ALPHA | if is_srgb { IS_LINEAR } else { 0 }]) {
        words.extend([
            (index * bits) | (bits - 1) << 16 | (channel | kind) << 24,
            0,
            lowest,
            highest,
        ]);
    }
    words
}

fn entry(key: &str, value: &str) -> Vec<u8> {
    let text = format!("{key}\0{value}\0");
    let mut bytes = [&(text.len() as u32).to_le_bytes(), text.as_bytes()].concat();
    bytes.resize(bytes.len().next_multiple_of(4), 0);
    bytes
}

fn words(words: impl IntoIterator<Item = u32>) -> Vec<u8> {
    words.into_iter().flat_map(u32::to_le_bytes).collect()
}
