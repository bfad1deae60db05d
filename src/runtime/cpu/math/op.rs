//! The operations that programs are made of.

use super::functions as f;
use super::lanes::{Lanes, TRUE};

/// An operation as a type, so that a loop can be compiled for it alone.
pub trait Function {
    const ARITY: usize;

    /// Operands past the operation's own are ignored.
    fn apply<L: Lanes>(a: L, b: L, c: L) -> L;
}

/// Something to do with an [`Op`]'s [`Function`].
pub trait Visitor {
    type Output;
    fn visit<F: Function>(self) -> Self::Output;
}

macro_rules! operations {
    ($($(#[$doc:meta])* $name:ident($($operand:ident),+) = $body:expr;)*) => {
        /// A pure operation on words. A `bool` is [`TRUE`] or zero.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Op {
            $($(#[$doc])* $name,)*
        }

        /// The [`Function`] of each [`Op`], under the same name.
        pub mod function {
            $(pub struct $name;)*
        }

        $(impl Function for function::$name {
            const ARITY: usize = [$(stringify!($operand)),+].len();

            #[inline(always)]
            fn apply<L: Lanes>(a: L, b: L, c: L) -> L {
                let [$($operand),+, ..] = [a, b, c];
                $body
            }
        })*

        impl Op {
            #[cfg(test)]
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// How many operands it takes.
            pub fn arity(self) -> usize {
                match self {
                    $(Self::$name => function::$name::ARITY,)*
                }
            }

            #[inline(always)]
            pub fn visit<V: Visitor>(self, visitor: V) -> V::Output {
                match self {
                    $(Self::$name => visitor.visit::<function::$name>(),)*
                }
            }
        }
    };
}

operations! {
    Copy(a) = a;
    /// `b` where `a` is true, and `c` elsewhere.
    Select(a, b, c) = a.choose(b, c);

    Add(a, b) = a + b;
    Sub(a, b) = a - b;
    Mul(a, b) = a * b;
    Div(a, b) = a / b;
    /// If one operand is NaN, the other.
    Min(a, b) = L::select(b.eq(b), a.lesser(b), a);
    Max(a, b) = L::select(b.eq(b), a.greater(b), a);
    /// `Min` for a `b` that is known not to be NaN.
    AtMost(a, b) = a.lesser(b);
    AtLeast(a, b) = a.greater(b);
    Square(a) = a * a;
    Sqrt(a) = a.sqrt();
    Floor(a) = a.floor();
    Ceil(a) = a.ceil();
    Trunc(a) = a.trunc();
    Round(a) = a.round();
    Fract(a) = a - a.floor();
    Sin(a) = f::sin(a);
    Cos(a) = f::cos(a);
    Exp2(a) = f::exp2(a);
    Log2(a) = f::log2(a);
    Pow(a, b) = f::pow(a, b);
    Atan2(a, b) = f::atan2(a, b);
    /// The difference across the lane's own row of its quad.
    SlopeX(a) = a.in_quads([1, 1, 3, 3]) - a.in_quads([0, 0, 2, 2]);
    SlopeY(a) = a.in_quads([2, 3, 2, 3]) - a.in_quads([0, 1, 0, 1]);

    Less(a, b) = L::truth(a.lt(b));
    LessOrEqual(a, b) = L::truth(a.le(b));
    Equal(a, b) = L::truth(a.eq(b));
    IntLess(a, b) = L::truth(a.int_lt(b));
    IntEqual(a, b) = L::truth(a.int_eq(b));

    And(a, b) = a.and(b);
    Or(a, b) = a.or(b);
    Xor(a, b) = a.xor(b);
    IntAdd(a, b) = a.int_add(b);
    IntSub(a, b) = a.int_sub(b);
    IntMul(a, b) = a.int_mul(b);
    IntDiv(a, b) = f::int_quotient(a, b);
    IntRem(a, b) = {
        let rest = a.int_sub(f::int_quotient(a, b).int_mul(b));
        L::select(b.int_eq(b.word(0)), b.word(TRUE), rest)
    };
    UintDiv(a, b) = a.uint_div(b).or(L::truth(b.int_eq(b.word(0))));
    UintRem(a, b) = a.int_sub(a.uint_div(b).int_mul(b)).or(L::truth(b.int_eq(b.word(0))));
    /// Shifts count modulo 32.
    ShiftLeft(a, b) = a.shift_left(b.and(b.word(31)));
    ShiftRight(a, b) = a.shift_right(b.and(b.word(31)));
    ShiftRightSigned(a, b) = a.shift_right_signed(b.and(b.word(31)));

    FromInt(a) = a.int_to_float();
    FromUint(a) = a.uint_to_float();
    ToInt(a) = f::to_int(a);
    ToUint(a) = f::to_uint(a);
    FromHalf(a) = f::from_half(a);
    ToHalf(a) = f::to_half(f::canonical(a));
    /// Makes a float's bits fit to be seen.
    Canonical(a) = f::canonical(a);
}

impl Op {
    /// The result in every lane. The machine has faster ways to the same bits.
    #[inline(always)]
    pub fn apply<L: Lanes>(self, operands: [L; 3]) -> L {
        struct Apply<L>([L; 3]);
        impl<L: Lanes> Visitor for Apply<L> {
            type Output = L;
            #[inline]
            fn visit<F: Function>(self) -> L {
                F::apply(self.0[0], self.0[1], self.0[2])
            }
        }
        self.visit(Apply(operands))
    }

    /// Whether its two operands can change places.
    pub fn commutes(self) -> bool {
        use Op::*;
        matches!(self, Add | Mul | Equal | IntEqual | And | Or | Xor | IntAdd | IntMul)
    }

    /// Whether its result is a float that it may have made NaN or infinite.
    pub fn makes_floats(self) -> bool {
        use Op::*;
        matches!(self, Add | Sub | Mul | Div | Min | Max | AtMost | AtLeast | Square | Sqrt)
            || matches!(self, Floor | Ceil | Trunc | Round | Fract | SlopeX | SlopeY | FromHalf)
            || matches!(self, Sin | Cos | Exp2 | Log2 | Pow | Atan2 | Canonical)
    }

    /// About how long it takes, in additions.
    pub fn cost(self) -> u32 {
        use Op::*;
        match self {
            Div | Sqrt | SlopeX | SlopeY | Ceil | Trunc | Round | FromUint | ToUint => 4,
            Sin | Cos | Exp2 | Log2 | IntDiv | IntRem => 10,
            Pow | Atan2 | UintDiv | UintRem | FromHalf | ToHalf => 20,
            _ => 1,
        }
    }
}
