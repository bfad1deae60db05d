//! Types, structs and variables.

use glsl_lang::ast::{
    self, DeclarationData as Declaration, TypeSpecifierNonArrayData as Specifier,
};
use lang_util::SmolStr;
use rustc_hash::FxHashSet;

use super::qualifier::{Class, Qualifiers};
use super::scope::Entry;
use super::{Checked, Checker, Stop, fault, refuse};
use crate::diagnostic::Code;
use crate::frontend::limits;
use crate::frontend::parse::span_of;
use crate::frontend::report::Problem;
use crate::frontend::source_map::Span;
use crate::frontend::tree::{Block, ExprId, ItemKind, Statement, Storage, Variable, VariableId};
use crate::frontend::types::{Field, Type};

const COMMON_TYPES: [&str; 19] = [
    "float",
    "int",
    "uint",
    "bool",
    "void",
    "vec2",
    "vec3",
    "vec4",
    "ivec2",
    "ivec3",
    "ivec4",
    "uvec2",
    "uvec3",
    "uvec4",
    "mat2",
    "mat3",
    "mat4",
    "sampler2D",
    "samplerCube",
];

/// A type as written, which may leave an array's length to its initialiser.
#[derive(Clone, Copy)]
pub(super) enum Written {
    Whole(Type),
    ArrayOf(Type),
}

/// One name of a declaration.
pub(super) struct Declarator<'a> {
    pub name: &'a ast::Identifier,
    pub array: Option<&'a ast::ArraySpecifier>,
    pub initialiser: Option<&'a ast::Initializer>,
}

impl Checker<'_> {
    /// Checks a declaration. Those of local variables are added to `block`.
    pub(super) fn declaration(
        &mut self,
        node: &ast::Declaration,
        block: &mut Block,
    ) -> Checked<()> {
        let is_global = self.context.function.is_none();
        match &node.content {
            Declaration::InitDeclaratorList(list) => self.variables(list, block),
            Declaration::Precision(_, ty) => match self.whole_type(ty, None)? {
                Type::FLOAT | Type::INT | Type::Sampler(..) => Ok(()),
                _ => {
                    refuse(span_of(ty), "only `float`, `int` and samplers have a default precision")
                }
            },
            _ if !is_global => refuse(span_of(node), "this can be declared only outside functions"),
            Declaration::FunctionPrototype(prototype) => {
                self.prototype(prototype).map(|(id, _)| self.add_item(ItemKind::Prototype(id)))
            }
            Declaration::Block(uniforms) => self.uniform_block(uniforms),
            Declaration::Invariant(name) => self.variable(name).map(drop),
            Declaration::TypeOnly(qualifier) => match Qualifiers::of(Some(qualifier))? {
                Qualifiers { class: Some(Class::Uniform), has_layout: true, .. } => Ok(()),
                _ => refuse(span_of(node), "this declares nothing"),
            },
        }
    }

    fn variables(&mut self, list: &ast::InitDeclaratorList, block: &mut Block) -> Checked<()> {
        let head = &list.head;
        let shared = Qualifiers::of(head.ty.qualifier.as_ref())
            .and_then(|qualifiers| Ok((qualifiers, self.written_type(&head.ty.ty)?)));
        let shared = self.recover(shared);
        let first = head.name.as_ref().map(|name| Declarator {
            name,
            array: head.array_specifier.as_ref(),
            initialiser: head.initializer.as_ref(),
        });
        let rest = list.tail.iter().map(|node| Declarator {
            name: &node.ident.ident,
            array: node.ident.array_spec.as_ref(),
            initialiser: node.initializer.as_ref(),
        });
        for declarator in first.into_iter().chain(rest) {
            let declared = shared
                .ok_or(Stop::Reported)
                .and_then(|(qualifiers, ty)| self.declarator(qualifiers, ty, &declarator));
            match self.recover(declared) {
                Some(id) => block.push(Statement::Declare(id)),
                None if self.scopes.get_within(&declarator.name.0, 1).is_some() => {}
                None => {
                    self.scopes.bind(&declarator.name.0, Entry::Faulty, span_of(declarator.name))
                }
            }
        }
        Ok(())
    }

    /// Declares one variable. Its own initialiser does not see it yet.
    pub(super) fn declarator(
        &mut self,
        qualifiers: Qualifiers,
        base: Written,
        declarator: &Declarator,
    ) -> Checked<VariableId> {
        let (name, span) = (&declarator.name.0, span_of(declarator.name));
        let written = self.with_dimensions(base, declarator.array)?;
        let length = match written {
            Written::Whole(ty) => self.written_length(ty),
            Written::ArrayOf(_) => None,
        };
        let initialiser = declarator.initialiser.map(|node| self.initialiser(node, written));
        let (ty, initialiser) = match (written, initialiser) {
            (_, Some(Ok(value))) => (self.tree[value].ty, Some(value)),
            // The variable is sound even so, and its uses can be checked.
            (Written::Whole(ty), Some(error)) if !qualifiers.is_const => (ty, self.recover(error)),
            (_, Some(Err(stop))) => return Err(stop),
            (_, None) if qualifiers.is_const => {
                return refuse(span, format!("the constant `{name}` needs a value"));
            }
            (Written::Whole(ty), None) => (ty, None),
            (Written::ArrayOf(_), None) => {
                return refuse(span, "this array needs a length or an initialiser");
            }
        };
        if ty == Type::Void {
            return refuse(span, "a variable cannot be `void`");
        } else if self.tree.types.holds_sampler(ty)
            && qualifiers.class != Some(Class::Uniform)
            && !span.is_supplied()
        {
            let problem = fault(span, "a sampler must be a uniform or a parameter");
            return Err(problem
                .help(format!("name a channel with `#define {name} iChannel0`"))
                .into());
        }
        if let Some(value) =
            initialiser.filter(|&value| qualifiers.is_const && self.tree[value].value.is_none())
        {
            let at = self.tree[value].span;
            let message =
                format!("the value of the constant `{name}` is not a constant expression");
            self.habit(at, |_| Problem::habit(at, message).help("remove `const`"));
        }
        let plain = Variable::new(name.clone(), ty, Storage::Local, span);
        let variable = Variable { initialiser, length, is_const: qualifiers.is_const, ..plain };
        let id = if self.context.function.is_some() {
            qualifiers.expect_plain("a local variable")?;
            self.add_variable(variable)
        } else {
            let known = self.tree.variables.len();
            let id = self.global(qualifiers, variable)?;
            if id.0 as usize >= known {
                self.add_item(ItemKind::Variable(id));
            }
            id
        };
        self.declare(name, span, Entry::Variable(id))?;
        Ok(id)
    }

    fn initialiser(&mut self, node: &ast::Initializer, written: Written) -> Checked<ExprId> {
        let span = span_of(node);
        let list = match &node.content {
            ast::InitializerData::List(list) => list,
            ast::InitializerData::Simple(expression) => {
                let value = self.expression(expression)?;
                return match (written, self.tree[value].ty) {
                    (Written::Whole(ty), _) => self.convert(value, ty),
                    (Written::ArrayOf(element), ty @ Type::Array(_))
                        if self.tree.types.innermost(ty) == element =>
                    {
                        Ok(value)
                    }
                    (Written::ArrayOf(element), ty) => {
                        let (wanted, found) = (self.name_of(element), self.name_of(ty));
                        refuse(span, format!("expected an array of `{wanted}`, found `{found}`"))
                    }
                };
            }
        };
        let ty = match written {
            Written::Whole(ty) => ty,
            Written::ArrayOf(element) => self.array_type(element, list.len() as i64, span)?,
        };
        let parts: Vec<_> = self.tree.types.parts(ty).collect();
        if parts.len() != list.len() || list.is_empty() {
            return refuse(
                span,
                format!("`{}` is not made of {} values", self.name_of(ty), list.len()),
            );
        }
        self.habit(span, |this| {
            Problem::habit(span, "braces as an initialiser")
                .help(format!("write `{}(...)`", this.name_of(ty)))
        });
        let check = |(node, ty)| limits::with_stack(|| self.initialiser(node, Written::Whole(ty)));
        let values = list.iter().zip(parts).map(check).collect::<Checked<_>>()?;
        self.construct(Written::Whole(ty), values, span)
    }

    pub(super) fn written_type(&mut self, node: &ast::TypeSpecifier) -> Checked<Written> {
        let base = match &node.ty.content {
            Specifier::TypeName(name) => self.named_type(&name.0, span_of(name))?,
            Specifier::Struct(definition) => self.structure(definition)?,
            _ => Type::Void,
        };
        self.with_dimensions(Written::Whole(base), node.array_specifier.as_ref())
    }

    /// A type that has to give an array's length.
    pub(super) fn whole_type(
        &mut self,
        node: &ast::TypeSpecifier,
        array: Option<&ast::ArraySpecifier>,
    ) -> Checked<Type> {
        let base = self.written_type(node)?;
        self.whole(base, array, span_of(node))
    }

    fn whole(
        &mut self,
        base: Written,
        array: Option<&ast::ArraySpecifier>,
        span: Span,
    ) -> Checked<Type> {
        match self.with_dimensions(base, array)? {
            Written::Whole(ty) => Ok(ty),
            Written::ArrayOf(_) => refuse(array.map_or(span, span_of), "this array needs a length"),
        }
    }

    fn named_type(&self, name: &str, span: Span) -> Checked<Type> {
        if let Some(ty) = Type::named(name) {
            return Ok(ty);
        }
        let problem = match self.scopes.get(name) {
            Some(binding) => match binding.entry {
                Entry::Type(ty) => return Ok(ty),
                Entry::Faulty => return Err(Stop::Reported),
                _ => Problem::error(Code::Name, span, format!("`{name}` is not a type here"))
                    .also(binding.span, "declared here"),
            },
            None => {
                let problem = Problem::error(Code::Name, span, format!("unknown type `{name}`"));
                let structs = self.scopes.names(|entry| matches!(entry, Entry::Type(_)));
                match name.strip_prefix("float").or_else(|| name.strip_prefix("half")) {
                    Some(size @ ("2" | "3" | "4")) => {
                        problem.help(format!("GLSL calls it `vec{size}`"))
                    }
                    _ if matches!(name, "double" | "half") => problem.help("use `float`"),
                    _ => problem.suggest(name, structs.chain(COMMON_TYPES)),
                }
            }
        };
        Err(problem.into())
    }

    fn with_dimensions(
        &mut self,
        base: Written,
        array: Option<&ast::ArraySpecifier>,
    ) -> Checked<Written> {
        let Some(array) = array else { return Ok(base) };
        let (element, dimension) = match (base, &array.dimensions[..]) {
            (Written::Whole(Type::Void), _) => {
                return refuse(span_of(array), "an array cannot hold `void`");
            }
            (Written::Whole(element), [dimension]) if !matches!(element, Type::Array(_)) => {
                (element, dimension)
            }
            _ => return refuse(span_of(array), "GLSL ES has no arrays of arrays"),
        };
        let ast::ArraySpecifierDimensionData::ExplicitlySized(length) = &dimension.content else {
            return Ok(Written::ArrayOf(element));
        };
        let id = self.expression(length)?;
        let Some(value) = self.constant_integer(id) else {
            return refuse(span_of(length), "an array's length must be a constant integer");
        };
        let ty = self.array_type(element, value, span_of(length))?;
        self.context.last_length = Some((ty, id));
        Ok(Written::Whole(ty))
    }

    /// The length in the brackets of `ty`, which has just been read. Only one name can take it.
    pub(super) fn written_length(&mut self, ty: Type) -> Option<ExprId> {
        self.context.last_length.take().filter(|&(array, _)| array == ty).map(|(_, length)| length)
    }

    pub(super) fn array_type(&mut self, element: Type, length: i64, span: Span) -> Checked<Type> {
        if length <= 0 {
            return refuse(span, format!("an array cannot have {length} elements"));
        }
        let ty = self.tree.types.array_of(element, length as u32);
        self.within_limits(ty, span)
    }

    fn within_limits(&self, ty: Type, span: Span) -> Checked<Type> {
        if self.tree.types.size(ty) > limits::TYPE_SIZE {
            Err(limits::exceeded(span, "numbers in one array or struct", limits::TYPE_SIZE).into())
        } else if self.tree.types.depth(ty) > limits::NESTING {
            Err(limits::exceeded(span, "structs inside one another", limits::NESTING).into())
        } else {
            Ok(ty)
        }
    }

    fn structure(&mut self, node: &ast::StructSpecifier) -> Checked<Type> {
        let name = node.name.as_ref().map_or_else(|| "Anonymous".into(), |name| name.0.clone());
        let ty = self.struct_type(name, &node.fields, None, span_of(node));
        if let Some(name) = &node.name {
            let entry = ty.as_ref().map_or(Entry::Faulty, |&ty| Entry::Type(ty));
            self.declare(&name.0, span_of(name), entry)?;
        }
        ty
    }

    /// The fields of a struct, or with `class` those of a block, which may repeat its qualifier.
    pub(super) fn struct_type(
        &mut self,
        name: SmolStr,
        nodes: &[ast::StructFieldSpecifier],
        class: Option<Class>,
        span: Span,
    ) -> Checked<Type> {
        let (mut members, mut seen) = (Vec::new(), FxHashSet::default());
        for node in nodes {
            let qualifiers = Qualifiers::of(node.qualifier.as_ref())?;
            let is_plain = qualifiers.class.is_none() && !qualifiers.has_layout;
            let repeats_block =
                class.is_some() && qualifiers.class.is_none_or(|own| Some(own) == class);
            if qualifiers.is_const || qualifiers.is_interpolated || !(is_plain || repeats_block) {
                return refuse(qualifiers.span, "a field cannot have this qualifier");
            } else if matches!(node.ty.ty.content, Specifier::Struct(_)) {
                return refuse(span_of(&node.ty), "a struct cannot be defined inside another");
            }
            let base = self.written_type(&node.ty)?;
            for field in &node.identifiers {
                let (name, span) = (&field.ident.0, span_of(&field.ident));
                self.check_name(name, span)?;
                match self.whole(base, field.array_spec.as_ref(), span)? {
                    Type::Void => return refuse(span, "a field cannot be `void`"),
                    _ if !seen.insert(name) => {
                        return refuse(span, format!("two fields are named `{name}`"));
                    }
                    ty => {
                        // A local struct is printed outside its function, and so out of scope.
                        let length =
                            self.written_length(ty).filter(|_| self.context.item.is_some());
                        members.push(Field { name: name.clone(), ty, offset: 0, span, length });
                    }
                }
            }
        }
        if members.is_empty() {
            return refuse(span, "a struct needs at least one field");
        }
        let id = self.tree.types.add_struct(name, members);
        self.add_item(ItemKind::Struct(id));
        self.within_limits(Type::Struct(id), span)
    }
}
