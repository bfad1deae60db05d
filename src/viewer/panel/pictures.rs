//! Pictures as egui's textures, which last as long as they are shown.

use std::collections::HashMap;
use std::hash::Hash;

use egui::{Color32, ColorImage, Rect, TextureHandle, TextureOptions, Ui, pos2};
use image::RgbaImage;

/// One texture for each key, made again when its version changes.
pub(super) struct Pictures<K, V> {
    shown: HashMap<K, (V, Option<TextureHandle>)>,
    /// Those of the last frame that this one has not shown yet.
    spare: HashMap<K, (V, Option<TextureHandle>)>,
}

impl<K, V> Default for Pictures<K, V> {
    fn default() -> Self {
        Self { shown: HashMap::new(), spare: HashMap::new() }
    }
}

impl<K: Hash + Eq, V: PartialEq> Pictures<K, V> {
    /// Starts a frame.
    pub fn turn(&mut self) {
        self.spare = std::mem::take(&mut self.shown);
    }

    /// Fills `place` with the picture that `make` gives, and says whether there is one.
    pub fn paint(
        &mut self,
        ui: &Ui,
        place: Rect,
        (key, version): (K, V),
        make: impl FnOnce() -> Option<RgbaImage>,
    ) -> bool {
        let known = self.spare.remove(&key).or_else(|| self.shown.remove(&key));
        let texture = match known.filter(|known| known.0 == version) {
            Some((_, texture)) => texture,
            None => make().map(|picture| {
                let size = [picture.width(), picture.height()].map(|side| side as usize);
                let image = ColorImage::from_rgba_unmultiplied(size, &picture);
                ui.ctx().load_texture("picture", image, TextureOptions::LINEAR)
            }),
        };
        if let Some(texture) = &texture {
            let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
            ui.painter().image(texture.id(), place, whole, Color32::WHITE);
        }
        let is_there = texture.is_some();
        self.shown.insert(key, (version, texture));
        is_there
    }
}

/// A version that is equal only for the same shared value.
pub(super) struct Same<T>(pub std::sync::Arc<T>);

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        std::sync::Arc::ptr_eq(&self.0, &other.0)
    }
}
