//! Picture files, alone or as the six faces of a cubemap.

use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use image::metadata::Orientation;
use image::{ColorType, DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits};

use super::error::{LONGEST_SIDE, MOST_BYTES, MediaError, check_size, open_file};
use super::{Samples, Texels, dds};
use crate::diagnostic::Diagnostic;
use crate::files::Vfs;
use crate::memory;
use crate::project::Dimension;

/// What `{}` may stand for in the name of a cubemap's faces.
const FACE_NAMES: [[&str; 6]; 4] = [
    ["e", "w", "u", "d", "n", "s"],
    ["east", "west", "up", "down", "north", "south"],
    ["px", "nx", "py", "ny", "pz", "nz"],
    ["posx", "negx", "posy", "negy", "posz", "negz"],
];

/// Reads a picture, top row first. With `grey` only its red component is kept, as R8.
pub(super) fn read_texture(files: &Vfs, path: &Path, grey: bool) -> Result<Texels, Diagnostic> {
    if let Some(texels) = dds::read(files, path) {
        return Ok(texels);
    }
    let image = decode(files, path, 1).map_err(|error| error.about("a texture", path))?;
    let (width, height) = (image.width(), image.height());
    let samples = if grey {
        Samples::R8(image.into_rgba8().pixels().map(|pixel| pixel[0]).collect())
    } else if is_float(image.color()) {
        Samples::Rgba32Float(floats(image))
    } else {
        Samples::Rgba8(bytes(image))
    };
    Ok(Texels::flat(width, height, samples))
}

/// Reads the files that [`face_paths`] names.
pub(super) fn read_cubemap(files: &Vfs, paths: &[PathBuf]) -> Result<Texels, Diagnostic> {
    let mut faces: Vec<DynamicImage> = Vec::new();
    for path in paths {
        let face = decode(files, path, 6).and_then(|face| {
            let (width, height) = (face.width(), face.height());
            let side = faces.first().map_or(width, DynamicImage::width);
            let fits = width == side && height == side;
            if fits { Ok(face) } else { Err(MediaError::UnevenFace { width, height }) }
        });
        faces.push(face.map_err(|error| {
            error.about("a cubemap's face", path).with_note(
                "`sky.png` is +X, and `sky_1.png` to `sky_5.png` are -X, +Y, -Y, +Z and -Z",
            )
        })?);
    }
    let side = faces[0].width();
    let samples = if faces.iter().any(|face| is_float(face.color())) {
        Samples::Rgba32Float(faces.into_iter().flat_map(floats).collect())
    } else {
        Samples::Rgba8(faces.into_iter().flat_map(bytes).collect())
    };
    Ok(Texels::new(Dimension::Cube, [side, side, 6], samples))
}

/// The six files of the cubemap that `path` names, in the order of its layers, or its one KTX 2.
pub(crate) fn face_paths(files: &Vfs, path: &Path) -> Vec<PathBuf> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let with_stem = |stem: String| {
        let mut face = path.with_file_name(stem);
        face.add_extension(path.extension().unwrap_or_default());
        face
    };
    if open_file(files, path).is_ok_and(super::ktx::is_one) {
        return vec![path.to_owned()];
    }
    if stem.contains("{}") {
        let sets = FACE_NAMES.map(|names| names.map(|name| with_stem(stem.replace("{}", name))));
        return sets.iter().find(|set| files.exists(&set[0])).unwrap_or(&sets[0]).to_vec();
    }
    let stem = stem.strip_suffix("_0").unwrap_or(&stem);
    let others = (1..6).map(|face| with_stem(format!("{stem}_{face}")));
    std::iter::once(path.to_owned()).chain(others).collect()
}

/// Goes by content, because the site's files are not always what their names say. The picture is
/// one of `layers` that share the limit on memory.
fn decode(files: &Vfs, path: &Path, layers: u64) -> Result<DynamicImage, MediaError> {
    let mut reader =
        ImageReader::new(BufReader::new(open_file(files, path)?)).with_guessed_format()?;
    if !reader.format().is_some_and(|format| format.reading_enabled()) {
        return Err(MediaError::Unknown {
            expected: "a PNG, JPEG, WebP, GIF, HDR, EXR or KTX2 picture",
        });
    }
    if reader.format() == Some(ImageFormat::OpenExr) {
        check_data_windows(files, path)?;
    }
    let mut limits = Limits::default();
    limits.max_alloc = Some(MOST_BYTES);
    reader.limits(limits);
    let mut decoder = reader.into_decoder()?;
    let (width, height) = decoder.dimensions();
    let colour = decoder.color_type();
    let texel_bytes = if is_float(colour) { 16 } else { colour.bytes_per_pixel().max(4) };
    check_size(&[width, height], layers * u64::from(texel_bytes), LONGEST_SIDE)?;

    // Browsers turn a photograph upright, and ignore its colour profile.
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    // The decoder's own work and the picture as decoded, and then as texels with mip levels.
    let texels = u64::from(width) * u64::from(height) * u64::from(texel_bytes);
    let is_copied =
        layers > 1 || colour != ColorType::Rgba8 || orientation != Orientation::NoTransforms;
    let _room =
        memory::claim(texels * layers / 3 * 4 + if is_copied { decoder.total_bytes() } else { 0 })?;
    let mut image = DynamicImage::from_decoder(decoder)?;
    image.apply_orientation(orientation);
    Ok(image)
}

/// An EXR file states a size to show and a size stored. The decoder tells only of the first, but
/// sets memory aside for the second.
fn check_data_windows(files: &Vfs, path: &Path) -> Result<(), MediaError> {
    const ATTRIBUTE: &[u8] = b"dataWindow\0box2i\0";
    let mut head = Vec::new();
    open_file(files, path)?.take(1 << 20).read_to_end(&mut head)?;
    // The name and type are followed by a length and two corners.
    let values = head.windows(ATTRIBUTE.len() + 20).filter_map(|w| w.strip_prefix(ATTRIBUTE));
    for value in values {
        let word = |index: usize| i32::from_le_bytes(value.as_chunks().0[index]);
        let size = [1, 2].map(|axis| word(axis + 2).abs_diff(word(axis)).saturating_add(1));
        check_size(&size, 16, LONGEST_SIDE)?;
    }
    Ok(())
}

fn is_float(colour: ColorType) -> bool {
    matches!(colour, ColorType::Rgb32F | ColorType::Rgba32F)
}

fn bytes(image: DynamicImage) -> Vec<[u8; 4]> {
    let bytes = image.into_rgba8().into_raw();
    bytemuck::try_cast_vec(bytes).unwrap_or_else(|(_, bytes)| bytes.as_chunks().0.to_vec())
}

fn floats(image: DynamicImage) -> Vec<[f32; 4]> {
    match image {
        DynamicImage::ImageRgb32F(rgb) => rgb.pixels().map(|p| [p[0], p[1], p[2], 1.0]).collect(),
        other => other.into_rgba32f().pixels().map(|pixel| pixel.0).collect(),
    }
}

impl From<ImageError> for MediaError {
    fn from(error: ImageError) -> Self {
        match error {
            ImageError::Limits(_) => Self::TooLarge,
            ImageError::Unsupported(error) => Self::Unsupported(error.to_string()),
            other => Self::Damaged(other.to_string().trim_end().to_owned()),
        }
    }
}
