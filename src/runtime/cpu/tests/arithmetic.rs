//! The bounds and rules that `docs/engine.md` states.

use fearless_simd::{Simd, dispatch};
use proptest::collection::vec;
use proptest::prelude::*;

use super::{config, digest, levels};
use crate::runtime::cpu::ARITHMETIC_VERSION;
use crate::runtime::cpu::graph::{Builder, Definition, Value};
use crate::runtime::cpu::math::{Lanes, Numbers, Op, SIGN, TRUE, Wide};

const INFINITY: f32 = f32::INFINITY;
const NAN: f32 = f32::NAN;

/// The error allowed in a result: `absolute + relative * |exact|`, in units of 2⁻²³.
struct Bound {
    absolute: f64,
    relative: f64,
}

const fn absolute(absolute: f64) -> Bound {
    Bound { absolute, relative: 0.0 }
}

const fn relative(relative: f64) -> Bound {
    Bound { absolute: 0.0, relative }
}

const MIXED: Bound = Bound { absolute: 2.0, relative: 2.0 };

#[track_caller]
fn holds(got: f32, exact: f64, Bound { absolute, relative }: Bound) {
    let (error, allowed) =
        ((f64::from(got) - exact).abs() * 8_388_608.0, absolute + relative * exact.abs());
    assert!(error <= allowed, "{got:e} for {exact:e} is off by {error}, past {allowed}");
}

fn op(op: Op, a: f32, b: f32) -> f32 {
    op.apply([a, b, 0.0])
}

fn formula(f: fn(&mut Builder, Value) -> Value, x: f32) -> f32 {
    let mut builder = Builder::new();
    let x = builder.float(x);
    let result = f(&mut builder, x);
    f32::from_bits(builder.constant(result).unwrap())
}

/// Positive floats from 2^`low` to 2^`high`, as many in each octave.
fn sized(low: i32, high: i32) -> impl Strategy<Value = f32> {
    (((low + 127) as u32) << 23..((high + 127) as u32) << 23).prop_map(f32::from_bits)
}

fn signed(low: i32, high: i32) -> impl Strategy<Value = f32> {
    (sized(low, high), any::<bool>())
        .prop_map(|(size, is_negative)| if is_negative { -size } else { size })
}

const AWKWARD: [f32; 20] = [
    0.0,
    -0.0,
    1.0,
    -1.0,
    0.5,
    -0.5,
    2.0,
    3.0,
    4.0,
    -2.5,
    1e-40,
    1e30,
    -1e30,
    3e9,
    -3e9,
    5e6,
    f32::MAX,
    INFINITY,
    -INFINITY,
    NAN,
];

fn word() -> impl Strategy<Value = f32> {
    let bits =
        prop_oneof![any::<u32>(), 0..40_u32, Just(SIGN), Just(TRUE)].prop_map(f32::from_bits);
    prop_oneof![bits, signed(-8, 20), proptest::sample::select(&AWKWARD[..])]
}

/// The bits of a result. NaNs that arithmetic gives count as one.
fn bits(op: Op, result: f32) -> u32 {
    if op.makes_floats() && result.is_nan() { NAN.to_bits() } else { result.to_bits() }
}

fn on_vector<S: Simd>(simd: S, op: Op, operands: &[[f32; 16]; 3]) -> Vec<f32> {
    let wide = operands.map(|numbers| {
        let mut wide = Wide::zero(simd);
        wide.lanes_mut().copy_from_slice(&numbers[..Wide::<S>::LANES]);
        wide
    });
    op.apply(wide).lanes().to_vec()
}

proptest! {
    #![proptest_config(config(4000))]

    #[test]
    fn sine_and_cosine(x in signed(-20, 50)) {
        let bound = || absolute(if x.abs() <= 4_194_304.0 { 1.0 } else { 3.0 });
        holds(op(Op::Sin, x, 0.0), f64::from(x).sin(), bound());
        holds(op(Op::Cos, x, 0.0), f64::from(x).cos(), bound());
    }

    #[test]
    fn sine_and_cosine_stay_within_one(x in signed(-4, 128)) {
        prop_assert!(op(Op::Sin, x, 0.0).abs() <= 1.0 && op(Op::Cos, x, 0.0).abs() <= 1.0);
    }

    #[test]
    fn small_sines_keep_their_digits(x in signed(-100, 0)) {
        holds(op(Op::Sin, x, 0.0), f64::from(x).sin(), relative(1.0));
    }

    #[test]
    fn tangent(x in signed(-20, 13)) {
        let exact = f64::from(x).tan();
        holds(formula(Builder::tan, x), exact, absolute(4.0 * (1.0 + exact * exact)));
    }

    #[test]
    fn exponentials(x in prop_oneof![signed(-20, 2), -87_f32..88.0]) {
        let wide = f64::from(x);
        holds(op(Op::Exp2, x, 0.0), wide.exp2(), relative(3.0));
        holds(formula(Builder::exp, x), wide.exp(), relative(3.0 + wide.abs()));
        holds(formula(Builder::cosh, x), wide.cosh(), relative(3.0 + wide.abs()));
        holds(formula(Builder::sinh, x), wide.sinh(), Bound { absolute: 2.0, relative: 3.0 + wide.abs() });
        holds(formula(Builder::tanh, x), wide.tanh(), absolute(2.0));
    }

    #[test]
    fn logarithms(x in prop_oneof![sized(-126, 128), sized(-1, 1)]) {
        holds(op(Op::Log2, x, 0.0), f64::from(x).log2(), MIXED);
        holds(formula(Builder::log, x), f64::from(x).ln(), MIXED);
    }

    #[test]
    fn powers(x in sized(-10, 10), y in prop_oneof![-12_f32..12.0, (1..6).prop_map(|n| n as f32)]) {
        let exact = f64::from(x).powf(y.into());
        holds(op(Op::Pow, x, y), exact, relative(3.0 + f64::from(y).abs() + 2.0 * exact.log2().abs()));
    }

    #[test]
    fn angles(y in signed(-12, 12), x in signed(-12, 12), ratio in -1_f32..=1.0) {
        holds(op(Op::Atan2, y, x), f64::from(y).atan2(x.into()), relative(3.0));
        holds(formula(Builder::atan, y), f64::from(y).atan(), relative(3.0));
        holds(formula(Builder::asin, ratio), f64::from(ratio).asin(), relative(4.0));
        holds(formula(Builder::acos, ratio), f64::from(ratio).acos(), relative(4.0));
    }

    #[test]
    fn inverse_hyperbolics(x in signed(-20, 60), above in sized(1, 60), ratio in -0.9999_f32..0.9999) {
        holds(formula(Builder::asinh, x), f64::from(x).asinh(), MIXED);
        holds(formula(Builder::acosh, above), f64::from(above).acosh(), MIXED);
        holds(formula(Builder::atanh, ratio), f64::from(ratio).atanh(), MIXED);
    }

    #[test]
    fn integers_match_rusts(a in word(), b in word()) {
        let (x, y) = (a.to_bits(), b.to_bits());
        prop_assert_eq!(op(Op::FromUint, a, a), x as f32);
        let half = half::f16::from_bits(x as u16).to_f32();
        prop_assert_eq!(bits(Op::FromHalf, op(Op::FromHalf, f32::from_bits(x & 0xffff), a)), bits(Op::FromHalf, half));
        let rounded = half::f16::from_f32_const(op(Op::Canonical, a, a));
        prop_assert_eq!(op(Op::ToHalf, a, a).to_bits(), u32::from(rounded.to_bits()));
        if y != 0 {
            prop_assert_eq!(op(Op::IntDiv, a, b).to_bits() as i32, (x as i32).wrapping_div(y as i32));
            prop_assert_eq!(op(Op::IntRem, a, b).to_bits() as i32, (x as i32).wrapping_rem(y as i32));
        }
    }
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn every_instruction_set_gives_the_same_bits(words in vec(word(), 48)) {
        let operands: [[f32; 16]; 3] = words.as_chunks().0.try_into().unwrap();
        for &op in Op::ALL.iter().filter(|op| !matches!(op, Op::SlopeX | Op::SlopeY)) {
            for level in levels() {
                let results = dispatch!(level, simd => on_vector(simd, op, &operands));
                for (lane, result) in results.into_iter().enumerate() {
                    let alone = op.apply(operands.map(|numbers| numbers[lane]));
                    prop_assert_eq!(bits(op, result), bits(op, alone), "{:?} in lane {} on {:?}", op, lane, level);
                }
            }
        }
    }

    #[test]
    fn simplifying_changes_no_bit(x in word(), constants in vec(word(), 16), flips: bool) {
        for &op in Op::ALL.iter().filter(|op| op.arity() == 2) {
            for &constant in &constants {
                let mut builder = Builder::new();
                let (input, known) = (builder.input(), builder.float(constant));
                let operand = if flips { builder.negate(input) } else { input };
                let results = [[operand, known], [known, operand], [operand, input]].map(|it| builder.op(op, it));
                let graph = builder.finish(Vec::new());
                let mut numbers = Vec::new();
                for definition in graph.definitions {
                    numbers.push(match definition {
                        Definition::Constant(bits) => f32::from_bits(bits),
                        Definition::Op(op, operands) => op.apply(operands.map(|it| numbers[it.index()])),
                        _ => x,
                    });
                }
                let y = if flips { f32::from_bits(x.to_bits() ^ SIGN) } else { x };
                for (result, [a, b]) in results.into_iter().zip([[y, constant], [constant, y], [y, x]]) {
                    prop_assert_eq!(bits(op, numbers[result.index()]), bits(op, op.apply([a, b, b])), "{:?}({:?}, {:?})", op, a, b);
                }
            }
        }
    }
}

#[test]
fn a_fused_product_is_rounded_once() {
    // The square lies halfway between two floats, and an `f64` cannot hold the nudge as well.
    let (x, below) = (1.0 + 1.0 / 4096.0_f32, 1.0 + 1.0 / 2048.0_f32);
    assert_eq!(
        [1e-24, 0.0, -1e-24].map(|nudge| x.fused(x, nudge)),
        [below.next_up(), below, below]
    );
}

#[test]
fn open_cases_have_fixed_answers() {
    let int = |number: i32| f32::from_bits(number as u32);
    for (operation, a, b, answer) in [
        (Op::Min, NAN, 1.0, 1.0),
        (Op::Max, 1.0, NAN, 1.0),
        (Op::Cos, 0.0, 0.0, 1.0),
        (Op::Sin, INFINITY, 0.0, NAN),
        (Op::Exp2, 10.0, 0.0, 1024.0),
        (Op::Exp2, 128.0, 0.0, INFINITY),
        (Op::Exp2, -126.5, 0.0, 0.0),
        (Op::Exp2, NAN, 0.0, NAN),
        (Op::Log2, 1024.0, 0.0, 10.0),
        (Op::Log2, 0.0, 0.0, -INFINITY),
        (Op::Log2, -1.0, 0.0, NAN),
        (Op::Pow, 0.0, 0.0, 0.0),
        (Op::Pow, -2.0, 2.0, 4.0),
        (Op::Pow, -2.0, 2.5, NAN),
        (Op::Atan2, 0.0, 0.0, 0.0),
        (Op::Atan2, NAN, 1.0, NAN),
        (Op::ToInt, NAN, 0.0, int(i32::MIN)),
        (Op::ToInt, 3e9, 0.0, int(i32::MIN)),
        (Op::ToUint, -1.0, 0.0, int(-1)),
        (Op::ToUint, 3e9, 0.0, f32::from_bits(3_000_000_000)),
        (Op::IntDiv, int(7), int(0), int(0)),
        (Op::IntRem, int(7), int(0), int(-1)),
        (Op::UintDiv, int(7), int(0), int(-1)),
        (Op::ShiftLeft, int(1), int(33), int(2)),
    ] {
        assert_eq!(
            bits(operation, op(operation, a, b)),
            bits(operation, answer),
            "{operation:?}({a:?}, {b:?})"
        );
    }
}

#[test]
fn the_sine_of_a_large_number_makes_a_good_hash() {
    const DRAWS: u32 = 16_000;
    for start in [1e3_f32, 1e5, 1e8, 1e14, 1e20, 1e37] {
        let mut bins = [0_u32; 16];
        for step in 0..DRAWS {
            let x = f32::from_bits(start.to_bits() + step * 97);
            bins[(op(Op::Fract, op(Op::Sin, x, 0.0) * 43_758.547, 0.0) * 16.0) as usize] += 1;
        }
        // Chance alone passes 38 once in a thousand times.
        let chi_squared: u32 =
            bins.iter().map(|count| count.abs_diff(DRAWS / 16).pow(2)).sum::<u32>() / (DRAWS / 16);
        assert!(chi_squared < 38, "near {start:e}: {bins:?}");
    }
}

#[test]
fn operations_are_pinned_to_the_version() {
    let spread = (0..120_u32).map(|n| f32::from_bits(n.wrapping_mul(0x9e37_79b9)));
    let numbers: Vec<_> = (-60..60).map(|n| n as f32 * 0.37).chain(AWKWARD).chain(spread).collect();
    let pairs = || numbers.iter().flat_map(|&a| numbers.iter().step_by(7).map(move |&b| (a, b)));
    let results = Op::ALL.iter().flat_map(|&it| pairs().map(move |(a, b)| bits(it, op(it, a, b))));
    assert_eq!(
        (ARITHMETIC_VERSION, digest(results)),
        (1, 7_833_838_894_829_663_543),
        "results have changed: raise the version"
    );
}
