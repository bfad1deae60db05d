//! The picture that [`Renderer::render`](super::Renderer::render) gives.

use image::RgbImage;

use super::EngineInfo;
use crate::diagnostic::Diagnostic;

/// A rendered frame, with the colours that the site would show.
#[derive(Clone, Debug)]
pub struct Picture {
    pub(super) image: RgbImage,
    pub(super) warnings: Vec<Diagnostic>,
    pub(crate) engine: EngineInfo,
}

impl Picture {
    /// The width in pixels.
    pub fn width(&self) -> u32 {
        self.image.width()
    }

    /// The height in pixels.
    pub fn height(&self) -> u32 {
        self.image.height()
    }

    /// Red, green and blue of each pixel, row by row from the top.
    pub fn rgb(&self) -> &[u8] {
        &self.image
    }

    /// What rendering noticed, such as a stand-in for a missing texture.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// What drew it.
    pub fn engine(&self) -> &EngineInfo {
        &self.engine
    }

    pub(crate) fn into_image(self) -> RgbImage {
        self.image
    }
}
