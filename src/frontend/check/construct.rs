//! Constructors.

use super::declaration::Written;
use super::{Checked, Checker, refuse};
use crate::frontend::fold;
use crate::frontend::source_map::Span;
use crate::frontend::tree::{ExprId, ExprKind};
use crate::frontend::types::Type;

impl Checker<'_> {
    pub(super) fn construct(
        &mut self,
        written: Written,
        mut arguments: Vec<ExprId>,
        span: Span,
    ) -> Checked<ExprId> {
        let ty = match written {
            Written::Whole(ty) => ty,
            Written::ArrayOf(element) => self.array_type(element, arguments.len() as i64, span)?,
        };
        if ty == Type::Void || self.tree.types.holds_sampler(ty) && !span.is_supplied() {
            return refuse(span, format!("a `{}` cannot be constructed", self.name_of(ty)));
        } else if ty.is_aggregate() {
            let parts: Vec<_> = self.tree.types.parts(ty).take(arguments.len() + 1).collect();
            if parts.len() != arguments.len() {
                let (name, wanted, given) =
                    (self.name_of(ty), self.tree.types.parts(ty).count(), arguments.len());
                return refuse(
                    span,
                    format!("`{name}` is made of {wanted} values, but this gives {given}"),
                );
            }
            for (argument, part) in arguments.iter_mut().zip(parts) {
                *argument = self.convert(*argument, part)?;
            }
        } else {
            self.check_components(ty, &arguments, span)?;
        }
        let id = self.add(ExprKind::Construct(arguments.clone()), ty, span, &arguments);
        self.fold(id, &arguments, |values| Some(fold::construct(ty, values)))
    }

    /// The last argument may have components to spare, but no argument may go unused.
    fn check_components(&self, ty: Type, arguments: &[ExprId], span: Span) -> Checked<()> {
        let (wanted, mut given) = (ty.components(), 0);
        for &argument in arguments {
            let (own, at) = (self.tree[argument].ty, self.tree[argument].span);
            match (ty, own) {
                _ if own.components() == 0 => {
                    return refuse(
                        at,
                        format!(
                            "a `{}` cannot be made from a `{}`",
                            self.name_of(ty),
                            self.name_of(own)
                        ),
                    );
                }
                (_, Type::Vector(_, 1)) | (Type::Matrix(..), Type::Matrix(..))
                    if arguments.len() == 1 =>
                {
                    return Ok(());
                }
                (Type::Matrix(..), Type::Matrix(..)) => {
                    return refuse(at, "a matrix must be a matrix's only argument");
                }
                _ if given >= wanted => {
                    return refuse(
                        at,
                        format!("too many arguments: `{}` is already complete", self.name_of(ty)),
                    );
                }
                _ => given += own.components(),
            }
        }
        if given < wanted {
            return refuse(
                span,
                format!("`{}` needs {wanted} components, but this gives {given}", self.name_of(ty)),
            );
        }
        Ok(())
    }
}
