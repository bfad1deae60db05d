//! Sprite sheets, and the atlas that names their cells.

use serde_json::{Map, Value, json};

use super::{Strips, timing, whole_picture};
use crate::diagnostic::Result;
use crate::runtime::Frame;

/// Frames laid row by row in one picture.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sheet {
    /// Columns and rows.
    pub grid: [u32; 2],
    pub cell: [u32; 2],
}

impl Sheet {
    pub fn size(&self) -> [u32; 2] {
        [0, 1].map(|axis| self.grid[axis].saturating_mul(self.cell[axis]))
    }

    /// The sheet, a row of cells at a time.
    pub fn strips(self, frames: Strips<'_>) -> impl Iterator<Item = Result<Frame>> {
        (0..self.grid[1]).map(move |_| {
            let cells = (0..self.grid[0]).map(|_| whole_picture(frames, self.cell));
            Frame::side_by_side([self.size()[0], self.cell[1]], cells)
        })
    }

    /// The JSON-hash layout of TexturePacker and Aseprite, for the sheet in the file `image`.
    pub fn atlas(&self, image: &str, fps: f64, has_alpha: bool) -> String {
        let ([columns, rows], [w, h], [width, height]) = (self.grid, self.cell, self.size());
        let name = image.rsplit_once('.').map_or(image, |(stem, _)| stem);
        let count = columns * rows;
        // Readers that sort the names then still get the frames in order.
        let digits = (count - 1).to_string().len();
        let cell = |index: u32| {
            let entry = json!({
                "frame": { "x": index % columns * w, "y": index / columns * h, "w": w, "h": h },
                "rotated": false,
                "trimmed": false,
                "spriteSourceSize": { "x": 0, "y": 0, "w": w, "h": h },
                "sourceSize": { "w": w, "h": h },
                "duration": timing::delay(index, fps, 1000.0),
            });
            (format!("{name}_{index:0digits$}"), entry)
        };
        let frames: Map<String, Value> = (0..count).map(cell).collect();
        let names: Vec<_> = frames.keys().collect();
        let atlas = json!({
            "frames": frames,
            "animations": { name: names },
            "meta": {
                "app": "shadeport",
                "version": env!("CARGO_PKG_VERSION"),
                "image": image,
                "format": if has_alpha { "RGBA8888" } else { "RGB888" },
                "size": { "w": width, "h": height },
                "scale": "1",
                "frameTags": [{ "name": name, "from": 0, "to": count - 1, "direction": "forward" }],
            },
        });
        format!("{atlas:#}\n")
    }
}
