//! Makes Mesa's software Vulkan driver round as its OpenGL driver does, which a browser uses.
//!
//! The two share a rasteriser, but they sum a dot product from opposite ends and differ in a few more
//! formulas. One bit is enough for a hash or a feedback buffer to give another picture. So on that
//! driver alone, those operations are spelt out. Translations are not affected.
//!
//! So is what an integer division by zero gives, which wgpu's guard against it would change.

use naga::valid::ModuleInfo;
use naga::{
    BinaryOperator as Op, Block, Expression, Function, Handle, Literal, MathFunction, Module,
    ScalarKind, Span, Statement, Type, TypeInner, UniqueArena,
};
use rustc_hash::FxHashMap;

use super::calls::{Helpers, Site, replace_with_calls};
use crate::program::validate;

type Value = Handle<Expression>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Formula {
    Dot,
    Length,
    Distance,
    Normalize,
    Reflect,
    VectorTimesMatrix,
    MatrixTimesVector,
    MatrixTimesMatrix,
    /// An integer `/` or `%`, and whether it sets all bits for a divisor of zero, or none.
    Division(Op, bool),
}

pub(super) fn is_needed(adapter: &wgpu::AdapterInfo) -> bool {
    adapter.backend == wgpu::Backend::Vulkan && adapter.name.starts_with("llvmpipe")
}

/// Rewrites `module`. `known` is what validation found, if that still holds.
pub(super) fn follow_browser(module: &mut Module, known: Option<&ModuleInfo>) {
    let fresh = known.is_none().then(|| validate(module).ok()).flatten();
    let Some(info) = known.or(fresh.as_ref()) else { return };
    let mut made = FxHashMap::default();
    replace_with_calls(module, info, |site, helpers| {
        let (formula, arguments) = recognise(site, helpers)?;
        let types: Vec<_> = arguments.iter().map(|&value| helpers.type_of(site, value)).collect();
        let function = made.entry((formula, types)).or_insert_with_key(|(_, types)| {
            let result = helpers.type_of(site, site.handle);
            let function = spell_out(formula, types, result, helpers.types);
            helpers.add(function)
        });
        Some((*function, arguments))
    });
}

fn recognise(site: &Site, helpers: &Helpers) -> Option<(Formula, Vec<Value>)> {
    use TypeInner::{Matrix, Vector};
    let shape = |value| helpers.shape_of(site, value);
    // A sum of two terms is the same from either end.
    let is_long = |value| count(shape(value)) > 2;
    match *site.expression() {
        Expression::Math { fun, arg, arg1, .. } => {
            let formula = match fun {
                MathFunction::Dot if is_long(arg) => Formula::Dot,
                MathFunction::Length if is_long(arg) => Formula::Length,
                MathFunction::Distance if is_long(arg) => Formula::Distance,
                MathFunction::Reflect if is_long(arg) => Formula::Reflect,
                MathFunction::Normalize => Formula::Normalize,
                _ => return None,
            };
            Some((formula, [arg].into_iter().chain(arg1).collect()))
        }
        Expression::Binary { op: op @ (Op::Divide | Op::Modulo), left, right } => {
            let kind = shape(right).scalar_kind().filter(|&kind| kind != ScalarKind::Float)?;
            let is_known = matches!(
                site.function.expressions[right],
                Expression::Literal(Literal::I32(1..) | Literal::U32(1..))
            );
            let formula = Formula::Division(op, op == Op::Modulo || kind == ScalarKind::Uint);
            (!is_known && shape(left) == shape(right)).then(|| (formula, vec![left, right]))
        }
        Expression::Binary { op: Op::Multiply, left, right } if is_long(left) => {
            let formula = match (shape(left), shape(right)) {
                (Vector { .. }, Matrix { .. }) => Formula::VectorTimesMatrix,
                (Matrix { .. }, Vector { .. }) => Formula::MatrixTimesVector,
                (Matrix { .. }, Matrix { .. }) => Formula::MatrixTimesMatrix,
                _ => return None,
            };
            Some((formula, vec![left, right]))
        }
        _ => None,
    }
}

/// The components of a vector, or the columns of a matrix.
fn count(shape: &TypeInner) -> u32 {
    match *shape {
        TypeInner::Vector { size: count, .. } | TypeInner::Matrix { columns: count, .. } => {
            count.into()
        }
        _ => 1,
    }
}

fn spell_out(
    formula: Formula,
    parameters: &[Handle<Type>],
    result: Handle<Type>,
    types: &UniqueArena<Type>,
) -> Function {
    let arguments =
        parameters.iter().map(|&ty| naga::FunctionArgument { name: None, ty, binding: None });
    let function = Function {
        arguments: arguments.collect(),
        result: Some(naga::FunctionResult { ty: result, binding: None }),
        ..Function::default()
    };
    let mut f = Writer { function, terms: count(&types[parameters[0]].inner) };
    let a = f.add(Expression::FunctionArgument(0));
    let b = if parameters.len() > 1 { f.add(Expression::FunctionArgument(1)) } else { a };
    let zero = f.add(Expression::ZeroValue(result));
    let start = f.function.expressions.len();

    let value = match formula {
        Formula::Dot => f.dot(a, b),
        Formula::Length => f.of_square(MathFunction::Sqrt, a),
        Formula::Distance => {
            let between = f.binary(Op::Subtract, a, b);
            f.of_square(MathFunction::Sqrt, between)
        }
        Formula::Normalize => {
            let scale = f.of_square(MathFunction::InverseSqrt, a);
            f.binary(Op::Multiply, a, scale)
        }
        Formula::Reflect => {
            let along = f.dot(b, a);
            let twice = f.binary(Op::Add, along, along);
            let change = f.binary(Op::Multiply, b, twice);
            f.binary(Op::Subtract, a, change)
        }
        Formula::Division(op, fills) => {
            let ones = f.add(Expression::Unary { op: naga::UnaryOperator::BitwiseNot, expr: zero });
            let (condition, reject) = (f.binary(Op::Equal, b, zero), f.binary(op, a, b));
            f.add(Expression::Select { condition, accept: if fills { ones } else { zero }, reject })
        }
        Formula::MatrixTimesVector => f.transform(a, b),
        Formula::VectorTimesMatrix | Formula::MatrixTimesMatrix => {
            let column = |index| {
                let column = f.add(Expression::AccessIndex { base: b, index });
                if formula == Formula::VectorTimesMatrix {
                    f.dot(a, column)
                } else {
                    f.transform(a, column)
                }
            };
            let components = (0..count(&types[result].inner)).map(column).collect();
            f.add(Expression::Compose { ty: result, components })
        }
    };
    let emit = Statement::Emit(f.function.expressions.range_from(start));
    Function {
        body: Block::from_vec(vec![emit, Statement::Return { value: Some(value) }]),
        ..f.function
    }
}

struct Writer {
    function: Function,
    /// How many products each sum has.
    terms: u32,
}

impl Writer {
    fn add(&mut self, expression: Expression) -> Value {
        self.function.expressions.append(expression, Span::UNDEFINED)
    }

    fn binary(&mut self, op: Op, left: Value, right: Value) -> Value {
        self.add(Expression::Binary { op, left, right })
    }

    fn product(&mut self, factors: [Value; 2], index: u32) -> Value {
        let [left, right] = factors.map(|base| self.add(Expression::AccessIndex { base, index }));
        self.binary(Op::Multiply, left, right)
    }

    fn sum(&mut self, factors: [Value; 2], first: u32, rest: impl Iterator<Item = u32>) -> Value {
        let start = self.product(factors, first);
        rest.fold(start, |sum, index| {
            let term = self.product(factors, index);
            self.binary(Op::Add, sum, term)
        })
    }

    /// From the last component to the first.
    fn dot(&mut self, a: Value, b: Value) -> Value {
        self.sum([a, b], self.terms - 1, (0..self.terms - 1).rev())
    }

    /// From the first column to the last.
    fn transform(&mut self, matrix: Value, vector: Value) -> Value {
        self.sum([matrix, vector], 0, 1..self.terms)
    }

    fn of_square(&mut self, fun: MathFunction, vector: Value) -> Value {
        let arg = self.dot(vector, vector);
        self.add(Expression::Math { fun, arg, arg1: None, arg2: None, arg3: None })
    }
}
