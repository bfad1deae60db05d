//! What a port's channels read, as files of eight bits that hold just what the shader would see.

use std::path::PathBuf;

use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder};

use super::plan::Picture;
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::emit::OutputFile;
use crate::media::{Format, Library, Texels};
use crate::program::Program;
use crate::project::{Dimension, Sampling};

/// The files for `pictures`, and those on disk that they were made from.
pub(super) fn files(
    program: &Program,
    pictures: &[Picture],
    warnings: &mut Vec<Diagnostic>,
) -> Result<(Vec<OutputFile>, Vec<PathBuf>)> {
    let library = Library::new(program.media_folders.clone()).with_user_folder().of(program);
    let mut files = Vec::new();
    for Picture { input, is_flipped, files: names } in pictures {
        let Some(feed) = library.open(input, Sampling { flip: *is_flipped, ..Sampling::SMOOTH })?
        else {
            continue;
        };
        let texels = feed.texels();
        if !matches!(texels.format(), Format::R8 | Format::Rgba8) {
            let message = format!("{} has eight bits, where its source has floats", names[0]);
            warnings.push(Diagnostic::warning(Code::Media, message));
        }
        files.extend(
            names
                .iter()
                .cloned()
                .zip(encoded(texels))
                .map(|(name, bytes)| OutputFile::of_bytes(name, bytes)),
        );
    }
    warnings.extend(library.warnings().all());
    Ok((files, library.files_of(program)))
}

/// A PNG for each layer, or a volume in the site's format.
fn encoded(texels: &Texels) -> Vec<Vec<u8>> {
    let [width, height, depth] = texels.size;
    let count = width as usize * height as usize * depth as usize;
    let to_byte = |level: f32| (level.clamp(0.0, 1.0) * 255.0).round() as u8;
    let rgba: Vec<_> =
        (0..count).flat_map(|index| texels.levels[0].get(index).map(to_byte)).collect();
    if texels.dimension == Dimension::Volume {
        let head = [
            *b"BIN\0",
            width.to_le_bytes(),
            height.to_le_bytes(),
            depth.to_le_bytes(),
            [4, 0, 0, 0],
        ];
        return vec![[head.as_flattened(), &rgba].concat()];
    }
    let png = |layer: &[u8]| {
        let mut bytes = Vec::new();
        let written =
            PngEncoder::new(&mut bytes).write_image(layer, width, height, ExtendedColorType::Rgba8);
        written.expect("any picture can be a PNG in memory");
        bytes
    };
    rgba.chunks(rgba.len() / depth as usize).map(png).collect()
}
