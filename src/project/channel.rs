//! What a pass's samplers read.

use std::path::PathBuf;

use super::TargetId;

/// An input bound to one sampler of a pass.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Channel {
    /// The sampler's name in the shader: `iChannel0` for the site's first channel.
    pub sampler: String,
    pub input: Input,
    pub sampling: Sampling,
}

/// Where a channel's texels come from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Input {
    Texture(Media),
    /// Named by its +X face.
    Cubemap(Media),
    Volume(Media),
    Video(Media),
    Audio(Media),
    /// Music from the network, which is never fetched. Holds its address.
    Stream(String),
    /// What was last drawn there. The Image's own target is its previous frame.
    Target(TargetId),
    Keyboard,
    Webcam,
    Microphone,
}

impl Input {
    pub fn target(&self) -> Option<TargetId> {
        if let Self::Target(target) = self { Some(*target) } else { None }
    }

    pub fn dimension(&self) -> Dimension {
        match self {
            Self::Target(target) => target.dimension(),
            Self::Cubemap(_) => Dimension::Cube,
            Self::Volume(_) => Dimension::Volume,
            _ => Dimension::Flat,
        }
    }
}

/// Names a picture, a volume, a sound or a video.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Media {
    /// A file of the user's.
    File(PathBuf),
    /// One of the site's files, by bare file name: looked up in the media folders, else stood in for.
    Stock(String),
    /// A generated picture, by the name after `builtin:`.
    Builtin(String),
}

/// The shape of a texture, which decides the type of its sampler.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Dimension {
    Flat,
    Cube,
    Volume,
}

/// How a channel is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sampling {
    pub filter: Filter,
    pub wrap: Wrap,
    /// Puts the file's bottom row at v = 0.
    pub flip: bool,
}

impl Default for Sampling {
    fn default() -> Self {
        Self { filter: Filter::Mipmap, wrap: Wrap::Repeat, flip: true }
    }
}

/// How texels are blended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Filter {
    /// Not at all.
    Nearest,
    /// Within the top level.
    Linear,
    /// Trilinear.
    Mipmap,
}

/// What lies beyond a texture's edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Wrap {
    /// The texel at the edge.
    Clamp,
    /// The texture again.
    Repeat,
    /// The texture again, mirrored each time.
    Mirror,
}
