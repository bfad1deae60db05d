//! Expressions: names, literals, and the parts of values.

use glsl_lang::ast::{self, ExprData as Node};

use super::declaration::Written;
use super::scope::Entry;
use super::{Checked, Checker, Stop, fault, refuse};
use crate::diagnostic::Code;
use crate::frontend::fold::{Operand, to_number};
use crate::frontend::limits;
use crate::frontend::parse::span_of;
use crate::frontend::report::Problem;
use crate::frontend::source_map::Span;
use crate::frontend::tree::{
    BinaryOp, Constant, Expr, ExprId, ExprKind, Storage, VariableId, Weight,
};
use crate::frontend::types::{Scalar, Type};

/// Inputs that the site has renamed.
const RETIRED: [(&str, &str); 4] = [
    ("iGlobalTime", "iTime"),
    ("iGlobalFrame", "iFrame"),
    ("iGlobalDelta", "iTimeDelta"),
    ("iBlockOffset", "iTimeOffset"),
];

impl Checker<'_> {
    pub(super) fn expression(&mut self, node: &ast::Expr) -> Checked<ExprId> {
        let span = span_of(node);
        match &node.content {
            Node::Variable(name) => self.variable(name).map(|id| self.mention(id, span)),
            Node::FloatConst(value) => Ok(self.literal(Scalar::Float, value.to_bits(), span)),
            Node::DoubleConst(value) => {
                Ok(self.literal(Scalar::Float, (*value as f32).to_bits(), span))
            }
            Node::IntConst(value) => Ok(self.literal(Scalar::Int, *value as u32, span)),
            Node::UIntConst(value) => Ok(self.literal(Scalar::Uint, *value, span)),
            Node::BoolConst(value) => Ok(self.literal(Scalar::Bool, (*value).into(), span)),
            Node::Unary(operator, operand) => {
                limits::with_stack(|| self.unary(operator, operand, span))
            }
            Node::Binary(operator, left, right) => {
                limits::with_stack(|| self.binary(operator, left, right, span))
            }
            Node::Ternary(..) => limits::with_stack(|| self.conditional(node)),
            Node::Assignment(target, operator, value) => {
                limits::with_stack(|| self.assignment(target, operator, value, span))
            }
            Node::PostInc(target) => {
                limits::with_stack(|| self.step(target, BinaryOp::Add, true, span))
            }
            Node::PostDec(target) => {
                limits::with_stack(|| self.step(target, BinaryOp::Subtract, true, span))
            }
            Node::Comma(first, second) => limits::with_stack(|| self.sequence(first, second, span)),
            Node::Bracket(base, index) => limits::with_stack(|| self.index(base, index, span)),
            Node::Dot(base, field) => limits::with_stack(|| self.field(base, field, span)),
            Node::FunCall(callee, arguments) => {
                limits::with_stack(|| self.call(callee, arguments, span))
            }
        }
    }

    /// Adds an expression that is as heavy as the heaviest of its `operands`.
    pub(super) fn add(
        &mut self,
        kind: ExprKind,
        ty: Type,
        span: Span,
        operands: &[ExprId],
    ) -> ExprId {
        let weight = operands.iter().map(|&id| self.tree[id].weight).max().unwrap_or(Weight::Light);
        self.tree.expressions.push(Expr { kind, ty, span, value: None, weight });
        ExprId(self.tree.expressions.len() as u32 - 1)
    }

    pub(super) fn weigh(&mut self, id: ExprId, weight: Weight) -> ExprId {
        self.tree[id].weight = self.tree[id].weight.max(weight);
        id
    }

    /// Makes `id` a constant if all its `operands` are, and `evaluate` gives a value.
    pub(super) fn fold(
        &mut self,
        id: ExprId,
        operands: &[ExprId],
        evaluate: impl FnOnce(&[Operand]) -> Option<Vec<u32>>,
    ) -> Checked<ExprId> {
        if operands.iter().any(|&operand| self.tree[operand].value.is_none()) {
            return Ok(id);
        } else if self.tree.constants.len() > limits::CONSTANT_SIZE {
            return Err(limits::exceeded(
                self.tree[id].span,
                "numbers in constants",
                limits::CONSTANT_SIZE,
            )
            .into());
        }
        let values =
            operands.iter().filter_map(|&id| Some((self.tree[id].ty, self.tree.value(id)?)));
        if let Some(components) = evaluate(&values.collect::<Vec<_>>()) {
            self.set_value(id, &components);
        }
        Ok(id)
    }

    fn set_value(&mut self, id: ExprId, components: &[u32]) {
        self.tree[id].value = Some(Constant(self.tree.constants.len() as u32));
        self.tree[id].weight = Weight::Light;
        self.tree.constants.extend_from_slice(components);
    }

    pub(super) fn literal(&mut self, scalar: Scalar, bits: u32, span: Span) -> ExprId {
        let expansion = self.map.place(span).and_then(|place| self.map.expansion(place));
        let name = expansion
            .filter(|expansion| expansion.is_number)
            .map(|expansion| expansion.name.clone());
        let id = self.add(ExprKind::Literal(name), Type::Vector(scalar, 1), span, &[]);
        self.set_value(id, &[bits]);
        id
    }

    pub(super) fn constant_integer(&self, id: ExprId) -> Option<i64> {
        match (self.tree[id].ty, self.tree.value(id)?) {
            (Type::Vector(scalar, 1), &[bits]) if scalar.is_integer() => {
                Some(to_number(scalar, bits) as i64)
            }
            _ => None,
        }
    }

    pub(super) fn variable(&mut self, node: &ast::Identifier) -> Checked<VariableId> {
        let (name, span) = (node.0.as_str(), span_of(node));
        let renamed = || RETIRED.iter().find(|(old, _)| *old == name).map(|&(_, new)| new);
        let binding = match self.scopes.get(name) {
            None if let Some(new) = renamed() => {
                if self.rules.is_site {
                    self.report.add(retired(name, new, span));
                }
                self.scopes.get(new)
            }
            binding => binding,
        };
        let problem = match binding.map(|binding| (&binding.entry, binding.span)) {
            Some((&Entry::Variable(id), _)) => return Ok(id),
            Some((Entry::Faulty, _)) => return Err(Stop::Reported),
            Some((_, declared)) => {
                Problem::error(Code::Name, span, format!("`{name}` is not a variable"))
                    .also(declared, "declared here")
            }
            None if name == "gl_FragColor" && self.rules.is_site => {
                Problem::error(Code::Name, span, "ShaderToy has no `gl_FragColor`")
                    .help("assign the colour to `mainImage`'s first parameter")
            }
            None => Problem::error(Code::Name, span, format!("unknown name `{name}`"))
                .label("not declared before this point")
                .suggest(name, self.scopes.names(|entry| matches!(entry, Entry::Variable(_)))),
        };
        // One report for each scope is enough.
        if binding.is_none() {
            self.scopes.bind(&node.0, Entry::Faulty, span);
        }
        Err(problem.into())
    }

    pub(super) fn mention(&mut self, id: VariableId, span: Span) -> ExprId {
        self.tree[id].mentions += 1;
        let variable = &self.tree[id];
        let value = variable
            .initialiser
            .filter(|_| variable.is_const)
            .and_then(|value| self.tree[value].value);
        let mention = self.add(ExprKind::Variable(id), variable.ty, span, &[]);
        self.tree[mention].value = value;
        mention
    }

    /// Makes `id` the part of a constant `base` that starts `offset` components in.
    fn part(&mut self, id: ExprId, base: ExprId, offset: u32) -> ExprId {
        self.tree[id].value = self.tree[base].value.map(|whole| Constant(whole.0 + offset));
        id
    }

    fn index(&mut self, base: &ast::Expr, index: &ast::Expr, span: Span) -> Checked<ExprId> {
        let (base, index) = (self.expression(base)?, self.expression(index)?);
        let (whole, index_type, at) =
            (self.tree[base].ty, self.tree[index].ty, self.tree[index].span);
        let Some((element, length)) = self.tree.types.elements(whole) else {
            return refuse(span, format!("a `{}` cannot be indexed", self.name_of(whole)));
        };
        if index_type != Type::INT && index_type != Type::UINT {
            let problem = fault(
                at,
                format!("an index must be an integer, found `{}`", self.name_of(index_type)),
            );
            return Err(problem.help("convert it with `int(...)`").into());
        }
        let id = self.add(ExprKind::Index(base, index), element, span, &[base, index]);
        match self.constant_integer(index) {
            Some(position) if (0..length.into()).contains(&position) => {
                Ok(self.part(id, base, position as u32 * self.tree.types.size(element)))
            }
            Some(position) => {
                refuse(at, format!("index {position} is outside `{}`", self.name_of(whole)))
            }
            None if self.tree.types.holds_sampler(element) => {
                refuse(at, "a sampler's index must be constant")
            }
            None => {
                if let Some(root) =
                    self.tree.root(base).filter(|_| !matches!(whole, Type::Vector(..)))
                {
                    self.tree[root].needs_address = true;
                }
                Ok(id)
            }
        }
    }

    fn field(&mut self, base: &ast::Expr, node: &ast::Identifier, span: Span) -> Checked<ExprId> {
        let base = self.expression(base)?;
        let (whole, name, at) = (self.tree[base].ty, node.0.as_str(), span_of(node));
        let missing =
            |this: &Self| fault(at, format!("`{}` has no field `{name}`", this.name_of(whole)));
        match whole {
            Type::Struct(id) => {
                let structure = self.tree.types.structure(id);
                let Some(position) = structure.position(name) else {
                    let names = structure.fields.iter().map(|field| field.name.as_str());
                    return Err(missing(self).suggest(name, names).into());
                };
                let field = &structure.fields[position as usize];
                let (ty, offset) = (field.ty, field.offset);
                let id = self.add(ExprKind::Field(base, position), ty, span, &[base]);
                Ok(self.part(id, base, offset))
            }
            Type::Vector(scalar, size) => {
                let Some(pattern) = swizzle_pattern(name, size) else {
                    let sets =
                        ["xyzw", "rgba", "stpq"].map(|set| format!("`{}`", &set[..size.into()]));
                    let note = format!(
                        "a swizzle takes up to four letters from one of {}",
                        sets.join(", ")
                    );
                    return Err(missing(self).note(note).into());
                };
                let ty = Type::Vector(scalar, name.len() as u8);
                if size == 1 {
                    self.habit(at, |_| Problem::habit(at, "a scalar is swizzled"));
                    return match name.len() {
                        1 => Ok(base),
                        _ => self.construct(Written::Whole(ty), vec![base], span),
                    };
                }
                let (base, pattern) = match self.tree[base].kind {
                    ExprKind::Swizzle(whole, first) => {
                        (whole, pattern.map(|pick| first[usize::from(pick)]))
                    }
                    _ => (base, pattern),
                };
                let id = self.add(ExprKind::Swizzle(base, pattern), ty, span, &[base]);
                let picks = pattern[..name.len()].iter();
                self.fold(id, &[base], |v| {
                    Some(picks.map(|&pick| v[0].1[usize::from(pick)]).collect())
                })
            }
            _ => Err(missing(self).into()),
        }
    }

    fn sequence(&mut self, first: &ast::Expr, second: &ast::Expr, span: Span) -> Checked<ExprId> {
        let (first, second) = (self.expression(first)?, self.expression(second)?);
        if self.tree.types.holds_sampler(self.tree[second].ty) {
            return refuse(span, "`,` cannot yield a sampler");
        }
        Ok(self.add(
            ExprKind::Sequence(first, second),
            self.tree[second].ty,
            span,
            &[first, second],
        ))
    }

    /// Gives `id` the type `wanted`. Only desktop GLSL's conversions are made, and with a warning.
    pub(super) fn convert(&mut self, id: ExprId, wanted: Type) -> Checked<ExprId> {
        let (found, span) = (self.tree[id].ty, self.tree[id].span);
        if found == wanted {
            return Ok(id);
        }
        let (from, to) = (self.name_of(found), self.name_of(wanted));
        let help = match (&self.tree[id].kind, self.constant_integer(id)) {
            (ExprKind::Literal(None), Some(value)) if wanted == Type::FLOAT => {
                format!("write `{value}.0`")
            }
            (ExprKind::Literal(None), Some(value)) if wanted == Type::UINT => {
                format!("write `{value}u`")
            }
            _ => format!("convert it with `{to}(...)`"),
        };
        if converts_implicitly(found, wanted) {
            self.habit(span, |_| {
                Problem::habit(span, format!("implicit conversion from `{from}` to `{to}`"))
                    .help(help)
            });
            return self.construct(Written::Whole(wanted), vec![id], span);
        }
        let problem =
            fault(span, "mismatched types").label(format!("expected `{to}`, found `{from}`"));
        let is_convertible = wanted.components() > 0
            && (found.is_scalar() || found.components() >= wanted.components());
        Err(Stop::Problem(if is_convertible { problem.help(help) } else { problem }))
    }

    /// Checks that `id` can be assigned to, and counts the write.
    pub(super) fn written_to(&mut self, id: ExprId) -> Checked<()> {
        let (mut part, span) = (id, self.tree[id].span);
        let root = loop {
            part = match self.tree[part].kind {
                ExprKind::Variable(root) => break root,
                ExprKind::Field(base, _) | ExprKind::Index(base, _) => base,
                ExprKind::Swizzle(base, pattern) => {
                    let picks = &pattern[..self.tree[part].ty.components().into()];
                    if (1..picks.len()).any(|i| picks[..i].contains(&picks[i])) {
                        return refuse(
                            span,
                            "a swizzle that repeats a component cannot be assigned to",
                        );
                    }
                    base
                }
                _ => return refuse(span, "this is a value, not something to assign to"),
            };
        };
        let variable = &self.tree[root];
        let reason = match variable.storage {
            _ if variable.is_const => "a constant",
            Storage::Uniform(_) | Storage::Frame(_) => "a uniform",
            Storage::Input { .. } => "an input",
            _ if self.tree.types.holds_sampler(self.tree[id].ty) => "a sampler",
            _ => {
                self.tree[root].writes += 1;
                return Ok(());
            }
        };
        let problem =
            fault(span, format!("cannot assign to `{}`, which is {reason}", variable.name));
        Err(problem.also(variable.span, "declared here").into())
    }
}

pub(super) fn converts_implicitly(from: Type, to: Type) -> bool {
    match (from, to) {
        (Type::Vector(from, n), Type::Vector(to, m)) if n == m => {
            from.is_integer() && to == Scalar::Float || (from, to) == (Scalar::Int, Scalar::Uint)
        }
        _ => false,
    }
}

pub(super) fn retired(old: &str, new: &str, span: Span) -> Problem {
    Problem::habit(span, format!("`{old}` is a retired name")).help(format!("write `{new}`"))
}

fn swizzle_pattern(name: &str, size: u8) -> Option<[u8; 4]> {
    let set =
        [b"xyzw", b"rgba", b"stpq"].into_iter().find(|set| set.contains(&name.as_bytes()[0]))?;
    let mut pattern = [0; 4];
    for (index, letter) in name.bytes().enumerate() {
        *pattern.get_mut(index)? = set[..size.into()].iter().position(|&own| own == letter)? as u8;
    }
    Some(pattern)
}
