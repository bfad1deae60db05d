//! Prototypes and definitions of functions.

use glsl_lang::ast::{self, FunctionParameterDeclarationData as Parameter};

use super::qualifier::{Class, Qualifiers};
use super::scope::Entry;
use super::{Checked, Checker, Context, fault, refuse};
use crate::diagnostic::Code;
use crate::frontend::builtins;
use crate::frontend::parse::span_of;
use crate::frontend::report::Problem;
use crate::frontend::tree::{
    Direction, Function, FunctionId, ItemKind, Storage, Variable, VariableId,
};
use crate::frontend::types::Type;

impl Checker<'_> {
    /// Declares a function. Also gives the parameters, which an earlier prototype may name otherwise.
    pub(super) fn prototype(
        &mut self,
        node: &ast::FunctionPrototype,
    ) -> Checked<(FunctionId, Function)> {
        let (name, span) = (&node.name.0, span_of(&node.name));
        let function =
            self.signature(node).inspect_err(|_| self.scopes.bind(name, Entry::Faulty, span))?;
        if !builtins::named(name).is_empty() && !self.rules.is_legacy {
            self.habit(span, |_| {
                Problem::habit(span, format!("`{name}` is a built-in function"))
                    .help("rename yours")
            });
        }
        if name == "main" && self.rules.is_site {
            self.habit(span, |_| Problem::habit(span, "the site's header already has a `main`"));
        }
        let new = FunctionId(self.tree.functions.len() as u32);
        let tree = &self.tree;
        match self.scopes.get_within(name, 1).map(|binding| &mut binding.entry) {
            Some(Entry::Functions(overloads)) => {
                let is_same = |id: &&FunctionId| {
                    tree.parameter_types(&tree[**id]).eq(tree.parameter_types(&function))
                };
                if let Some(&earlier) = overloads.iter().find(is_same) {
                    self.check_agreement(&function, &self.tree[earlier])?;
                    return Ok((earlier, function));
                }
                overloads.push(new);
            }
            // Another overload is faulty, so calls cannot be judged.
            Some(Entry::Faulty) => {}
            _ => self.declare(name, span, Entry::Functions(vec![new]))?,
        }
        self.tree.functions.push(Function {
            name: name.clone(),
            parameters: function.parameters.clone(),
            body: None,
            calls: Vec::new(),
            ..function
        });
        Ok((new, function))
    }

    pub(super) fn function_definition(
        &mut self,
        node: &ast::FunctionDefinition,
    ) -> Checked<FunctionId> {
        let (id, function) = self.prototype(&node.prototype)?;
        if self.tree[id].body.is_some() {
            let problem = Problem::error(
                Code::Name,
                function.span,
                format!("`{}` is defined twice", function.name),
            );
            return Err(problem
                .also(self.tree[id].span, "first defined here, with the same parameters")
                .into());
        }
        self.tree[id] = function;
        self.function_body(id, &node.statement)?;
        self.add_item(ItemKind::Function(id));
        Ok(id)
    }

    pub(super) fn function_body(
        &mut self,
        id: FunctionId,
        node: &ast::CompoundStatement,
    ) -> Checked<FunctionId> {
        let outer = std::mem::replace(
            &mut self.context,
            Context { function: Some(id), ..Context::default() },
        );
        let span = self.tree[id].span;
        let body = self.scoped(span, |this| {
            for parameter in this.tree[id].parameters.clone() {
                let Variable { name, span, .. } = &this.tree[parameter];
                if !name.is_empty() {
                    this.declare(&name.clone(), *span, Entry::Variable(parameter))?;
                }
            }
            this.joined_block(&node.statement_list, span_of(node))
        });
        let has_returned = std::mem::replace(&mut self.context, outer).has_returned;
        if !has_returned && self.tree[id].result != Type::Void && !self.report.has_errors() {
            self.habit(span, |this| {
                let message =
                    format!("`{}` has no `return`, so it yields zero", this.tree[id].name);
                Problem::habit(span, message)
            });
        }
        self.tree[id].body = Some(self.recover(body).unwrap_or_default());
        Ok(id)
    }

    pub(super) fn signature(&mut self, node: &ast::FunctionPrototype) -> Checked<Function> {
        let (name, span) = (node.name.0.clone(), span_of(&node.name));
        let qualifiers =
            Qualifiers::of(node.ty.qualifier.as_ref())?.expect_plain("a function's result")?;
        if qualifiers.is_const {
            self.habit(span, |_| {
                Problem::habit(qualifiers.span, "a function's result cannot be `const`")
            });
        }
        let result = self.whole_type(&node.ty.ty, None)?;
        if self.tree.types.holds_sampler(result) {
            return refuse(span_of(&node.ty), "a function cannot return a sampler");
        }
        let mut parameters = Vec::with_capacity(node.parameters.len());
        for declaration in &node.parameters {
            let parameter = self.parameter(declaration)?;
            match parameter.ty {
                Type::Void if node.parameters.len() == 1 && parameter.name.is_empty() => {}
                Type::Void => return refuse(parameter.span, "a parameter cannot be `void`"),
                _ => parameters.push(self.add_variable(parameter)),
            }
        }
        Ok(Function {
            name,
            parameters,
            result,
            body: None,
            span,
            calls: Vec::new(),
            stand_in: None,
        })
    }

    fn parameter(&mut self, node: &ast::FunctionParameterDeclaration) -> Checked<Variable> {
        let (qualifier, ty, name) = match &node.content {
            Parameter::Named(qualifier, declarator) => {
                (qualifier, &declarator.ty, Some(&declarator.ident))
            }
            Parameter::Unnamed(qualifier, ty) => (qualifier, ty, None),
        };
        let qualifiers = Qualifiers::of(qualifier.as_ref())?;
        let ty = self.whole_type(ty, name.and_then(|name| name.array_spec.as_ref()))?;
        let is_writable = !qualifiers.is_const && !self.tree.types.holds_sampler(ty);
        let direction = match qualifiers.class {
            None | Some(Class::In) => Direction::In,
            Some(Class::Out) if is_writable => Direction::Out,
            Some(Class::InOut) if is_writable => Direction::InOut,
            Some(_) => return refuse(qualifiers.span, "this parameter cannot have this qualifier"),
        };
        Qualifiers { class: None, ..qualifiers }.expect_plain("a parameter")?;
        let (name, span) = name.map_or(("".into(), span_of(node)), |name| {
            (name.ident.0.clone(), span_of(&name.ident))
        });
        let variable = Variable::new(name, ty, Storage::Parameter(direction), span);
        Ok(Variable { is_const: qualifiers.is_const, length: self.written_length(ty), ..variable })
    }

    fn check_agreement(&self, function: &Function, earlier: &Function) -> Checked<()> {
        let mode = |&id: &VariableId| (self.tree[id].storage, self.tree[id].is_const);
        let difference = if function.result != earlier.result {
            "result type"
        } else if !function.parameters.iter().map(mode).eq(earlier.parameters.iter().map(mode)) {
            "parameter qualifiers"
        } else {
            return Ok(());
        };
        let message = format!(
            "`{}` differs from its earlier declaration only in its {difference}",
            function.name
        );
        Err(fault(function.span, message).also(earlier.span, "declared here").into())
    }
}
