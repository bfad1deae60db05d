//! FLIP: how visible a difference is when two pictures are shown in turn.
//!
//! This follows Andersson et al., "FLIP: A Difference Evaluator for Alternating Images" (2020),
//! for low dynamic range and that paper's viewer.

use std::f32::consts::{PI, SQRT_2};

use image::RgbImage;

/// A 4K monitor 0.7 m wide, seen from 0.7 m.
const PIXELS_PER_DEGREE: f32 = 67.0206;

/// Linear sRGB to XYZ, with each row divided by that of white.
const TO_XYZ: [[f32; 3]; 3] = [
    [0.433_89, 0.376_235, 0.189_875],
    [0.212_639, 0.715_169, 0.072_192],
    [0.017_75, 0.109_448, 0.872_802],
];
const FROM_XYZ: [[f32; 3]; 3] = [
    [3.080_4, -1.537_383, -0.543_016],
    [-0.921_223, 1.875_968, 0.045_256],
    [0.052_874, -0.203_977, 1.151_103],
];

/// The eye's sensitivity in each opponent channel, as Gaussians: a weight and a spread.
const SENSITIVITY: [&[(f32, f32)]; 3] =
    [&[(1.0, 0.0047)], &[(1.0, 0.0053)], &[(34.1, 0.04), (13.5, 0.025)]];

/// The mean error, from 0 to 1, of two pictures of one size.
pub(super) fn mean_error(old: &RgbImage, new: &RgbImage) -> f64 {
    let (old, new) = rayon::join(|| Seen::of(old), || Seen::of(new));
    let largest = distance(appearance([0.0, 1.0, 0.0]), appearance([0.0, 0.0, 1.0]));
    let error = |index: usize| {
        let colour = match distance(old.colours[index], new.colours[index]) / largest {
            small @ ..0.4 => small / 0.4 * 0.95,
            large => 0.95 + (large - 0.4) / 0.6 * 0.05,
        };
        let change = |old: &[f32], new: &[f32]| (old[index] - new[index]).abs();
        let feature = change(&old.edges, &new.edges).max(change(&old.points, &new.points));
        f64::from(colour.powf(1.0 - (feature / SQRT_2).sqrt()))
    };
    (0..old.colours.len()).map(error).sum::<f64>() / old.colours.len() as f64
}

/// Refuses a comparison with `old` for which there is no memory.
pub(super) fn check_memory(old: &RgbImage) -> Result<(), crate::Diagnostic> {
    const PIXEL_BYTES: u64 = 128;
    let (width, height) = old.dimensions();
    let room = crate::memory::claim(u64::from(width) * u64::from(height) * PIXEL_BYTES);
    room.map(drop).map_err(|it| it.of(format!("comparing two pictures of {width}x{height}")))
}

/// A picture as the eye takes it in.
struct Seen {
    colours: Vec<[f32; 3]>,
    edges: Vec<f32>,
    points: Vec<f32>,
}

impl Seen {
    fn of(picture: &RgbImage) -> Self {
        let width = picture.width() as usize;
        let linear: [f32; 256] = std::array::from_fn(|byte| match byte as f32 / 255.0 {
            dark @ ..=0.04045 => dark / 12.92,
            light => ((light + 0.055) / 1.055).powf(2.4),
        });
        // YyCxCz but for its scale, which a blur leaves alone.
        let opponent = |channel: usize| {
            let of = |pixel: &image::Rgb<u8>| {
                let [x, y, z] = transform(TO_XYZ, pixel.0.map(|byte| linear[usize::from(byte)]));
                [y, x - y, y - z][channel]
            };
            Plane { width, values: picture.pixels().map(of).collect() }
        };
        let [light, red, blue] = [0, 1, 2].map(|c| opponent(c).blurred(SENSITIVITY[c]));
        let colour = |index: usize| {
            let y = light[index];
            let rgb = transform(FROM_XYZ, [y + red[index], y, y - blue[index]]);
            appearance(rgb.map(|value| value.clamp(0.0, 1.0)))
        };

        let deviation = 0.5 * 0.082 * PIXELS_PER_DEGREE;
        let bell = |x: f32| (-x * x / (2.0 * deviation * deviation)).exp();
        let shaped =
            |shape: &dyn Fn(f32) -> f32| balanced(kernel(3.0 * deviation, |x| shape(x) * bell(x)));
        let (luminance, across) = (opponent(0), shaped(&|_| 1.0));
        let strength = |along: Vec<f32>| {
            let (x, y) = (luminance.filtered(&along, &across), luminance.filtered(&across, &along));
            x.into_iter().zip(y).map(|(x, y)| x.hypot(y)).collect()
        };
        Self {
            colours: (0..light.len()).map(colour).collect(),
            edges: strength(shaped(&|x| -x)),
            points: strength(shaped(&|x| (x / deviation).powi(2) - 1.0)),
        }
    }
}

fn transform(matrix: [[f32; 3]; 3], [a, b, c]: [f32; 3]) -> [f32; 3] {
    matrix.map(|row| row[0] * a + row[1] * b + row[2] * c)
}

/// L*a*b* of a linear colour, with the Hunt effect: the darker, the less colourful.
fn appearance(rgb: [f32; 3]) -> [f32; 3] {
    const KNEE: f32 = 6.0 / 29.0;
    let curve =
        |t: f32| if t > KNEE.powi(3) { t.cbrt() } else { t / (3.0 * KNEE * KNEE) + 4.0 / 29.0 };
    let [x, y, z] = transform(TO_XYZ, rgb).map(curve);
    let lightness = 116.0 * y - 16.0;
    [lightness, lightness * 5.0 * (x - y), lightness * 2.0 * (y - z)]
}

/// The HyAB distance, compressed.
fn distance(a: [f32; 3], b: [f32; 3]) -> f32 {
    ((a[0] - b[0]).abs() + (a[1] - b[1]).hypot(a[2] - b[2])).powf(0.7)
}

fn kernel(radius: f32, weight: impl Fn(f32) -> f32) -> Vec<f32> {
    let radius = radius.ceil() as i32;
    (-radius..=radius).map(|x| weight(x as f32)).collect()
}

/// Scales the positive weights to add up to 1, and the negative ones to -1.
fn balanced(weights: Vec<f32>) -> Vec<f32> {
    let total = |sign: f32| weights.iter().map(|weight| (weight * sign).max(0.0)).sum::<f32>();
    let (positive, negative) = (total(1.0), total(-1.0));
    weights.iter().map(|&weight| weight / if weight < 0.0 { negative } else { positive }).collect()
}

/// One channel of a picture.
struct Plane {
    width: usize,
    values: Vec<f32>,
}

impl Plane {
    fn blurred(&self, gaussians: &[(f32, f32)]) -> Vec<f32> {
        let radius = 3.0 * (0.04 / (2.0 * PI * PI)).sqrt() * PIXELS_PER_DEGREE;
        let (mut sum, mut total) = (vec![0.0; self.values.len()], 0.0);
        for &(weight, spread) in gaussians {
            let bell = kernel(radius, |x| (-(PI * x / PIXELS_PER_DEGREE).powi(2) / spread).exp());
            let weight = weight * (PI / spread).sqrt();
            total += weight * bell.iter().sum::<f32>().powi(2);
            add_scaled(&mut sum, &self.filtered(&bell, &bell), weight);
        }
        sum.into_iter().map(|value| value / total).collect()
    }

    /// Convolves the rows with one kernel and the columns with another, repeating the edges.
    fn filtered(&self, horizontal: &[f32], vertical: &[f32]) -> Vec<f32> {
        let rows: Vec<_> = self.values.chunks_exact(self.width).collect();
        let margin = horizontal.len() / 2;
        let mut result = vec![0.0; self.values.len()];
        for (y, out) in result.chunks_exact_mut(self.width).enumerate() {
            let mut padded = vec![0.0; self.width + 2 * margin];
            for (step, &weight) in vertical.iter().enumerate() {
                let row = (y + step).saturating_sub(vertical.len() / 2).min(rows.len() - 1);
                add_scaled(&mut padded[margin..], rows[row], weight);
            }
            let (first, last) = (padded[margin], padded[margin + self.width - 1]);
            padded[..margin].fill(first);
            padded[margin + self.width..].fill(last);
            for (step, &weight) in horizontal.iter().enumerate() {
                add_scaled(out, &padded[step..], weight);
            }
        }
        result
    }
}

fn add_scaled(sum: &mut [f32], values: &[f32], weight: f32) {
    sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected figures are those of the authors' `flip-evaluator` package.
    #[test]
    fn it_agrees_with_the_reference() {
        let picture = |colour: fn(u32, u32) -> [u32; 3]| {
            RgbImage::from_fn(48, 32, |x, y| image::Rgb(colour(x, y).map(|value| value as u8)))
        };
        let old = picture(|x, y| [x * 5, y * 7, (x / 8 + y / 8) % 2 * 200]);
        let cases = [
            (picture(|x, y| [x * 5 + 1, y * 7, (x / 8 + y / 8) % 2 * 200]), 0.0209),
            (picture(|x, y| [x * 5, y * 7, (x / 6 + y / 8) % 2 * 200]), 0.3128),
            (picture(|x, y| [x * y % 256; 3]), 0.7842),
            (old.clone(), 0.0),
        ];
        for (new, expected) in cases {
            let error = mean_error(&old, &new);
            assert!((error - expected).abs() < 5e-4, "{error} is not {expected}");
        }
    }
}
