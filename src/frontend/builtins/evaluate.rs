//! The values of built-in functions on constants. They come from `libm`, so every machine agrees.

use half::f16;

use crate::frontend::fold::{Operand, float_bits, from_number, to_number};
use crate::frontend::types::{Scalar, Type};

/// How a call with constant arguments is evaluated.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fold {
    Never,
    /// Component by component. An `f64` holds every value of every scalar type.
    One(fn(f64) -> f64),
    Two(fn(f64, f64) -> f64),
    Three(fn(f64, f64, f64) -> f64),
    /// On whole float vectors and matrices.
    Whole(fn(&[Vec<f32>]) -> Vec<f32>),
    /// On the first argument's bits.
    Bits(fn(Operand) -> Vec<u32>),
}

impl Fold {
    pub fn apply(self, result: Type, arguments: &[Operand]) -> Option<Vec<u32>> {
        let (scalar, count) = (result.scalar()?, usize::from(result.components()));
        let at = |position: usize, index: usize| {
            let (ty, bits) = arguments[position];
            to_number(ty.scalar().unwrap_or(scalar), bits[index % bits.len()])
        };
        let each = |component: &dyn Fn(usize) -> f64| {
            Some((0..count).map(|i| from_number(scalar, component(i))).collect())
        };
        match self {
            Self::Never => None,
            Self::One(function) => each(&|i| function(at(0, i))),
            Self::Two(function) => each(&|i| function(at(0, i), at(1, i))),
            Self::Three(function) => each(&|i| function(at(0, i), at(1, i), at(2, i))),
            Self::Whole(function) => {
                let floats =
                    |(_, bits): &Operand| bits.iter().copied().map(f32::from_bits).collect();
                let arguments: Vec<_> = arguments.iter().map(floats).collect();
                Some(function(&arguments).into_iter().map(float_bits).collect())
            }
            Self::Bits(function) => Some(function(arguments[0])),
        }
    }
}

/// Chromium folds a call outside its function's domain to zero.
pub(super) fn within(is_in_domain: bool, value: f64) -> f64 {
    if is_in_domain { value } else { 0.0 }
}

/// Rounds an intermediate result as a shader would.
fn single(x: f64) -> f64 {
    f64::from(x as f32)
}

pub(super) fn radians(x: f64) -> f64 {
    x * single(std::f64::consts::PI / 180.0)
}

pub(super) fn degrees(x: f64) -> f64 {
    x * single(180.0 / std::f64::consts::PI)
}

pub(super) fn sign(x: f64) -> f64 {
    f64::from(x > 0.0) - f64::from(x < 0.0)
}

pub(super) fn pow(x: f64, y: f64) -> f64 {
    within(x > 0.0 || x == 0.0 && y > 0.0, libm::pow(x, y))
}

pub(super) fn modulo(x: f64, y: f64) -> f64 {
    x - single(y * single(x / y).floor())
}

pub(super) fn mix(x: f64, y: f64, a: f64) -> f64 {
    single(x * single(1.0 - a)) + single(y * a)
}

pub(super) fn smoothstep(from: f64, to: f64, x: f64) -> f64 {
    if from == to {
        return (x > from).into();
    }
    let t = single(single(x - from) / single(to - from)).clamp(0.0, 1.0);
    single(t * t) * single(3.0 - 2.0 * t)
}

fn dot_product(a: &[f32], b: &[f32]) -> f32 {
    a.iter().zip(b).fold(0.0, |sum, (x, y)| sum + x * y)
}

pub(super) fn dot(v: &[Vec<f32>]) -> Vec<f32> {
    vec![dot_product(&v[0], &v[1])]
}

pub(super) fn length(v: &[Vec<f32>]) -> Vec<f32> {
    vec![dot_product(&v[0], &v[0]).sqrt()]
}

pub(super) fn distance(v: &[Vec<f32>]) -> Vec<f32> {
    length(&[v[0].iter().zip(&v[1]).map(|(a, b)| a - b).collect()])
}

pub(super) fn normalize(v: &[Vec<f32>]) -> Vec<f32> {
    let length = length(v)[0];
    v[0].iter().map(|x| if length == 0.0 { 0.0 } else { x / length }).collect()
}

pub(super) fn cross(v: &[Vec<f32>]) -> Vec<f32> {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| v[0][i] * v[1][j] - v[0][j] * v[1][i]).to_vec()
}

pub(super) fn faceforward(v: &[Vec<f32>]) -> Vec<f32> {
    let faces = dot_product(&v[2], &v[1]) < 0.0;
    v[0].iter().map(|&n| if faces { n } else { -n }).collect()
}

pub(super) fn reflect(v: &[Vec<f32>]) -> Vec<f32> {
    let cosine = dot_product(&v[1], &v[0]);
    v[0].iter().zip(&v[1]).map(|(i, n)| i - 2.0 * cosine * n).collect()
}

pub(super) fn refract(v: &[Vec<f32>]) -> Vec<f32> {
    let (cosine, eta) = (dot_product(&v[1], &v[0]), v[2][0]);
    let k = 1.0 - eta * eta * (1.0 - cosine * cosine);
    let bent =
        |(i, n): (&f32, &f32)| if k < 0.0 { 0.0 } else { eta * i - (eta * cosine + k.sqrt()) * n };
    v[0].iter().zip(&v[1]).map(bent).collect()
}

pub(super) fn outer_product(v: &[Vec<f32>]) -> Vec<f32> {
    v[1].iter().flat_map(|r| v[0].iter().map(move |c| c * r)).collect()
}

pub(super) fn transpose((ty, bits): Operand) -> Vec<u32> {
    let rows = if let Type::Matrix(_, rows) = ty { rows.into() } else { 1 };
    (0..rows).flat_map(|row| bits[row..].iter().step_by(rows)).copied().collect()
}

/// The signed determinant of `matrix` without one column and one row.
fn cofactor(matrix: &[f32], column: usize, row: usize) -> f32 {
    let side = matrix.len().isqrt();
    let kept = (0..matrix.len()).filter(|i| i / side != column && i % side != row);
    let minor = determinant_of(&kept.map(|i| matrix[i]).collect::<Vec<_>>());
    if (column + row).is_multiple_of(2) { minor } else { -minor }
}

fn determinant_of(matrix: &[f32]) -> f32 {
    match matrix {
        [only] => *only,
        _ => (0..matrix.len().isqrt()).map(|row| matrix[row] * cofactor(matrix, 0, row)).sum(),
    }
}

pub(super) fn determinant(v: &[Vec<f32>]) -> Vec<f32> {
    vec![determinant_of(&v[0])]
}

pub(super) fn inverse(v: &[Vec<f32>]) -> Vec<f32> {
    let (side, determinant) = (v[0].len().isqrt(), determinant_of(&v[0]));
    (0..v[0].len()).map(|i| cofactor(&v[0], i % side, i / side) / determinant).collect()
}

/// How a float is stored in half of a `uint`.
#[derive(Clone, Copy)]
pub(super) enum Packing {
    Signed,
    Unsigned,
    Half,
}

pub(super) fn pack(packing: Packing, (_, bits): Operand) -> Vec<u32> {
    let half = |bits: u32| {
        let x = f32::from_bits(bits);
        u32::from(match packing {
            Packing::Signed => (x.clamp(-1.0, 1.0) * 32767.0).round() as i16 as u16,
            Packing::Unsigned => (x.clamp(0.0, 1.0) * 65535.0).round() as u16,
            Packing::Half => f16::from_f32(x).to_bits(),
        })
    };
    vec![half(bits[0]) | half(bits[1]) << 16]
}

pub(super) fn unpack(packing: Packing, (_, bits): Operand) -> Vec<u32> {
    let float = |half: u16| match packing {
        Packing::Signed => (f64::from(half as i16) / 32767.0).max(-1.0),
        Packing::Unsigned => f64::from(half) / 65535.0,
        Packing::Half => f16::from_bits(half).to_f64(),
    };
    [bits[0] as u16, (bits[0] >> 16) as u16]
        .map(|half| from_number(Scalar::Float, float(half)))
        .to_vec()
}
