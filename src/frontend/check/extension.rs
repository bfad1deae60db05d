//! Two forms of call that some hosts have and GLSL ES 3.00 has not.

use glsl_lang::ast::{self, ExprData as Node};

use super::declaration::Written;
use super::scope::Entry;
use super::{Checked, Checker, refuse};
use crate::frontend::limits;
use crate::frontend::source_map::Span;
use crate::frontend::tree::ExprId;

/// The function that a dialect calls to make an array of the type of its first argument.
pub(crate) const LIST: &str = "shadeport_list";

impl Checker<'_> {
    pub(super) fn list(&mut self, elements: Vec<ExprId>, span: Span) -> Checked<ExprId> {
        let Some(&first) = elements.first() else { return refuse(span, "this list is empty") };
        self.construct(Written::ArrayOf(self.tree[first].ty), elements, span)
    }

    /// GLSL ES 1.00 lets a loop's counter index an array of samplers. A call with such an argument
    /// becomes `i == 0 ? f(all[0]) : f(all[1])` and so on. Any other call gives `None`.
    pub(super) fn call_for_each_sampler(
        &mut self,
        callee: &ast::FunIdentifier,
        nodes: &[ast::Expr],
        span: Span,
    ) -> Checked<Option<ExprId>> {
        for (position, node) in nodes.iter().enumerate() {
            let Node::Bracket(array, index) = &node.content else { continue };
            let Some(length) = self.sampler_count(array) else { continue };
            let checked = self.expression(index)?;
            if self.tree[checked].value.is_some() {
                continue;
            } else if length as usize > limits::SAMPLERS {
                return Err(limits::exceeded(span, "samplers", limits::SAMPLERS).into());
            } else if self.tree.expressions.len() > limits::OPERATIONS {
                return Err(limits::exceeded(span, "operations", limits::OPERATIONS).into());
            }
            let placed = |content| Box::new(ast::Expr::new(content, node.span));
            let number = |element: u32| placed(Node::IntConst(element as i32));
            let call = |element| {
                let mut arguments = nodes.to_vec();
                arguments[position] = *placed(Node::Bracket(array.clone(), number(element)));
                placed(Node::FunCall(callee.clone(), arguments))
            };
            let choice = (0..length - 1).rfold(call(length - 1), |rest, element| {
                let equal = ast::BinaryOp::new(ast::BinaryOpData::Equal, node.span);
                let condition = placed(Node::Binary(equal, index.clone(), number(element)));
                placed(Node::Ternary(condition, call(element), rest))
            });
            return self.expression(&choice).map(Some);
        }
        Ok(None)
    }

    /// The length of the array of samplers that `node` names.
    fn sampler_count(&self, node: &ast::Expr) -> Option<u32> {
        let Node::Variable(name) = &node.content else { return None };
        let Entry::Variable(id) = self.scopes.get(&name.0)?.entry else { return None };
        let (element, length) = self.tree.types.elements(self.tree[id].ty)?;
        self.tree.types.holds_sampler(element).then_some(length)
    }
}
