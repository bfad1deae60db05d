//! Where the picture is in the window.

/// The width of the side panel, in points.
pub(crate) const PANEL_WIDTH: f32 = 300.0;
/// The height of the bar under the picture, in points.
pub(crate) const BAR_HEIGHT: f32 = 40.0;

/// The picture lies at the window's top left. The panel is beside it and the bar below, never on it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Layout {
    /// The picture's size in the screen's own pixels.
    pub picture: [u32; 2],
}

impl Layout {
    /// `density` is the screen's pixels to a point.
    pub fn of_window(window: [u32; 2], density: f64, has_panel: bool) -> Self {
        let margin = margin(density, has_panel);
        Self { picture: [0, 1].map(|i| window[i].saturating_sub(margin[i]).max(1)) }
    }

    /// The size of the window that has this layout.
    pub fn window(self, density: f64, has_panel: bool) -> [u32; 2] {
        let margin = margin(density, has_panel);
        [0, 1].map(|i| self.picture[i] + margin[i])
    }

    /// How far across and up the picture the middle of the window's pixel at `place` is. Both are
    /// between 0 and 1 if it is on the picture.
    pub fn share(self, place: [f64; 2]) -> [f64; 2] {
        let [x, y] = [0, 1].map(|i| (place[i].floor() + 0.5) / f64::from(self.picture[i]));
        [x, 1.0 - y]
    }
}

fn margin(density: f64, has_panel: bool) -> [u32; 2] {
    let points = if has_panel { [PANEL_WIDTH, BAR_HEIGHT] } else { [0.0; 2] };
    points.map(|points| (f64::from(points) * density).floor() as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_picture_keeps_its_pixels_at_any_density() {
        let layout = Layout { picture: [801, 451] };
        for density in [1.0, 1.25, 4.0 / 3.0, 2.0] {
            assert_eq!(Layout::of_window(layout.window(density, true), density, true), layout);
        }
        assert_eq!(layout.window(2.0, true), [1401, 531]);
        assert_eq!(layout.window(2.0, false), [801, 451]);
        assert_eq!(Layout::of_window([100, 20], 1.0, true).picture, [1, 1]);
    }

    #[test]
    fn shares_count_from_the_bottom_left() {
        let layout = Layout { picture: [4, 2] };
        assert_eq!(layout.share([0.0, 0.0]), [0.125, 0.75]);
        assert_eq!(layout.share([3.9, 1.9]), [0.875, 0.25]);
    }
}
