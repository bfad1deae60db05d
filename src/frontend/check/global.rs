//! Global variables: plain ones, uniforms, and what passes between stages.

use glsl_lang::ast;

use super::declaration::{Declarator, Written};
use super::qualifier::{Class, Qualifiers};
use super::scope::Entry;
use super::{Checked, Checker, refuse};
use crate::diagnostic::{Code, Control};
use crate::frontend::parse::span_of;
use crate::frontend::report::Problem;
use crate::frontend::source_map::Span;
use crate::frontend::tree::{ExprId, Meaning, Storage, Variable, VariableId};
use crate::frontend::types::{Scalar, Type};

impl Checker<'_> {
    /// Gives a global its storage. Declaring what the dialect supplies yields the supplied variable.
    pub(super) fn global(
        &mut self,
        qualifiers: Qualifiers,
        variable: Variable,
    ) -> Checked<VariableId> {
        let (span, is_flat) = (variable.span, qualifiers.is_flat);
        let class = match qualifiers.class {
            Some(Class::Varying) if self.rules.is_vertex_stage => Some(Class::Out),
            Some(Class::Varying) => Some(Class::In),
            Some(Class::Attribute) if self.rules.is_vertex_stage => Some(Class::In),
            class => class,
        };
        match class {
            None => {
                qualifiers.expect_plain("a plain global")?;
                let computed =
                    variable.initialiser.filter(|&value| self.tree[value].value.is_none());
                if let Some(value) =
                    computed.filter(|_| !variable.is_const && !self.rules.is_legacy)
                {
                    let (at, name) = (self.tree[value].span, &variable.name);
                    self.habit(at, |_| {
                        Problem::habit(
                            at,
                            format!("the global `{name}` starts from a value that is not constant"),
                        )
                        .help("assign it at the start of the entry point, or make it a `#define`")
                    });
                }
                Ok(self.add_variable(Variable { storage: Storage::Global, ..variable }))
            }
            Some(Class::Uniform) if !qualifiers.is_const && !qualifiers.is_interpolated => {
                self.uniform(variable)
            }
            Some(Class::In | Class::Out)
                if variable.initialiser.is_some() && !span.is_supplied() =>
            {
                refuse(span, "an input or output cannot have an initialiser")
            }
            Some(Class::In) => {
                self.input(Variable { storage: Storage::Input { is_flat }, ..variable })
            }
            Some(Class::Out) if !qualifiers.is_const => {
                Ok(self.add_variable(Variable { storage: Storage::Output { is_flat }, ..variable }))
            }
            Some(_) => {
                refuse(qualifiers.span, "a global of this shader cannot have this qualifier")
            }
        }
    }

    fn uniform(&mut self, variable: Variable) -> Checked<VariableId> {
        let (name, span) = (variable.name.clone(), variable.span);
        let annotation = self.rules.annotations.iter().rfind(|(annotated, _)| *annotated == name);
        let supplied = self.supplied_variable(&name);
        if self.rules.is_site && supplied.is_some() {
            self.habit(span, |_| {
                Problem::habit(span, format!("the site's header already declares `{name}`"))
                    .help("remove this line")
            });
        }
        if let Some(id) = supplied.filter(|_| !self.rules.set_uniforms.contains(&name.as_str()))
            && let Some(id) = self.adapt(id, &variable)?
        {
            return Ok(id);
        }
        if let Some(value) = variable.initialiser {
            if self.tree[value].value.is_none() {
                return refuse(
                    self.tree[value].span,
                    "a uniform's default must be a constant expression",
                );
            } else if annotation.is_none() && self.rules.is_site {
                self.habit(span, |_| {
                    Problem::habit(span, format!("the uniform `{name}` has a default value"))
                });
            }
        }
        let meaning = match annotation {
            Some((_, annotation)) => annotation.meaning,
            None if span.is_supplied() => Meaning::Supplied,
            None => Meaning::Plain,
        };
        Ok(self.add_variable(Variable { storage: Storage::Uniform(meaning), ..variable }))
    }

    /// A vertex's attribute, or a varying as the fragment stage sees it.
    fn input(&mut self, variable: Variable) -> Checked<VariableId> {
        let (name, span) = (&variable.name, variable.span);
        let is_linked = self.rules.has_vertex_shader && !self.rules.is_vertex_stage;
        if is_linked || span.is_supplied() {
            return Ok(self.add_variable(variable));
        }
        let lower = name.to_lowercase();
        let source = match self.rules.is_vertex_stage {
            false => (variable.ty == Type::vec(2)).then_some("shadeport_uv"),
            true => [("pos", "position"), ("norm", "normal"), ("uv", "uv"), ("tex", "uv")]
                .into_iter()
                .find_map(|(part, attribute)| lower.contains(part).then_some(attribute)),
        };
        if let Some(id) = self.supplied_variable(name).or_else(|| self.supplied_variable(source?))
            && let Some(id) = self.adapt(id, &variable)?
        {
            return Ok(id);
        }
        let problem = Problem::warning(
            Code::Unset,
            span,
            format!("nothing gives `{name}` a value, so it is zero"),
        );
        self.report.add(match self.rules.is_vertex_stage {
            true => problem.note("a mesh has `position`, `normal` and `uv`"),
            false => {
                problem.remedy("give the vertex shader that writes it", Control::Vertex, "FILE")
            }
        });
        Ok(self.add_variable(Variable { storage: Storage::Global, ..variable }))
    }

    fn supplied_variable(&self, name: &str) -> Option<VariableId> {
        match self.scopes.get(name)?.entry {
            Entry::Variable(id) if self.tree[id].span.is_supplied() => Some(id),
            _ => None,
        }
    }

    /// The supplied variable in the type that the author declared, cut or padded if it is a vector.
    fn adapt(&mut self, supplied: VariableId, declared: &Variable) -> Checked<Option<VariableId>> {
        let given = match (self.tree[supplied].ty, declared.ty) {
            (own, wanted) if own == wanted => return Ok(Some(supplied)),
            (Type::Vector(_, given), Type::Vector(_, wanted)) if (given == 1) == (wanted == 1) => {
                given
            }
            _ => return Ok(None),
        };
        let mut parts: Vec<ExprId> = vec![self.mention(supplied, Span::NONE)];
        for component in given..declared.ty.components() {
            let padding = if component == 3 { 1.0_f32 } else { 0.0 };
            parts.push(self.literal(Scalar::Float, padding.to_bits(), Span::NONE));
        }
        let initialiser = Some(self.construct(Written::Whole(declared.ty), parts, Span::NONE)?);
        let storage = Storage::Input { is_flat: false };
        let plain = Variable::new(declared.name.clone(), declared.ty, storage, declared.span);
        Ok(Some(self.add_variable(Variable { initialiser, ..plain })))
    }

    /// A block's members are uniforms like any others. With an instance name, it is a struct.
    pub(super) fn uniform_block(&mut self, node: &ast::Block) -> Checked<()> {
        let (qualifiers, span) = (Qualifiers::of(Some(&node.qualifier))?, span_of(&node.name));
        if qualifiers.class != Some(Class::Uniform)
            || qualifiers.is_const
            || qualifiers.is_interpolated
        {
            return refuse(qualifiers.span, "only uniforms can be in a block");
        }
        self.declare_identifier(&node.name, Entry::Block)?;
        let ty = self.struct_type(node.name.0.clone(), &node.fields, qualifiers.class, span)?;
        if self.tree.types.holds_sampler(ty) {
            return refuse(span, "a uniform block cannot hold a sampler");
        }
        let members: Vec<_> = match &node.identifier {
            Some(instance) => vec![(&instance.ident, instance.array_spec.as_ref(), ty)],
            None => {
                let names = node.fields.iter().flat_map(|field| &field.identifiers);
                names
                    .zip(self.tree.types.parts(ty))
                    .map(|(name, ty)| (&name.ident, None, ty))
                    .collect()
            }
        };
        for (name, array, ty) in members {
            self.declarator(
                qualifiers,
                Written::Whole(ty),
                &Declarator { name, array, initialiser: None },
            )?;
        }
        Ok(())
    }
}
