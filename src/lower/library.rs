//! A stage as functions for other code to call: no entry point, and no channel behind a sampler.

use naga::Statement;

use super::Lowering;
use super::body::Body;
use super::items::Items;
use super::names::ConstantKey;
use super::statement::Flow;
use crate::frontend::tree::ItemKind;
use crate::frontend::types::Type;

/// Lowers what the tree offers, and then its start as a plain function that also gives globals their
/// first values. That is left out if it would do nothing.
pub(super) fn lower(items: &mut Items) -> Lowering<()> {
    let (tree, start) = (items.tree, &items.tree[items.start]);
    tree.offered.iter().try_for_each(|&item| items.offer(item))?;

    let mut body = Body::new(items, &start.name);
    start.parameters.iter().for_each(|&parameter| body.parameter(parameter));
    let result = (start.result != Type::Void).then(|| body.items.ty(start.result));
    body.function.result = result.map(|ty| naga::FunctionResult { ty, binding: None });
    let (main, flow) =
        body.nested(|this| this.statements(start.body.as_deref().unwrap_or_default()))?;
    body.initialise_globals(|this, variable| Ok(this.zero(variable.ty)))?;
    body.extend(main);
    let (items, mut function) = body.into_parts();
    if !function.body.is_empty() {
        if flow == Flow::Continues {
            function.body.push(Statement::Return { value: None }, naga::Span::UNDEFINED);
        }
        items.shared.module.functions.append(function, naga::Span::UNDEFINED);
    }
    Ok(())
}

impl Items<'_> {
    fn offer(&mut self, item: ItemKind) -> Lowering<()> {
        match item {
            ItemKind::Struct(id) => _ = self.ty(Type::Struct(id)),
            ItemKind::Function(id) => _ = self.function(id, Vec::new())?,
            ItemKind::Variable(id) | ItemKind::Macro(id) => match self.tree[id].initialiser {
                Some(value) if self.tree[id].is_const => {
                    _ = self.named_constant(ConstantKey::Variable(id), value);
                }
                _ => _ = self.global(id),
            },
            ItemKind::Prototype(_) => {}
        }
        Ok(())
    }
}
