//! The kernels: small trees of operations that the machine runs on its accumulator in one go.
//!
//! One table gives both the patterns that the scheduler matches and the machine's code for them, so
//! a new line here is a new instruction. Every operation in a tree is rounded on its own.

use crate::runtime::cpu::math::Op;

/// Hands the table to the macro `$then`. In a tree `x` is the accumulator. The instruction's three
/// operands are `a`, `b` and `c` as rows, and `p`, `q` and `r` as scalars.
macro_rules! with_kernels {
    ($then:ident $($before:tt)*) => {
        $then! {
            $($before)*
            Copy (Copy x)
            Splat (Copy p)
            AddRow (Add x a)
            AddScalar (Add x p)
            SubRow (Sub x a)
            SubScalar (Sub x p)
            SubFromRow (Sub a x)
            SubFromScalar (Sub p x)
            MulRow (Mul x a)
            MulScalar (Mul x p)
            DivRow (Div x a)
            DivScalar (Div x p)
            DivIntoRow (Div a x)
            DivIntoScalar (Div p x)
            MinRow (Min x a)
            MinScalar (Min x p)
            MinOfRow (Min a x)
            MaxRow (Max x a)
            MaxScalar (Max x p)
            MaxOfRow (Max a x)
            AtMost (AtMost x p)
            AtLeast (AtLeast x p)
            Square (Square x)
            Sqrt (Sqrt x)
            Floor (Floor x)
            Fract (Fract x)
            LessRow (Less x a)
            LessScalar (Less x p)
            MoreRow (Less a x)
            MoreScalar (Less p x)
            NoMoreRow (LessOrEqual x a)
            NoMoreScalar (LessOrEqual x p)
            NoLessScalar (LessOrEqual p x)
            EqualScalar (Equal x p)
            IntLessScalar (IntLess x p)
            IntMoreScalar (IntLess p x)
            IntEqualScalar (IntEqual x p)
            AndRow (And x a)
            AndScalar (And x p)
            OrRow (Or x a)
            XorRow (Xor x a)
            XorScalar (Xor x p)
            IntAddRow (IntAdd x a)
            IntAddScalar (IntAdd x p)
            IntSubRow (IntSub x a)
            IntMulRow (IntMul x a)
            IntMulScalar (IntMul x p)
            ShiftLeft (ShiftLeft x p)
            ShiftRight (ShiftRight x p)
            ShiftRightByRow (ShiftRight x a)
            FromInt (FromInt x)
            FromUint (FromUint x)
            ToInt (ToInt x)
            SelectRows (Select x a b)
            SelectRowOrScalar (Select x a q)
            SelectScalarOrRow (Select x p b)
            SelectScalars (Select x p q)
            KeepIf (Select a x b)
            KeepUnless (Select a b x)

            MulRowAddRow (Add (Mul x a) b)
            MulRowAddScalar (Add (Mul x a) q)
            MulScalarAddRow (Add (Mul x p) b)
            MulScalarAddScalar (Add (Mul x p) q)
            AddProduct (Add x (Mul a b))
            AddScaled (Add x (Mul a q))
            SubProduct (Sub x (Mul a b))
            SubScaled (Sub x (Mul a q))
            ScaleAndSubFromRow (Sub b (Mul x p))
            ScaleAndSubFromScalar (Sub q (Mul x p))
            AddSquare (Add x (Square a))
            SumOfSquares (Add (Square x) (Square a))
            SumOfThreeSquares (Add (Add (Square x) (Square a)) (Square b))
            SumOfProducts (Add (Mul x a) (Mul b c))
            SumOfScaled (Add (Mul x p) (Mul b r))
            MulRows (Mul (Mul x a) b)
            MulRowAndScalar (Mul (Mul x a) q)
            AddAndScale (Mul (Add x p) q)
            Mix (Add a (Mul (Sub x a) b))
            Clamp (AtMost (AtLeast x p) q)
            MaskAndAdd (Add (And x p) q)
            SqrtAndAdd (Add (Sqrt x) p)
            AddScalarAndRow (Add (Add x p) b)
            SubAndMul (Mul (Sub x a) b)
            DifferenceOfProducts (Sub (Mul x a) (Mul b c))
            ScaleAndFract (Fract (Mul x p))
            EndOfMod (Sub b (Mul (Floor x) p))
            Smooth (Mul x (Mul x (Sub q (Mul x p))))
            SmoothBySquare (Mul (Square x) (Sub q (Mul x p)))
            IntScaleAndAdd (IntAdd (IntMul x p) q)
            IntAddProduct (IntAdd x (IntMul a b))
            XorShift (Xor x (ShiftRight x p))
            ScaleBits (Mul (FromUint x) p)
            TakeIfLess (Select (Less x a) b c)
        }
    };
}

pub(crate) use with_kernels;

/// A pattern of values.
#[derive(Debug)]
pub enum Tree {
    Accumulator,
    Row(usize),
    Scalar(usize),
    Op(Op, &'static [Tree]),
}

#[rustfmt::skip]
macro_rules! tree {
    (x) => { Tree::Accumulator };
    (a) => { Tree::Row(0) };
    (b) => { Tree::Row(1) };
    (c) => { Tree::Row(2) };
    (p) => { Tree::Scalar(0) };
    (q) => { Tree::Scalar(1) };
    (r) => { Tree::Scalar(2) };
    (($op:ident $($operand:tt)+)) => { Tree::Op(Op::$op, &[$(tree!($operand)),+]) };
}

macro_rules! define {
    ($($name:ident $tree:tt)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kernel {
            $($name,)*
            /// Runs the instruction's `op` on scalars. The next few are its commonest cases.
            Scalar,
            ScalarCopy,
            ScalarAdd,
            ScalarMul,
            ScalarLess,
            ScalarLessOrEqual,
            ScalarXor,
            ScalarFromInt,
            ScalarIntAdd,
            ScalarIntLess,
            /// Runs the task that operand 0 names, and loses the accumulator.
            Task,
            /// Takes the jump in operand 0 where the accumulator differs from operand 1.
            Branch,
            /// The same, for the scalar in operand 2.
            ScalarBranch,
            /// Wakes the lanes that wait at the label in operand 0. Operand 1 is the next label.
            Label,
            /// Starts the loop in operand 0.
            Enter,
            /// Goes round the loop in operand 0, from the instruction in operand 1.
            Repeat,
        }

        pub const PATTERNS: &[(Kernel, Tree)] = &[$((Kernel::$name, tree!($tree))),*];
    };
}

with_kernels!(define);
