//! What the page needs besides code: texels, and the mesh with its camera.

use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};

use base64::Engine;
use serde::Serialize;

use crate::diagnostic::{Code, Diagnostic, Result};
use crate::emit::camera_name;
use crate::lower::Camera;
use crate::media::{Feed, Format, Library};
use crate::program::Program;
use crate::project::{self, Dimension, Input};
use crate::runtime::mesh;

/// The textures of a page, each once.
#[derive(Default, Serialize)]
pub(super) struct Media<'p> {
    media: Vec<Medium>,
    /// For each pass and each of its samplers that reads a medium, the index of that.
    wiring: BTreeMap<&'p str, BTreeMap<&'p str, usize>>,
}

#[derive(Serialize)]
struct Medium {
    format: &'static str,
    dimension: &'static str,
    size: [u32; 3],
    /// The value of `iChannelResolution`.
    resolution: [f32; 3],
    /// Each mip level, deflated and in base 64. None for a medium that no pass samples.
    levels: Vec<String>,
}

impl<'p> Media<'p> {
    pub fn gather(program: &'p Program, library: &Library) -> Result<(Self, Vec<Diagnostic>)> {
        let library = library.of(program);
        let (mut all, mut warnings, mut keys) = (Self::default(), Vec::new(), Vec::new());
        for pass in &program.passes {
            for channel in pass.bound_channels() {
                let Some(feed) = library.open(&channel.input, channel.sampling)? else { continue };
                let key = (&channel.input, channel.sampling);
                let index = keys.iter().position(|&known| known == key).unwrap_or_else(|| {
                    keys.push(key);
                    all.media.push(Medium::new(&feed));
                    keys.len() - 1
                });
                all.wiring.entry(pass.id.key()).or_default().insert(&channel.sampler, index);

                let is_sampled = pass.textures.iter().any(|slot| slot.name == channel.sampler);
                if is_sampled && all.media[index].levels.is_empty() {
                    let levels = feed.texels().levels.iter().map(|level| packed(level.bytes()));
                    let failed = |error| Diagnostic::error(Code::Internal, error);
                    all.media[index].levels = levels.collect::<Result<_, _>>().map_err(failed)?;
                    warnings.extend(stillness(&channel.sampler, &channel.input));
                }
            }
        }
        warnings.extend(library.warnings().all());
        Ok((all, warnings))
    }
}

impl Medium {
    fn new(feed: &Feed) -> Self {
        let texels = feed.texels();
        Self {
            format: match texels.format() {
                Format::R8 => "r8unorm",
                Format::Rgba8 => "rgba8unorm",
                Format::Rgba16Float => "rgba16float",
                Format::Rgba32Float => "rgba32float",
            },
            dimension: if texels.dimension == Dimension::Volume { "3d" } else { "2d" },
            size: texels.size,
            resolution: feed.resolution(),
            levels: Vec::new(),
        }
    }
}

fn stillness(sampler: &str, input: &Input) -> Option<Diagnostic> {
    let moves = !matches!(input, Input::Texture(_) | Input::Cubemap(_) | Input::Volume(_));
    let message = format!("the page holds only the first frame of what `{sampler}` reads");
    moves.then(|| Diagnostic::warning(Code::Media, message))
}

/// `bytes` as a raw deflate stream in base 64. That stream is just what a ZIP entry holds.
fn packed(bytes: &[u8]) -> zip::result::ZipResult<String> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let deflated = zip::CompressionMethod::Deflated;
    writer.start_file(
        "texels",
        zip::write::SimpleFileOptions::default().compression_method(deflated),
    )?;
    writer.write_all(bytes)?;
    let mut stream = Vec::new();
    writer.finish_into_readable()?.by_index_raw(0)?.read_to_end(&mut stream)?;
    Ok(base64::engine::general_purpose::STANDARD.encode(stream))
}

#[derive(Serialize)]
pub(super) struct Mesh {
    /// Position, normal and uv of each corner of each triangle.
    vertices: Vec<f32>,
    /// For a square frame, by the names that reflection gives them.
    camera: BTreeMap<&'static str, Vec<f64>>,
}

impl Mesh {
    pub fn new(shape: project::Mesh) -> Self {
        use Camera::{Model, ModelView, Normal, Orthographic, Position, Projection, View};
        let uniforms = [Model, View, ModelView, Projection, Normal, Position, Orthographic];
        Self {
            vertices: bytemuck::cast_slice(&mesh::triangles(shape)).to_vec(),
            camera: uniforms.map(|each| (camera_name(each), mesh::camera(each, shape, 1.0))).into(),
        }
    }
}
