//! The media in a page: a file as it is if browsers decode it, and otherwise its texels, packed.

use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::path::Path;

use base64::Engine;
use flate2::Compression;
use flate2::write::DeflateEncoder;
use image::ImageFormat;
use serde::Serialize;

use crate::diagnostic::{Code, Diagnostic, Result};
use crate::media::{Feed, Format, Library, Texels};
use crate::memory;
use crate::program::Program;
use crate::project::{Channel, Dimension, Filter, Input};

/// The most that a page's files may hold: browsers refuse a longer string.
const MOST_BYTES: u64 = 256 << 20;

/// The media of a page, each once.
#[derive(Default, Serialize)]
pub(super) struct Media<'p> {
    media: Vec<Medium>,
    /// In base 64. Media that differ only in their sampling share these.
    files: Vec<String>,
    /// For each pass and each of its samplers that reads a medium, the index of that.
    wiring: BTreeMap<&'p str, BTreeMap<&'p str, usize>>,
}

#[derive(Serialize)]
struct Medium {
    kind: Kind,
    layout: Layout,
    /// The value of `iChannelResolution`.
    resolution: [f32; 3],
    /// Whether the page has to turn the file's picture over.
    flip: bool,
    files: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    /// No pass samples it, so only its size matters.
    Unread,
    /// The top level, as [`packed`] leaves it.
    Texels,
    Picture,
    Video,
    Music,
    /// What stands in for sound that is not there.
    Signal,
}

#[derive(Serialize)]
struct Layout {
    format: &'static str,
    dimension: &'static str,
    size: [u32; 3],
    mipmaps: bool,
}

impl<'p> Media<'p> {
    pub fn gather(program: &'p Program, library: &Library) -> Result<(Self, Vec<Diagnostic>)> {
        let library = library.of(program);
        let (mut all, mut keys) = (Self::default(), Vec::new());
        for pass in &program.passes {
            for channel in pass.bound_channels() {
                let Some(feed) = library.open(&channel.input, channel.sampling)? else { continue };
                let key = (&channel.input, channel.sampling);
                let index = keys.iter().position(|&known| known == key).unwrap_or_else(|| {
                    keys.push(key);
                    all.media.push(Medium::unread(&feed));
                    keys.len() - 1
                });
                all.wiring.entry(pass.id.key()).or_default().insert(&channel.sampler, index);

                // Music is heard whether or not it is read.
                let is_needed = feed.track().is_some()
                    || pass.textures.iter().any(|slot| slot.name == channel.sampler);
                if is_needed && all.media[index].kind == Kind::Unread {
                    let (kind, files) = contents(program, &library, channel, &feed)?;
                    let files = files.iter().map(|bytes| all.add(bytes)).collect::<Result<_>>()?;
                    (all.media[index].kind, all.media[index].files) = (kind, files);
                }
            }
        }
        Ok((all, library.warnings().all()))
    }

    fn add(&mut self, bytes: &[u8]) -> Result<usize> {
        let held: usize = self.files.iter().map(|text| text.len() / 4 * 3).sum();
        make_room((held + bytes.len()) as u64)?;
        let text = base64::engine::general_purpose::STANDARD.encode(bytes);
        Ok(self.files.iter().position(|known| *known == text).unwrap_or_else(|| {
            self.files.push(text);
            self.files.len() - 1
        }))
    }
}

impl Medium {
    fn unread(feed: &Feed) -> Self {
        let texels = feed.texels();
        let layout = Layout {
            format: match texels.format() {
                Format::R8 => "r8unorm",
                Format::Rgba8 => "rgba8unorm",
                Format::Rgba16Float => "rgba16float",
                Format::Rgba32Float => "rgba32float",
            },
            dimension: match texels.dimension {
                Dimension::Flat => "2d",
                Dimension::Cube => "cube",
                Dimension::Volume => "3d",
            },
            size: texels.size,
            mipmaps: feed.sampling().filter == Filter::Mipmap,
        };
        let (resolution, flip) = (feed.resolution(), feed.sampling().flip);
        Self { kind: Kind::Unread, layout, resolution, flip, files: Vec::new() }
    }
}

/// What the page holds for `channel`.
fn contents(
    program: &Program,
    library: &Library,
    channel: &Channel,
    feed: &Feed,
) -> Result<(Kind, Vec<Vec<u8>>)> {
    let paths = library.files_behind(&channel.input);
    let mut files = paths.iter().map(|path| read(program, path)).collect::<Result<Vec<_>>>()?;
    let all = |test: fn(&[u8]) -> bool| !files.is_empty() && files.iter().all(|bytes| test(bytes));
    let kind = match channel.input {
        Input::Texture(_) | Input::Cubemap(_) if all(is_web_picture) => Kind::Picture,
        Input::Texture(_) | Input::Cubemap(_) | Input::Volume(_) => Kind::Texels,
        Input::Video(_) if all(is_web_video) => Kind::Video,
        Input::Video(_) | Input::Webcam => {
            let message =
                format!("the page holds only the first frame of what `{}` reads", channel.sampler);
            let warning = Diagnostic::warning(Code::Media, message);
            library
                .warnings()
                .add(warning.with_note("it plays video from an MP4, MOV or WebM file"));
            Kind::Texels
        }
        _ if feed.track().is_some() => Kind::Music,
        _ => Kind::Signal,
    };
    if kind == Kind::Texels {
        files = vec![packed(feed.texels())];
    } else if files.len() == 6 && feed.sampling().flip {
        // With every side upside down, the ceiling and the floor change places.
        files.swap(2, 3);
    }
    Ok((kind, files))
}

fn is_web_picture(bytes: &[u8]) -> bool {
    use ImageFormat::{Gif, Jpeg, Png, WebP};
    matches!(image::guess_format(bytes), Ok(Png | Jpeg | WebP | Gif))
}

fn is_web_video(bytes: &[u8]) -> bool {
    matches!(bytes, [0x1a, 0x45, 0xdf, 0xa3, ..] | [_, _, _, _, b'f', b't', b'y', b'p', ..])
}

fn read(program: &Program, path: &Path) -> Result<Vec<u8>> {
    let failed =
        |cause| Diagnostic::error(Code::Io, format!("cannot read {}: {cause}", path.display()));
    let (mut file, mut bytes) = (program.files.open(path).map_err(failed)?, Vec::new());
    make_room(file.length().map_err(failed)?)?;
    file.read_to_end(&mut bytes).map_err(failed)?;
    Ok(bytes)
}

/// Refuses media of so many bytes, if a page or the memory could not hold them.
fn make_room(bytes: u64) -> Result<()> {
    if bytes > MOST_BYTES {
        let message = format!("the media is past a page's limit of {} MiB", MOST_BYTES >> 20);
        return Err(Diagnostic::error(Code::Limit, message).into());
    }
    // It is copied as text, as JSON, and into the page.
    Ok(memory::claim(6 * bytes).map(drop).map_err(|it| it.of("the page"))?)
}

/// The top level as a deflate stream of planes, one for each byte of a texel. Each byte is given as
/// its difference from the last, which packs smooth pictures and floats far more tightly.
fn packed(texels: &Texels) -> Vec<u8> {
    let (bytes, stride) = (texels.levels[0].bytes(), texels.format().texel_bytes());
    let mut stream = DeflateEncoder::new(Vec::new(), Compression::default());
    let mut write = |plane: usize| {
        let levels = bytes[plane..].iter().step_by(stride);
        let steps =
            levels.scan(0, |last, &level| Some(level.wrapping_sub(std::mem::replace(last, level))));
        stream.write_all(&steps.collect::<Vec<_>>())
    };
    let written = (0..stride).try_for_each(&mut write).and_then(|()| stream.finish());
    written.expect("memory takes any bytes")
}
