//! The atlas's symbols that the typeface lacks, as polygons.

use super::canvas::Segment;

/// Corners as x and y in texels of the cell, with y down. A hole runs the other way round.
type Polygon = &'static [u8];

const FORWARD: Polygon = &[16, 20, 32, 30, 32, 20, 48, 32, 32, 44, 32, 34, 16, 44];
const END: Polygon = &[48, 20, 52, 20, 52, 44, 48, 44];
const SPEAKER: Polygon = &[14, 26, 22, 26, 33, 16, 33, 48, 22, 38, 14, 38];
const BEAMED_NOTES: Polygon = &[
    25, 17, 47, 13, 47, 42, 43, 46, 37, 46, 35, 42, 39, 38, 44, 38, 44, 19, 28, 22, 28, 46, 24, 50,
    18, 50, 16, 46, 20, 42, 25, 42,
];

/// The outline of `character`, which is empty if it is none of these.
pub(super) fn outline(character: char) -> Vec<Segment> {
    let polygons: &[Polygon] = match character {
        '⏩' | '⏪' => &[FORWARD],
        '⏭' | '⏮' => &[FORWARD, END],
        '⏸' => &[&[21, 19, 29, 19, 29, 45, 21, 45], &[35, 19, 43, 19, 43, 45, 35, 45]],
        '♩' => &[&[35, 14, 38, 14, 38, 45, 34, 50, 27, 50, 24, 46, 29, 41, 35, 41]],
        '♫' => &[BEAMED_NOTES],
        '♬' => &[BEAMED_NOTES, &[30, 25, 42, 23, 42, 27, 30, 29]],
        '♭' => {
            &[&[25, 13, 28, 13, 28, 33, 37, 30, 41, 36, 25, 51], &[28, 37, 28, 44, 36, 36, 34, 34]]
        }
        '♮' => &[
            &[25, 13, 28, 13, 28, 25, 39, 22, 39, 51, 36, 51, 36, 39, 25, 42],
            &[28, 29, 28, 37, 36, 35, 36, 27],
        ],
        '♯' => &[
            &[
                26, 15, 29, 15, 29, 25, 35, 23, 35, 13, 38, 13, 38, 22, 42, 21, 42, 25, 38, 26, 38,
                34, 42, 33, 42, 37, 38, 38, 38, 49, 35, 49, 35, 39, 29, 41, 29, 51, 26, 51, 26, 42,
                22, 43, 22, 39, 26, 38, 26, 30, 22, 31, 22, 27, 26, 26,
            ],
            &[29, 29, 29, 37, 35, 35, 35, 27],
        ],
        '★' => {
            &[&[32, 14, 36, 26, 49, 26, 39, 34, 43, 47, 32, 39, 21, 47, 25, 34, 15, 26, 28, 26]]
        }
        '☺' => &[
            &[
                28, 16, 36, 16, 44, 20, 48, 28, 48, 36, 44, 44, 36, 48, 28, 48, 20, 44, 16, 36, 16,
                28, 20, 20,
            ],
            &[24, 24, 24, 30, 28, 30, 28, 24],
            &[36, 24, 36, 30, 40, 30, 40, 24],
            &[22, 35, 27, 42, 37, 42, 42, 35, 36, 38, 28, 38],
        ],
        '🔈' => &[SPEAKER],
        '🔊' => &[
            SPEAKER,
            &[37, 26, 39, 24, 43, 32, 39, 40, 37, 38, 40, 32],
            &[42, 20, 44, 18, 51, 32, 44, 46, 42, 44, 48, 32],
        ],
        _ => &[],
    };
    let backwards = matches!(character, '⏪' | '⏮');
    let place = |&[x, y]: &[u8; 2]| [if backwards { 64 - x } else { x }, y].map(f32::from);
    let sides = |polygon: &Polygon| {
        let corners = polygon.as_chunks().0.iter().map(place);
        corners.clone().zip(corners.cycle().skip(1)).map(|(start, end)| Segment::new(start, end))
    };
    polygons.iter().flat_map(sides).collect()
}
