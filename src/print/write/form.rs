//! How an expression is spelt, one level at a time. These are GLSL's spellings, which a
//! [`Syntax`] may replace.

use super::Syntax;
use crate::frontend::number::{Number, parse_number};
use crate::frontend::source_map::{SourceMap, Span};
use crate::frontend::tree::{BinaryOp, ExprId, ExprKind, FunctionId, Tree, UnaryOp};
use crate::frontend::types::{Scalar, Type};

/// A piece of an expression's text. The writer adds the brackets that precedence calls for.
pub(in crate::print) enum Form {
    /// An expression of the tree, to be spelt in its turn.
    Of(ExprId),
    Word(String),
    Call(String, Vec<Form>),
    /// A list in braces.
    List(Vec<Form>),
    Prefix(String, Box<Form>),
    Suffix(Box<Form>, String),
    Index(Box<[Form; 2]>),
    Infix(Operator, Box<[Form; 2]>),
    /// Conditions and values in turn, then the last value.
    Choice(Vec<Form>),
}

#[derive(Clone, Copy)]
pub(in crate::print) enum Operator {
    Binary(BinaryOp),
    Assign(Option<BinaryOp>),
    Comma,
}

impl Form {
    pub fn call(name: impl Into<String>, arguments: &[ExprId]) -> Self {
        Self::Call(name.into(), Self::all(arguments))
    }

    pub fn all(ids: &[ExprId]) -> Vec<Self> {
        ids.iter().copied().map(Self::Of).collect()
    }

    pub fn prefix(text: impl Into<String>, operand: Self) -> Self {
        Self::Prefix(text.into(), Box::new(operand))
    }

    pub fn binary(operator: BinaryOp, left: Self, right: Self) -> Self {
        Self::Infix(Operator::Binary(operator), Box::new([left, right]))
    }
}

/// Spells the expressions and types of one tree.
#[derive(Clone, Copy)]
pub(in crate::print) struct Speller<'a> {
    pub tree: &'a Tree,
    pub(super) map: &'a SourceMap,
    pub(super) syntax: &'a dyn Syntax,
}

impl Speller<'_> {
    /// The name of a type, or of an array's elements. A sampler inside either is an unused `int`.
    pub fn element_name(self, ty: Type) -> String {
        match self.tree.types.innermost(ty) {
            Type::Struct(id) => self.tree.types.structure(id).name.to_string(),
            Type::Sampler(..) => "int".to_owned(),
            basic => self.syntax.basic_type(basic),
        }
    }

    /// The length of an array.
    pub fn length(self, ty: Type) -> Option<u32> {
        self.tree.types.elements(ty).filter(|_| ty.is_aggregate()).map(|(_, length)| length)
    }

    /// The name of a type as a constructor has it.
    pub fn type_name(self, ty: Type) -> String {
        let name = self.element_name(ty);
        self.length(ty).map_or_else(|| name.clone(), |length| format!("{name}[{length}]"))
    }

    pub(super) fn spell(self, id: ExprId) -> Form {
        let (tree, ty) = (self.tree, self.tree[id].ty);
        let pair = |left, right| Box::new([Form::Of(left), Form::Of(right)]);
        match &tree[id].kind {
            ExprKind::Literal(_) => self.literal(id),
            // Desktop GLSL's `1` for `1.0`.
            ExprKind::Construct(only) if self.is_implicit(id, only) => self.literal(id),
            _ if let Some(own) = self.syntax.spell(self, id) => own,
            &ExprKind::Variable(variable) => Form::Word(tree[variable].name.to_string()),
            &ExprKind::Unary(operator, operand) => {
                let symbol = match operator {
                    UnaryOp::Negate => "-",
                    UnaryOp::Not => "!",
                    UnaryOp::Complement => "~",
                };
                Form::prefix(symbol, Form::Of(operand))
            }
            &ExprKind::Binary(operator, a, b) => {
                Form::Infix(Operator::Binary(operator), pair(a, b))
            }
            &ExprKind::Sequence(a, b) => Form::Infix(Operator::Comma, pair(a, b)),
            &ExprKind::Assign { target, operator, value } => {
                Form::Infix(Operator::Assign(operator), pair(target, value))
            }
            ExprKind::Conditional(arms, last) => {
                let all = arms.iter().flat_map(|&(condition, value)| [condition, value]);
                Form::Choice(all.chain([*last]).map(Form::Of).collect())
            }
            &ExprKind::Step { target, operator, yields_old } => match operator.symbol().repeat(2) {
                symbol if yields_old => Form::Suffix(Box::new(Form::Of(target)), symbol),
                symbol => Form::prefix(symbol, Form::Of(target)),
            },
            &ExprKind::Index(base, index) => Form::Index(pair(base, index)),
            &ExprKind::Field(base, position) => {
                let Type::Struct(structure) = tree[base].ty else { return Form::Of(base) };
                let field = &tree.types.structure(structure).fields[position as usize];
                Form::Suffix(Box::new(Form::Of(base)), format!(".{}", field.name))
            }
            &ExprKind::Swizzle(base, pattern) => {
                let letters = self.letters(tree[id].span).as_bytes();
                let picks = pattern[..ty.components().into()].iter();
                let picks = picks.map(|&pick| char::from(letters[usize::from(pick)]));
                Form::Suffix(Box::new(Form::Of(base)), ['.'].into_iter().chain(picks).collect())
            }
            ExprKind::Construct(arguments) => Form::call(self.type_name(ty), arguments),
            ExprKind::Call(function, arguments) => self.call(id, *function, arguments),
            ExprKind::Builtin(builtin, arguments) => {
                Form::call(self.syntax.language().name_of(builtin), arguments)
            }
        }
    }

    fn is_implicit(self, id: ExprId, arguments: &[ExprId]) -> bool {
        let tree = self.tree;
        matches!(*arguments, [only] if tree[only].span == tree[id].span
            && matches!(tree[only].kind, ExprKind::Literal(_))
            && tree[id].value.is_some()
            && !tree[id].span.is_supplied())
    }

    fn call(self, id: ExprId, function: FunctionId, arguments: &[ExprId]) -> Form {
        let (tree, function) = (self.tree, &self.tree[function]);
        let Some(stand_in) = function.stand_in.filter(|_| self.syntax.language().has_own(function))
        else {
            return Form::call(function.name.as_str(), arguments);
        };
        // The checker widened scalars for the library's function, and gave that the call's span.
        let as_written = |&argument: &ExprId| match &tree[argument].kind {
            ExprKind::Construct(only)
                if tree[argument].span == tree[id].span
                    && !tree[id].span.is_supplied()
                    && only.len() == 1
                    && tree[only[0]].ty.is_scalar() =>
            {
                only[0]
            }
            _ => argument,
        };
        Form::Call(
            stand_in.builtin.to_owned(),
            arguments.iter().map(as_written).map(Form::Of).collect(),
        )
    }

    /// The set of letters that the author took a swizzle from, if the language has it.
    fn letters(self, span: Span) -> &'static str {
        let written = span.end.checked_sub(1).and_then(|last| self.map.token_text(last));
        let is_from =
            |set: &&str| written.is_some_and(|text| text.chars().all(|c| set.contains(c)));
        self.syntax.swizzle_sets().iter().copied().find(is_from).unwrap_or("xyzw")
    }

    /// A number as the author wrote it, or else any constant's value.
    fn literal(self, id: ExprId) -> Form {
        let (ty, span) = (self.tree[id].ty, self.tree[id].span);
        let bits = self.tree.value(id).unwrap_or(&[0]);
        let text = self.map.token_text(span.start).filter(|_| span.end == span.start + 1);
        let Some((text, Ok(number))) = text.map(|text| (text, parse_number(text))) else {
            return self.value(ty, bits);
        };
        match (number, ty) {
            (_, Type::Vector(scalar, 1))
                if let Some(own) = self.syntax.number(scalar, bits[0], Some(text)) =>
            {
                own
            }
            (Number::Int(own), Type::INT) if own == bits[0] && own.cast_signed() < 0 => {
                Form::Call("int".to_owned(), vec![Form::Word(format!("{text}u"))])
            }
            (Number::Int(own), Type::INT) if own == bits[0] => self.syntax.signed_literal(text),
            (Number::Uint(own), Type::UINT) if own == bits[0] => Form::Word(text.to_owned()),
            (Number::Float(own), Type::FLOAT) if own.to_bits() == bits[0] && own.is_finite() => {
                Form::Word(text.to_owned())
            }
            _ => self.value(ty, bits),
        }
    }

    pub fn value(self, ty: Type, mut bits: &[u32]) -> Form {
        let parts: Vec<_> = match ty {
            Type::Vector(scalar, 1) => return self.number(scalar, bits[0]),
            Type::Void | Type::Sampler(..) => return self.number(Scalar::Int, 0),
            _ if let Some(short) = self.syntax.short_value(self, ty, bits) => return short,
            Type::Matrix(..) => bits.iter().map(|&bits| self.number(Scalar::Float, bits)).collect(),
            _ => {
                let types = &self.tree.types;
                let part =
                    |part| Some(self.value(part, bits.split_off(..types.size(part) as usize)?));
                types.parts(ty).filter_map(part).collect()
            }
        };
        self.syntax.construct(self, ty, parts)
    }

    fn number(self, scalar: Scalar, bits: u32) -> Form {
        if let Some(own) = self.syntax.number(scalar, bits, None) {
            return own;
        }
        let (float, int) = (f32::from_bits(bits), bits.cast_signed());
        let (is_negative, digits) = match scalar {
            Scalar::Float if !float.is_finite() => return self.syntax.not_finite(float),
            Scalar::Float => (float.is_sign_negative(), format!("{:?}", float.abs())),
            Scalar::Int if int == i32::MIN => (false, "int(0x80000000u)".to_owned()),
            Scalar::Int => (int < 0, int.abs().to_string()),
            Scalar::Uint => (false, format!("{bits}u")),
            Scalar::Bool => (false, (bits != 0).to_string()),
        };
        if is_negative { Form::prefix("-", Form::Word(digits)) } else { Form::Word(digits) }
    }
}
