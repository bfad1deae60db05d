//! The types of GLSL ES 3.00.

use lang_util::SmolStr;
use rustc_hash::FxHashMap;

use super::source_map::Span;
use super::tree::ExprId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Scalar {
    Float,
    Int,
    Uint,
    Bool,
}

impl Scalar {
    pub fn is_integer(self) -> bool {
        matches!(self, Self::Int | Self::Uint)
    }

    /// What comes before `vec` and `sampler`.
    fn prefix(self) -> &'static str {
        ["", "i", "u", "b"][self as usize]
    }
}

/// The coordinates that a sampler takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Flat,
    Volume,
    Cube,
    Layered,
    FlatShadow,
    CubeShadow,
    LayeredShadow,
}

impl Shape {
    const NAMES: [(Self, &'static str); 7] = [
        (Self::Flat, "2D"),
        (Self::Volume, "3D"),
        (Self::Cube, "Cube"),
        (Self::Layered, "2DArray"),
        (Self::FlatShadow, "2DShadow"),
        (Self::CubeShadow, "CubeShadow"),
        (Self::LayeredShadow, "2DArrayShadow"),
    ];

    pub fn is_shadow(self) -> bool {
        matches!(self, Self::FlatShadow | Self::CubeShadow | Self::LayeredShadow)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    Void,
    /// A scalar is a vector of one.
    Vector(Scalar, u8),
    /// Columns, then rows.
    Matrix(u8, u8),
    Sampler(Scalar, Shape),
    Struct(StructId),
    Array(ArrayId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct StructId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ArrayId(u32);

impl Type {
    pub const FLOAT: Self = Self::Vector(Scalar::Float, 1);
    pub const INT: Self = Self::Vector(Scalar::Int, 1);
    pub const UINT: Self = Self::Vector(Scalar::Uint, 1);
    pub const BOOL: Self = Self::Vector(Scalar::Bool, 1);

    pub const fn vec(size: u8) -> Self {
        Self::Vector(Scalar::Float, size)
    }

    /// The built-in type that `word` names.
    pub fn named(word: &str) -> Option<Self> {
        let (scalar, rest) = match word.as_bytes() {
            b"float" => return Some(Self::FLOAT),
            b"int" => return Some(Self::INT),
            b"uint" => return Some(Self::UINT),
            b"bool" => return Some(Self::BOOL),
            [b'm', b'a', b't', n @ b'2'..=b'4'] => return Some(Self::Matrix(n - b'0', n - b'0')),
            [b'm', b'a', b't', columns @ b'2'..=b'4', b'x', rows @ b'2'..=b'4'] => {
                return Some(Self::Matrix(columns - b'0', rows - b'0'));
            }
            [b'i', rest @ ..] => (Scalar::Int, rest),
            [b'u', rest @ ..] => (Scalar::Uint, rest),
            [b'b', rest @ ..] => (Scalar::Bool, rest),
            rest => (Scalar::Float, rest),
        };
        if let [b'v', b'e', b'c', size @ b'2'..=b'4'] = rest {
            return Some(Self::Vector(scalar, size - b'0'));
        }
        let suffix = rest.strip_prefix(b"sampler")?;
        let &(shape, _) = Shape::NAMES.iter().find(|(_, name)| name.as_bytes() == suffix)?;
        let exists = scalar == Scalar::Float || scalar.is_integer() && !shape.is_shadow();
        exists.then_some(Self::Sampler(scalar, shape))
    }

    /// The type of the components of a scalar, a vector or a matrix.
    pub fn scalar(self) -> Option<Scalar> {
        match self {
            Self::Vector(scalar, _) => Some(scalar),
            Self::Matrix(..) => Some(Scalar::Float),
            _ => None,
        }
    }

    /// The number of components of a scalar, a vector or a matrix, and otherwise 0.
    pub fn components(self) -> u8 {
        match self {
            Self::Vector(_, size) => size,
            Self::Matrix(columns, rows) => columns * rows,
            _ => 0,
        }
    }

    /// A scalar or vector of the same size, made of `scalar`. Other types stay as they are.
    pub fn of(self, scalar: Scalar) -> Self {
        match self {
            Self::Vector(_, size) => Self::Vector(scalar, size),
            other => other,
        }
    }

    pub fn is_scalar(self) -> bool {
        matches!(self, Self::Vector(_, 1))
    }

    pub fn is_aggregate(self) -> bool {
        matches!(self, Self::Struct(_) | Self::Array(_))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub name: SmolStr,
    pub ty: Type,
    /// How many components come before it.
    pub offset: u32,
    pub span: Span,
    /// For an array, its length as the author wrote it.
    pub length: Option<ExprId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Struct {
    pub name: SmolStr,
    pub fields: Vec<Field>,
    positions: FxHashMap<SmolStr, u32>,
    size: u32,
    depth: usize,
    holds_sampler: bool,
}

impl Struct {
    pub fn position(&self, field: &str) -> Option<u32> {
        self.positions.get(field).copied()
    }
}

/// The structs and arrays of one program.
#[derive(Clone, Debug, Default)]
pub(crate) struct Types {
    structs: Vec<Struct>,
    arrays: Vec<(Type, u32)>,
    array_ids: FxHashMap<(Type, u32), ArrayId>,
}

impl Types {
    /// Adds a struct, and gives its fields their offsets.
    pub fn add_struct(&mut self, name: SmolStr, mut fields: Vec<Field>) -> StructId {
        let mut size = 0_u32;
        let depth = fields.iter().map(|field| self.depth(field.ty) + 1).max().unwrap_or(1);
        let holds_sampler = fields.iter().any(|field| self.holds_sampler(field.ty));
        let positions = fields.iter().map(|field| field.name.clone()).zip(0..).collect();
        for field in &mut fields {
            field.offset = size;
            size = size.saturating_add(self.size(field.ty));
        }
        self.structs.push(Struct { name, fields, positions, size, depth, holds_sampler });
        StructId(self.structs.len() as u32 - 1)
    }

    pub fn array_of(&mut self, element: Type, length: u32) -> Type {
        Type::Array(*self.array_ids.entry((element, length)).or_insert_with(|| {
            self.arrays.push((element, length));
            ArrayId(self.arrays.len() as u32 - 1)
        }))
    }

    pub fn structure_mut(&mut self, id: StructId) -> &mut Struct {
        &mut self.structs[id.0 as usize]
    }

    pub fn structure(&self, id: StructId) -> &Struct {
        &self.structs[id.0 as usize]
    }

    /// What `[ ]` picks from `ty`, and how many there are to pick from.
    pub fn elements(&self, ty: Type) -> Option<(Type, u32)> {
        match ty {
            Type::Vector(scalar, size @ 2..) => Some((Type::Vector(scalar, 1), size.into())),
            Type::Matrix(columns, rows) => Some((Type::vec(rows), columns.into())),
            Type::Array(id) => Some(self.arrays[id.0 as usize]),
            _ => None,
        }
    }

    /// The types of a struct's fields, or of the elements of whatever else can be indexed.
    pub fn parts(&self, ty: Type) -> impl Iterator<Item = Type> {
        let fields = if let Type::Struct(id) = ty { &self.structure(id).fields[..] } else { &[] };
        let (element, length) = self.elements(ty).unwrap_or((ty, 0));
        fields.iter().map(|field| field.ty).chain(std::iter::repeat_n(element, length as usize))
    }

    /// The number of components in a value, counting one for a sampler.
    pub fn size(&self, ty: Type) -> u32 {
        match ty {
            Type::Struct(id) => self.structure(id).size,
            Type::Array(id) => {
                let (element, length) = self.arrays[id.0 as usize];
                self.size(element).saturating_mul(length)
            }
            other => other.components().max(1).into(),
        }
    }

    /// How many structs are inside one another.
    pub fn depth(&self, ty: Type) -> usize {
        match self.innermost(ty) {
            Type::Struct(id) => self.structure(id).depth,
            _ => 0,
        }
    }

    pub fn holds_sampler(&self, ty: Type) -> bool {
        match self.innermost(ty) {
            Type::Struct(id) => self.structure(id).holds_sampler,
            other => matches!(other, Type::Sampler(..)),
        }
    }

    /// An array's element type, or `ty` itself.
    pub fn innermost(&self, ty: Type) -> Type {
        if let Type::Array(id) = ty { self.arrays[id.0 as usize].0 } else { ty }
    }

    /// The type as GLSL spells it.
    pub fn name(&self, ty: Type) -> String {
        match ty {
            Type::Void => "void".into(),
            Type::Vector(scalar, 1) => ["float", "int", "uint", "bool"][scalar as usize].into(),
            Type::Vector(scalar, size) => format!("{}vec{size}", scalar.prefix()),
            Type::Matrix(columns, rows) if columns == rows => format!("mat{columns}"),
            Type::Matrix(columns, rows) => format!("mat{columns}x{rows}"),
            Type::Sampler(scalar, shape) => {
                format!("{}sampler{}", scalar.prefix(), Shape::NAMES[shape as usize].1)
            }
            Type::Struct(id) => self.structure(id).name.to_string(),
            Type::Array(id) => {
                let (element, length) = self.arrays[id.0 as usize];
                format!("{}[{length}]", self.name(element))
            }
        }
    }

    /// A list of types, as in a call.
    pub fn names(&self, types: impl IntoIterator<Item = Type>) -> String {
        types.into_iter().map(|ty| self.name(ty)).collect::<Vec<_>>().join(", ")
    }
}
