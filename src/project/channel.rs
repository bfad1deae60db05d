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
    /// The parts of `sampling` that nobody chose, where a host's own default may step in.
    pub unstated: Unstated,
    /// Whether nobody bound it, so that its input was guessed from the code.
    pub is_guessed: bool,
}

/// Some of the parts of a [`Sampling`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Unstated {
    pub filter: bool,
    pub wrap: bool,
    pub flip: bool,
}

impl Channel {
    /// The sampler of a pass that runs no code, and only shows what this reads.
    pub const SHOWN: &str = "shadeport_shown";

    pub fn new(sampler: &str, input: Input, sampling: Sampling) -> Self {
        Self {
            sampler: sampler.to_owned(),
            input,
            sampling,
            unstated: Unstated::default(),
            is_guessed: false,
        }
    }

    /// A channel that is read as is usual for its input, or for its host.
    pub fn unstated(sampler: &str, input: Input) -> Self {
        let (sampling, unstated) =
            (input.usual_sampling(), Unstated { filter: true, wrap: true, flip: true });
        Self { unstated, ..Self::new(sampler, input, sampling) }
    }

    /// Reads a picture with the parts of `usual` that nobody chose otherwise.
    pub fn default_to(&mut self, usual: Sampling) {
        let (Sampling { filter, wrap, flip }, unstated) = (self.sampling, self.unstated);
        if self.input.is_picture() {
            self.sampling = Sampling {
                filter: if unstated.filter { usual.filter } else { filter },
                wrap: if unstated.wrap { usual.wrap } else { wrap },
                flip: if unstated.flip { usual.flip } else { flip },
            };
        }
    }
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
    /// One row, with the keys that went up since the frame before.
    KeyReleases,
    Webcam,
    Microphone,
}

impl Input {
    /// The texture that `builtin:name` means.
    pub fn builtin(name: &str) -> Self {
        Self::Texture(Media::Builtin(name.to_owned()))
    }

    /// The signal that stands in for any sound.
    pub fn music() -> Self {
        Self::Audio(Media::Builtin("music-1".to_owned()))
    }

    /// Whether it is flat, and has a top and a bottom.
    pub fn is_picture(&self) -> bool {
        matches!(self, Self::Texture(_) | Self::Video(_) | Self::Webcam)
    }

    /// How the site reads it until the author says otherwise.
    pub fn usual_sampling(&self) -> Sampling {
        match self {
            Self::Texture(_) | Self::Volume(_) | Self::Video(_) => Sampling::default(),
            // Flipped, the sky would be below.
            Self::Cubemap(_) => Sampling { filter: Filter::Mipmap, ..Sampling::SMOOTH },
            _ => Sampling { flip: true, ..Sampling::SMOOTH },
        }
    }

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

impl Sampling {
    pub const SMOOTH: Self = Self { filter: Filter::Linear, wrap: Wrap::Clamp, flip: false };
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

impl Filter {
    /// Its name in files.
    pub(crate) fn key(self) -> &'static str {
        ["nearest", "linear", "mipmap"][self as usize]
    }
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

impl Wrap {
    /// Its name in files.
    pub(crate) fn key(self) -> &'static str {
        ["clamp", "repeat", "mirror"][self as usize]
    }
}
