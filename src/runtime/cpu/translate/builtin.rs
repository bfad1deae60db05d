//! The built-in functions.

use naga::{BinaryOperator, MathFunction as M, ScalarKind, TypeInner};

use super::operator::{scalar, transposed};
use super::{Result, Translator};
use crate::runtime::cpu::error::CpuError;
use crate::runtime::cpu::graph::{Builder, Value};
use crate::runtime::cpu::math::Op;

impl Translator<'_> {
    /// Applies `function` to its arguments, of which the first has the type `first`.
    pub(super) fn builtin(
        &mut self,
        function: M,
        first: &TypeInner,
        given: &[Vec<Value>],
    ) -> Result<Vec<Value>> {
        let kind = first.scalar_kind().unwrap_or(ScalarKind::Float);
        let columns = self.elements(first).0 as usize;
        let [x, y, z] = [0, 1, 2].map(|at| given.get(at).map_or(&given[0][..], Vec::as_slice));
        let b = &mut self.b;
        Ok(match function {
            M::Dot if kind == ScalarKind::Float => vec![b.dot(x, y)],
            M::Length => vec![b.length(x)],
            M::Distance => {
                let gap = self.across([x, y], |b, pair| b.op(Op::Sub, pair));
                vec![self.b.length(&gap)]
            }
            M::Normalize => {
                let square = b.dot(x, x);
                let scale = b.inverse_sqrt(square);
                x.iter().map(|&x| b.mul(x, scale)).collect()
            }
            M::Cross => [(1, 2), (2, 0), (0, 1)]
                .map(|(i, j)| determinant(b, &[x[i], x[j], y[i], y[j]], 2))
                .to_vec(),
            M::Reflect => {
                let along = b.dot(x, y);
                let twice = b.with_float(Op::Mul, along, 2.0);
                self.across([x, y], |b, [x, normal]| {
                    let back = b.mul(normal, twice);
                    b.sub(x, back)
                })
            }
            M::Refract => self.refract(x, y, z[0]),
            M::FaceForward => {
                let along = b.dot(z, y);
                let faces = b.with_float(Op::Less, along, 0.0);
                self.across([x], |b, [x]| {
                    let turned = b.negate(x);
                    b.op(Op::Select, [faces, x, turned])
                })
            }
            M::Outer => self.product(x, y, 1),
            M::Transpose => transposed(x, columns),
            M::Determinant => vec![determinant(b, x, columns)],
            M::Modf => {
                let whole = self.across([x], |b, x| b.op(Op::Trunc, x));
                [self.across([x, &whole], |b, pair| b.op(Op::Sub, pair)), whole].concat()
            }
            M::Pack2x16float | M::Pack2x16snorm | M::Pack2x16unorm => {
                let [low, high] = [x[0], x[1]].map(|x| pack(b, function, x));
                let high = b.with_word(Op::ShiftLeft, high, 16);
                vec![b.op(Op::Or, [low, high])]
            }
            M::Unpack2x16float | M::Unpack2x16snorm | M::Unpack2x16unorm => {
                let low = b.with_word(Op::ShiftLeft, x[0], 16);
                [low, x[0]].map(|word| unpack(b, function, word)).to_vec()
            }
            _ => {
                let count = x.len().max(y.len()).max(z.len());
                let at = |i: usize| [x, y, z].map(|words| words[i % words.len()]);
                let words = (0..count).map(|i| componentwise(b, function, kind, at(i)));
                let unknown = CpuError::Unsupported("a function that GLSL ES does not have");
                words.collect::<Option<_>>().ok_or(unknown)?
            }
        })
    }

    fn refract(&mut self, ray: &[Value], normal: &[Value], ratio: Value) -> Vec<Value> {
        let b = &mut self.b;
        let cosine = b.dot(normal, ray);
        let square = b.mul(cosine, cosine);
        let sine_squared = b.complement(1.0, square);
        let bent = [ratio, ratio].into_iter().fold(sine_squared, |x, y| b.mul(x, y));
        let k = b.complement(1.0, bent);
        let (scaled, root) = (b.mul(ratio, cosine), b.op(Op::Sqrt, [k]));
        let (depth, is_trapped) = (b.add(scaled, root), b.with_float(Op::Less, k, 0.0));
        self.across([ray, normal], |b, [ray, normal]| {
            let (along, inwards) = (b.mul(ray, ratio), b.mul(normal, depth));
            let refracted = b.sub(along, inwards);
            b.op(Op::Select, [is_trapped, Value::default(), refracted])
        })
    }
}

fn componentwise(
    b: &mut Builder,
    function: M,
    kind: ScalarKind,
    [x, y, z]: [Value; 3],
) -> Option<Value> {
    let is_float = kind == ScalarKind::Float;
    Some(match function {
        M::Min => extreme(b, Op::Min, kind, x, y),
        M::Max => extreme(b, Op::Max, kind, x, y),
        M::Clamp => {
            let raised = extreme(b, Op::Max, kind, x, y);
            extreme(b, Op::Min, kind, raised, z)
        }
        M::Abs if is_float => b.abs(x),
        M::Abs if kind == ScalarKind::Uint => x,
        M::Abs => {
            let negated = b.op(Op::IntSub, [Value::default(), x]);
            extreme(b, Op::Max, kind, x, negated)
        }
        M::Sign if is_float => b.sign(x),
        M::Sign => {
            let bounds = [x, b.word(-1_i32 as u32), b.word(1)];
            componentwise(b, M::Clamp, kind, bounds)?
        }
        M::Saturate => b.clamp(x, 0.0, 1.0),
        M::Sin => b.op(Op::Sin, [x]),
        M::Cos => b.op(Op::Cos, [x]),
        M::Tan => b.tan(x),
        M::Asin => b.asin(x),
        M::Acos => b.acos(x),
        M::Atan => b.atan(x),
        M::Atan2 => b.op(Op::Atan2, [x, y]),
        M::Sinh => b.sinh(x),
        M::Cosh => b.cosh(x),
        M::Tanh => b.tanh(x),
        M::Asinh => b.asinh(x),
        M::Acosh => b.acosh(x),
        M::Atanh => b.atanh(x),
        M::Radians => b.with_float(Op::Mul, x, (std::f64::consts::PI / 180.0) as f32),
        M::Degrees => b.with_float(Op::Mul, x, (180.0 / std::f64::consts::PI) as f32),
        M::Ceil => b.op(Op::Ceil, [x]),
        M::Floor => b.op(Op::Floor, [x]),
        M::Round => b.op(Op::Round, [x]),
        M::Trunc => b.op(Op::Trunc, [x]),
        M::Fract => b.op(Op::Fract, [x]),
        M::Exp => b.exp(x),
        M::Exp2 => b.op(Op::Exp2, [x]),
        M::Log => b.log(x),
        M::Log2 => b.op(Op::Log2, [x]),
        M::Pow => b.op(Op::Pow, [x, y]),
        M::Sqrt => b.op(Op::Sqrt, [x]),
        M::InverseSqrt => b.inverse_sqrt(x),
        M::Fma => {
            let product = b.mul(x, y);
            b.add(product, z)
        }
        M::Mix => b.mix(x, y, z),
        M::Step => b.step(x, y),
        M::SmoothStep => b.smoothstep(x, y, z),
        _ => return None,
    })
}

/// The minimum or the maximum.
fn extreme(b: &mut Builder, op: Op, kind: ScalarKind, x: Value, y: Value) -> Value {
    if kind == ScalarKind::Float {
        // The order decides only which zero wins a tie. A constant is quicker in second place.
        return b.op(
            op,
            if b.constant(x).is_some() && b.constant(y).is_none() { [y, x] } else { [x, y] },
        );
    }
    let is_less = scalar(b, BinaryOperator::Less, kind, x, y);
    b.op(Op::Select, if op == Op::Min { [is_less, x, y] } else { [is_less, y, x] })
}

/// Expands along the first column.
fn determinant(b: &mut Builder, matrix: &[Value], side: usize) -> Value {
    if side == 1 {
        return matrix[0];
    }
    let mut sum = None;
    for row in 0..side {
        let kept = (side..matrix.len()).filter(|at| at % side != row).map(|at| matrix[at]);
        let minor = determinant(b, &kept.collect::<Vec<_>>(), side - 1);
        let term = b.mul(matrix[row], minor);
        let op = if row % 2 == 0 { Op::Add } else { Op::Sub };
        sum = Some(sum.map_or(term, |sum| b.op(op, [sum, term])));
    }
    sum.unwrap_or_default()
}

/// The 16 bits for `x`, in the low half of a word.
fn pack(b: &mut Builder, function: M, x: Value) -> Value {
    let (least, scale) = match function {
        M::Pack2x16snorm => (-1.0, 32_767.0),
        M::Pack2x16unorm => (0.0, 65_535.0),
        _ => return b.op(Op::ToHalf, [x]),
    };
    let clamped = b.clamp(x, least, 1.0);
    let scaled = b.with_float(Op::Mul, clamped, scale);
    let number = [Op::Round, Op::ToInt].into_iter().fold(scaled, |x, op| b.op(op, [x]));
    b.with_word(Op::And, number, 0xffff)
}

/// The number in the high half of `word`.
fn unpack(b: &mut Builder, function: M, word: Value) -> Value {
    let is_signed = function == M::Unpack2x16snorm;
    let bits = b.with_word(if is_signed { Op::ShiftRightSigned } else { Op::ShiftRight }, word, 16);
    if function == M::Unpack2x16float {
        return b.op(Op::FromHalf, [bits]);
    }
    let number = b.op(Op::FromInt, [bits]);
    let scaled = b.with_float(Op::Div, number, if is_signed { 32_767.0 } else { 65_535.0 });
    b.with_float(Op::Max, scaled, -1.0)
}
