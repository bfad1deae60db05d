//! What HLSL spells otherwise than GLSL.
//!
//! A GLSL column is an HLSL row. Indices and constructors then stay as they are, and only a product
//! turns round.

use crate::frontend::builtins::{Builtin, Level, Lookup, Lowering};
use crate::frontend::tree::{BinaryOp, ExprId, ExprKind, Loop, Statement, Tree, UnaryOp, Variable};
use crate::frontend::types::{Scalar, Shape, Type};
use crate::print::Language;
use crate::print::names::{ARRAY_ALIAS, sampler_of};
use crate::print::write::{Form, Operator, Speller, Syntax};

/// A loop of at most this many rounds is left for the compiler to unroll.
const FEW_ROUNDS: usize = 4;

pub(super) const HELPERS: &str = include_str!("helpers.hlsl");

pub(in crate::print) struct Hlsl<'a> {
    /// Goes before the names of the helpers.
    pub prefix: &'a str,
}

/// The name of `void`, a scalar, a vector, a matrix or a texture.
pub(super) fn type_name(ty: Type) -> String {
    let name = |scalar| ["float", "int", "uint", "bool"][scalar as usize];
    match ty {
        Type::Vector(scalar, 1) => name(scalar).to_owned(),
        Type::Vector(scalar, size) => format!("{}{size}", name(scalar)),
        Type::Matrix(columns, rows) => format!("float{columns}x{rows}"),
        Type::Sampler(_, Shape::Volume) => "Texture3D<float4>".to_owned(),
        Type::Sampler(_, Shape::Cube) => "TextureCube<float4>".to_owned(),
        Type::Sampler(..) => "Texture2D<float4>".to_owned(),
        _ => "void".to_owned(),
    }
}

fn is_helper(name: &str) -> bool {
    let defines = |line: &str| line.split([' ', '(']).nth(1) == Some(name);
    HELPERS.lines().filter(|line| line.ends_with('{')).any(defines)
}

impl Syntax for Hlsl<'_> {
    fn language(&self) -> Language {
        Language::Hlsl
    }

    fn basic_type(&self, ty: Type) -> String {
        type_name(ty)
    }

    fn swizzle_sets(&self) -> &'static [&'static str] {
        &["rgba"]
    }

    /// A global without `static` would be a uniform, and only a `static const` can be a length.
    fn qualifiers(&self, variable: &Variable) -> &'static str {
        match (variable.is_const, variable.is_local()) {
            (true, _) => "static const ",
            (false, true) => "",
            (false, false) => "static ",
        }
    }

    fn sampler_parameter(&self, Variable { name, ty, .. }: &Variable) -> String {
        format!("{} {name}, SamplerState {}", self.basic_type(*ty), sampler_of(name))
    }

    /// To FXC a hexadecimal or octal number is unsigned, and so makes the formula around it unsigned.
    fn signed_literal(&self, digits: &str) -> Form {
        let number = Form::Word(digits.to_owned());
        match digits.as_bytes() {
            [b'0', _, ..] => Form::Call("int".to_owned(), vec![number]),
            _ => number,
        }
    }

    fn not_finite(&self, value: f32) -> Form {
        Form::Word(format!("asfloat({:#x}u)", value.to_bits()))
    }

    fn short_value(&self, speller: Speller, ty: Type, bits: &[u32]) -> Option<Form> {
        let is_short =
            matches!(ty, Type::Struct(_) | Type::Matrix(..)) && bits.iter().all(|&b| b == 0);
        is_short.then(|| cast(speller, ty, Form::Word("0".to_owned())))
    }

    fn construct(&self, speller: Speller, ty: Type, parts: Vec<Form>) -> Form {
        if ty.is_aggregate() { Form::List(parts) } else { Form::Call(speller.type_name(ty), parts) }
    }

    fn spell(&self, speller: Speller, id: ExprId) -> Option<Form> {
        let (tree, ty) = (speller.tree, speller.tree[id].ty);
        match &tree[id].kind {
            // glslang would make that a signed negation, which naga refuses.
            &ExprKind::Unary(UnaryOp::Negate, operand) if ty.scalar() == Some(Scalar::Uint) => {
                Some(Form::binary(
                    BinaryOp::Subtract,
                    Form::Word("0u".to_owned()),
                    Form::Of(operand),
                ))
            }
            &ExprKind::Binary(operator, left, right) => binary(speller, operator, left, right),
            &ExprKind::Assign { target, operator: Some(operator), value } => {
                let (operator, value) = match operator {
                    BinaryOp::Multiply => (None, product(tree, target, value)?),
                    _ => (Some(operator), count(speller, operator, target, value)?),
                };
                Some(Form::Infix(Operator::Assign(operator), Box::new([Form::Of(target), value])))
            }
            ExprKind::Construct(arguments) => Some(match arguments[..] {
                [only] if tree[only].ty == ty => Form::Of(only),
                [only] if tree[only].ty.is_scalar() && ty.components() > 1 => {
                    splat(speller, ty, only)
                }
                _ => self.construct(speller, ty, Form::all(arguments)),
            }),
            ExprKind::Call(function, arguments) => {
                let argument = |&id: &ExprId| {
                    [Form::Of(id)]
                        .into_iter()
                        .chain(texture(tree, id).map(|it| Form::Word(sampler_of(it))))
                };
                let name = &tree[*function].name;
                let has_sampler = arguments.iter().any(|&id| texture(tree, id).is_some());
                has_sampler.then(|| {
                    Form::Call(name.to_string(), arguments.iter().flat_map(argument).collect())
                })
            }
            ExprKind::Builtin(builtin, arguments)
                if !self.prefix.is_empty() && is_helper(builtin.name) =>
            {
                Some(Form::call([self.prefix, builtin.name].concat(), arguments))
            }
            ExprKind::Builtin(builtin, arguments) => call(speller, builtin, arguments, ty),
            _ => None,
        }
    }

    fn result_alias(&self, speller: Speller, ty: Type) -> Option<String> {
        Some(format!(
            "{}{ARRAY_ALIAS}{}_{}",
            self.prefix,
            speller.length(ty)?,
            speller.element_name(ty)
        ))
    }

    /// Unless it is told not to, FXC unrolls a loop that samples, and fails if it cannot. It also
    /// spends minutes on trying to unroll others.
    fn loop_attribute(&self, tree: &Tree, repeated: &Loop) -> &'static str {
        let is_short = match repeated.start[..] {
            [Statement::Declare(counter)] => tree[counter]
                .range
                .as_ref()
                .is_some_and(|range| range.clone().nth(FEW_ROUNDS).is_none()),
            _ => repeated.condition.is_some_and(|condition| tree.is_zero(condition)),
        };
        if is_short { "" } else { "[loop] " }
    }
}

fn cast(speller: Speller, ty: Type, operand: Form) -> Form {
    Form::prefix(format!("({})", speller.type_name(ty)), operand)
}

fn splat(speller: Speller, ty: Type, scalar: ExprId) -> Form {
    match speller.tree[scalar].kind {
        ExprKind::Literal(_) => {
            Form::call(speller.type_name(ty), &vec![scalar; ty.components().into()])
        }
        _ => cast(speller, ty, Form::Of(scalar)),
    }
}

fn binary(speller: Speller, operator: BinaryOp, left: ExprId, right: ExprId) -> Option<Form> {
    let infix = |operator| Form::binary(operator, Form::Of(left), Form::Of(right));
    let is_vector = !speller.tree[left].ty.is_scalar();
    match operator {
        BinaryOp::Multiply => product(speller.tree, left, right),
        BinaryOp::Xor => Some(infix(BinaryOp::NotEqual)),
        BinaryOp::Equal if is_vector => Some(Form::Call("all".to_owned(), vec![infix(operator)])),
        BinaryOp::NotEqual if is_vector => {
            Some(Form::Call("any".to_owned(), vec![infix(operator)]))
        }
        _ => Some(Form::binary(operator, Form::Of(left), count(speller, operator, left, right)?)),
    }
}

/// A product of linear algebra. HLSL's `*` works component by component.
fn product(tree: &Tree, left: ExprId, right: ExprId) -> Option<Form> {
    let types = [tree[left].ty, tree[right].ty];
    let has_matrix = types.iter().any(|ty| matches!(ty, Type::Matrix(..)));
    (has_matrix && !types.iter().any(|ty| ty.is_scalar()))
        .then(|| Form::call("mul", &[right, left]))
}

/// The count of a shift, if it must be converted: an unsigned one would make a signed value unsigned.
fn count(speller: Speller, operator: BinaryOp, value: ExprId, count: ExprId) -> Option<Form> {
    let (value_type, count_type) = (speller.tree[value].ty, speller.tree[count].ty);
    let is_mixed =
        (value_type.scalar(), count_type.scalar()) == (Some(Scalar::Int), Some(Scalar::Uint));
    (is_mixed && matches!(operator, BinaryOp::ShiftLeft | BinaryOp::ShiftRight))
        .then(|| Form::call(speller.type_name(count_type.of(Scalar::Int)), &[count]))
}

/// The name of the texture that `id` is.
fn texture(tree: &Tree, id: ExprId) -> Option<&str> {
    match (&tree[id].kind, tree[id].ty) {
        (&ExprKind::Variable(variable), Type::Sampler(..)) => Some(&tree[variable].name),
        _ => None,
    }
}

fn call(speller: Speller, builtin: &Builtin, arguments: &[ExprId], ty: Type) -> Option<Form> {
    let (tree, name) = (speller.tree, Language::Hlsl.name_of(builtin));
    let infix = |operator| Form::binary(operator, Form::Of(arguments[0]), Form::Of(arguments[1]));
    Some(match builtin.lowering {
        Lowering::Compare(operator) => infix(operator),
        Lowering::ComponentProduct => infix(BinaryOp::Multiply),
        Lowering::Not => Form::prefix("!", Form::Of(arguments[0])),
        Lowering::Sample(lookup) => sample(texture(tree, arguments[0])?, lookup, &arguments[1..]),
        Lowering::Load => {
            let place = Type::Vector(Scalar::Int, tree[arguments[1]].ty.components() + 1);
            let place = Form::call(speller.type_name(place), &arguments[1..]);
            Form::Call(format!("{}.Load", texture(tree, arguments[0])?), vec![place])
        }
        // HLSL's gives integers.
        _ if name == "sign" && ty.scalar() == Some(Scalar::Float) => {
            Form::Call(speller.type_name(ty), vec![Form::call(name, arguments)])
        }
        _ => return None,
    })
}

fn sample(texture: &str, lookup: Lookup, arguments: &[ExprId]) -> Form {
    let mut arguments = arguments.to_vec();
    let method = match lookup.level {
        Level::Explicit => "SampleLevel",
        Level::Gradient => "SampleGrad",
        Level::Implicit if arguments.len() == 1 + usize::from(lookup.has_offset) => "Sample",
        // GLSL has the bias after the offset, and HLSL before it.
        Level::Implicit => {
            arguments[1..].reverse();
            "SampleBias"
        }
    };
    let sampler = Form::Word(sampler_of(texture));
    Form::Call(
        format!("{texture}.{method}"),
        [sampler].into_iter().chain(Form::all(&arguments)).collect(),
    )
}
