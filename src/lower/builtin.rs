//! Built-in functions, as their rows in the table direct.

use naga::{BinaryOperator, DerivativeAxis, Expression, MathFunction};

use super::body::{Body, Value};
use super::items::scalar_type;
use super::operator::naga_operator;
use super::{Lowering, Origin};
use crate::frontend::builtins::{Builtin, Lowering as Rule};
use crate::frontend::tree::{ExprId, UnaryOp};
use crate::frontend::types::{Scalar, Type};

/// `tanh` is 1 to the last bit from here on.
pub(crate) const TANH_LIMIT: f64 = 10.0;

impl Body<'_, '_> {
    pub fn builtin(
        &mut self,
        builtin: &Builtin,
        arguments: &[ExprId],
        ty: Type,
    ) -> Lowering<Value> {
        Ok(match builtin.lowering {
            Rule::Sample(lookup) => self.sample(lookup, arguments)?,
            Rule::Load => self.load_texel(arguments)?,
            Rule::Size => self.texture_size(arguments)?,
            Rule::Widened(function) | Rule::IfOrdered(function, _) => {
                let values = self.widened(arguments, ty)?;
                self.math(function, &values)
            }
            Rule::Clamp => match self.widened(arguments, ty)? {
                values if self.tree.are_rising(arguments[1], arguments[2]) => {
                    self.math(MathFunction::Clamp, &values)
                }
                values => {
                    let raised = self.math(MathFunction::Max, &values[..2]);
                    self.math(MathFunction::Min, &[raised, values[2]])
                }
            },
            rule => {
                let values = self.values(arguments)?;
                self.plain_builtin(rule, &values, ty)
            }
        })
    }

    fn widened(&mut self, arguments: &[ExprId], ty: Type) -> Lowering<Vec<Value>> {
        let values = self.values(arguments)?.into_iter().zip(arguments);
        Ok(values
            .map(|(value, &id)| self.widen(value, self.tree[id].ty, ty.components()))
            .collect())
    }

    fn plain_builtin(&mut self, rule: Rule, values: &[Value], ty: Type) -> Value {
        let expr = values[0];
        match rule {
            Rule::Native(function) => self.math(function, values),
            Rule::Tanh => {
                let bounds = [expr, self.number(ty, -TANH_LIMIT), self.number(ty, TANH_LIMIT)];
                let bounded = self.math(MathFunction::Clamp, &bounds);
                self.math(MathFunction::Tanh, &[bounded])
            }
            Rule::Compare(operator) => self.binary(naga_operator(operator), expr, values[1]),
            Rule::Not => self.not(expr),
            Rule::Reduce(fun) => self.add(Expression::Relational { fun, argument: expr }),
            Rule::Select => self.add(Expression::Select {
                condition: values[2],
                accept: values[1],
                reject: expr,
            }),
            Rule::Bitcast => {
                let kind = scalar_type(ty.scalar().unwrap_or(Scalar::Float)).kind;
                self.add(Expression::As { expr, kind, convert: None })
            }
            Rule::ComponentProduct => {
                self.by_columns(BinaryOperator::Multiply, (expr, ty), (values[1], ty))
            }
            Rule::OuterProduct => {
                let columns = (0..).zip(self.tree.types.parts(ty)).map(|(index, _)| {
                    let factor = self.part(values[1], index);
                    self.binary(BinaryOperator::Multiply, expr, factor)
                });
                let columns = columns.collect();
                self.compose(ty, columns)
            }
            Rule::Derivative(axis) => {
                let slope = self.add(Expression::Derivative {
                    axis,
                    ctrl: naga::DerivativeControl::None,
                    expr,
                });
                match (axis, self.items.shared.options.origin) {
                    (DerivativeAxis::Y, Origin::TopLeft) => self.unary(UnaryOp::Negate, slope, ty),
                    _ => slope,
                }
            }
            _ => unreachable!("`builtin` takes the other rules, and the checker calls the library"),
        }
    }
}
