//! Constructors and conversions.

use naga::Expression;

use super::Lowering;
use super::body::{Body, Value};
use super::items::scalar_type;
use super::operator::Typed;
use crate::frontend::fold;
use crate::frontend::tree::ExprId;
use crate::frontend::types::{Scalar, Type};

impl Body<'_, '_> {
    pub fn convert(&mut self, expr: Value, from: Scalar, to: Scalar) -> Value {
        let naga::Scalar { kind, width } = scalar_type(to);
        if from == to {
            expr
        } else {
            self.add(Expression::As { expr, kind, convert: Some(width) })
        }
    }

    pub fn construct(&mut self, ty: Type, arguments: &[ExprId]) -> Lowering<Value> {
        let Some(scalar) = ty.scalar() else {
            let parts = self.values(arguments)?;
            return Ok(self.compose(ty, parts));
        };
        if let (Type::Matrix(..), &[only]) = (ty, arguments)
            && let own @ Type::Matrix(..) = self.tree[only].ty
        {
            let matrix = self.value(only)?;
            return Ok(self.resize_matrix(matrix, own, ty));
        }
        let pieces =
            self.operands(arguments, |this, at| this.pieces(arguments[at], scalar))?.concat();
        Ok(match (ty, &pieces[..]) {
            (Type::Vector(_, size), &[(only, own @ Type::Vector(_, 1))]) => {
                self.widen(only, own, size)
            }
            (Type::Matrix(columns, rows), &[(diagonal, Type::FLOAT)]) => {
                let column = |column| {
                    let entries = (0..rows)
                        .map(|row| if row == column { diagonal } else { self.zero(Type::FLOAT) })
                        .collect();
                    self.compose(Type::vec(rows), entries)
                };
                let columns = (0..columns).map(column).collect();
                self.compose(ty, columns)
            }
            (Type::Matrix(columns, rows), _) => {
                let mut supply = Supply { pieces: &pieces, used: 0 };
                let columns =
                    (0..columns).map(|_| self.gather(Type::vec(rows), &mut supply)).collect();
                self.compose(ty, columns)
            }
            _ => self.gather(ty, &mut Supply { pieces: &pieces, used: 0 }),
        })
    }

    /// Evaluates an argument, as scalars or vectors of `scalar`.
    fn pieces(&mut self, argument: ExprId, scalar: Scalar) -> Lowering<Vec<Typed>> {
        let own = self.tree[argument].ty;
        let (from, piece) = (own.scalar().unwrap_or(scalar), Type::Vector(scalar, 1));
        if let Some(bits) = self.tree.value(argument).filter(|_| from != scalar) {
            let converted = bits.iter().map(|&bits| fold::convert(from, scalar, bits));
            return Ok(converted.map(|bits| (self.bits(piece, &[bits]), piece)).collect());
        }
        let value = self.value(argument)?;
        let Type::Matrix(columns, rows) = own else {
            return Ok(vec![(self.convert(value, from, scalar), own.of(scalar))]);
        };
        let column = |index: u8| {
            let column = self.part(value, index.into());
            (self.convert(column, from, scalar), Type::Vector(scalar, rows))
        };
        Ok((0..columns).map(column).collect())
    }

    /// Takes enough components from `supply` for a scalar or vector of type `ty`.
    fn gather(&mut self, ty: Type, supply: &mut Supply) -> Value {
        let (mut parts, mut missing) = (Vec::new(), ty.components());
        while let Some(&(piece, own)) = supply.pieces.first().filter(|_| missing > 0) {
            let taken = missing.min(own.components() - supply.used);
            parts.push(match taken == own.components() {
                true => piece,
                false => self.swizzle(piece, &[0, 1, 2, 3][supply.used.into()..][..taken.into()]),
            });
            (missing, supply.used) = (missing - taken, supply.used + taken);
            if supply.used == own.components() {
                *supply = Supply { pieces: &supply.pieces[1..], used: 0 };
            }
        }
        if let [only] = parts[..] { only } else { self.compose(ty, parts) }
    }

    /// Cuts a matrix, or fills it up from the identity.
    fn resize_matrix(&mut self, matrix: Value, from: Type, to: Type) -> Value {
        let (Type::Matrix(old_columns, old_rows), Type::Matrix(columns, rows)) = (from, to) else {
            return matrix;
        };
        if from == to {
            return matrix;
        }
        let column = |column: u8| {
            let mut pieces = Vec::new();
            if column < old_columns {
                pieces.push((self.part(matrix, column.into()), Type::vec(old_rows)));
            }
            for row in if column < old_columns { old_rows } else { 0 }..rows {
                pieces.push((self.number(Type::FLOAT, (row == column).into()), Type::FLOAT));
            }
            self.gather(Type::vec(rows), &mut Supply { pieces: &pieces, used: 0 })
        };
        let columns = (0..columns).map(column).collect();
        self.compose(to, columns)
    }
}

/// The components that a constructor has yet to use.
struct Supply<'a> {
    pieces: &'a [Typed],
    /// How many of the first piece's are gone.
    used: u8,
}
