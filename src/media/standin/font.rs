//! The font atlas: 16 by 16 cells with coverage in red, the distance's gradient in green and blue,
//! and the signed distance in alpha.

use ab_glyph::{Font, FontRef, Outline, OutlineCurve, Point};
use rayon::prelude::*;

use super::canvas::Segment;
use super::symbol;
use crate::media::label::typeface;
use crate::media::{Samples, Texels};

const CELL: usize = 64;
const SIDE: usize = 16 * CELL;

/// Shaders set the site's letters half a cell apart, and expect capitals to be centred.
const EM: f32 = 49.0;
const BASELINE: f32 = 49.0;

/// Texels added around every stroke, since shaders that draw small text count on a sturdy face.
const WEIGHT: f32 = 0.6;

/// Codes 0 to 31.
const SYMBOLS: &str = "◀▶⏪⏩⏮⏭⏸■●♩♪♫♬♭♮♯←↑→↓↔↕↖↗↘↙↺↻★☺🔈🔊";

/// Codes 128 to 159.
const GREEK_AND_MATHS: &str = "αβγδεθλμξπρστφψωΓΔΘΛΠΣΦΨΩ∞ƒ∘∫∂∇√";

pub(super) fn atlas() -> Texels {
    let letters = typeface();
    let mut texels = vec![[0; 4]; SIDE * SIDE];
    texels.par_chunks_mut(SIDE * CELL).enumerate().for_each(|(row, band)| {
        for column in 0..16 {
            let character = character((16 * row + column) as u8);
            let segments =
                letter(&letters, character).unwrap_or_else(|| symbol::outline(character));
            let distances: Vec<_> = (0..CELL).map(|y| signed_distances(&segments, y)).collect();
            for (y, line) in band.chunks_exact_mut(SIDE).enumerate() {
                for (x, slot) in line[column * CELL..][..CELL].iter_mut().enumerate() {
                    *slot = texel(&distances, x, y);
                }
            }
        }
    });
    Texels::flat(SIDE as u32, SIDE as u32, Samples::Rgba8(texels))
}

fn character(code: u8) -> char {
    let listed = match code {
        0..32 => SYMBOLS.chars().nth(code.into()),
        128..160 => GREEK_AND_MATHS.chars().nth((code - 128).into()),
        _ => None,
    };
    listed.unwrap_or(code.into())
}

/// A character on the baseline, with its advance centred in the cell.
fn letter(font: &FontRef, character: char) -> Option<Vec<Segment>> {
    let id = Some(font.glyph_id(character)).filter(|id| id.0 != 0)?;
    let scale = EM / font.units_per_em()?;
    let left = (CELL as f32 - scale * font.h_advance_unscaled(id)) / 2.0;
    Some(flatten(&font.outline(id)?, scale, [left, BASELINE]))
}

/// The outline as straight pieces, in texels of its cell.
fn flatten(outline: &Outline, scale: f32, origin: [f32; 2]) -> Vec<Segment> {
    let place = |point: &Point| [origin[0] + scale * point.x, origin[1] - scale * point.y];
    let mut segments = Vec::new();
    for curve in &outline.curves {
        let controls: Vec<_> = match curve {
            OutlineCurve::Line(a, b) => [a, b].map(place).into(),
            OutlineCurve::Quad(a, b, c) => [a, b, c].map(place).into(),
            OutlineCurve::Cubic(a, b, c, d) => [a, b, c, d].map(place).into(),
        };
        let pieces = 2 * controls.len() - 3;
        let at = |piece: usize| bezier(controls.clone(), piece as f32 / pieces as f32);
        segments.extend((0..pieces).map(|piece| Segment::new(at(piece), at(piece + 1))));
    }
    segments
}

fn bezier(mut controls: Vec<[f32; 2]>, t: f32) -> [f32; 2] {
    for count in (1..controls.len()).rev() {
        for i in 0..count {
            controls[i] =
                [0, 1].map(|axis| controls[i][axis] * (1.0 - t) + controls[i + 1][axis] * t);
        }
    }
    controls[0]
}

/// The distance to the outline along one row of a cell, negative inside.
fn signed_distances(segments: &[Segment], row: usize) -> [f32; CELL] {
    let y = row as f32 + 0.5;
    let centres: [f32; CELL] = std::array::from_fn(|column| column as f32 + 0.5);
    let mut nearest = [(CELL * CELL) as f32; CELL];
    let mut windings = [0; CELL];
    for segment in segments {
        for (nearest, &x) in nearest.iter_mut().zip(&centres) {
            let squared = segment.squared_distance([x, y]);
            *nearest = if squared < *nearest { squared } else { *nearest };
        }
        let ([x0, y0], [x1, y1]) = (segment.start, segment.end);
        if (y0 <= y) != (y1 <= y) {
            let crossing = x0 + (x1 - x0) * (y - y0) / (y1 - y0);
            for winding in windings.iter_mut().skip((crossing + 0.5) as usize) {
                *winding += if y0 < y1 { 1 } else { -1 };
            }
        }
    }
    std::array::from_fn(|x| if windings[x] == 0 { nearest[x].sqrt() } else { -nearest[x].sqrt() })
}

fn texel(distances: &[[f32; CELL]], x: usize, y: usize) -> [u8; 4] {
    let around = |index: usize| (index.saturating_sub(1), (index + 1).min(CELL - 1));
    let ((left, right), (above, below)) = (around(x), around(y));
    let across = (distances[y][right] - distances[y][left]) / (right - left) as f32;
    let down = (distances[below][x] - distances[above][x]) / (below - above) as f32;
    let distance = distances[y][x] - WEIGHT;
    [-distance, 0.5 * across, 0.5 * down, distance / CELL as f32]
        .map(|signed| ((0.5 + signed) * 255.0 + 0.5) as u8)
}
