//! The typed program: what the checker makes, and lowering and the printers read.
//!
//! Names are resolved, every conversion is written out, and each constant expression has its value.

use std::ops::{Index, IndexMut};

use lang_util::SmolStr;

use super::builtins::Builtin;
use super::fold::to_number;
use super::inputs::FrameInput;
use super::source_map::{Gap, Span};
use super::types::{StructId, Type, Types};

/// One shader stage, checked.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tree {
    pub types: Types,
    pub expressions: Vec<Expr>,
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    /// The components of all constants, as bits. A `bool` is 0 or 1.
    pub constants: Vec<u32>,
    /// What is declared outside functions, and every struct, each before its first use.
    pub items: Vec<Item>,
    /// The items of a library that are kept though nothing uses them.
    pub offered: Vec<ItemKind>,
}

/// One name at the top level of a stage.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Item {
    pub kind: ItemKind,
    /// The whole declaration, which several items may share.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ItemKind {
    Struct(StructId),
    Variable(VariableId),
    /// A constant in place of a macro that stands for one number.
    Macro(VariableId),
    Prototype(FunctionId),
    Function(FunctionId),
}

impl ItemKind {
    /// What another item would name it by.
    pub fn as_needed(self) -> Self {
        match self {
            Self::Macro(id) => Self::Variable(id),
            Self::Prototype(id) => Self::Function(id),
            other => other,
        }
    }
}

macro_rules! id {
    ($(#[$doc:meta])* $id:ident, $item:ty, $field:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $id(pub u32);

        impl Index<$id> for Tree {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Tree {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.0 as usize]
            }
        }
    };
}

id!(ExprId, Expr, expressions);
id!(
    /// Variables are numbered in the order of their declarations.
    VariableId, Variable, variables
);
id!(FunctionId, Function, functions);

/// Where a constant's components start in [`Tree::constants`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Constant(pub u32);

impl Tree {
    pub fn components(&self, constant: Constant, ty: Type) -> &[u32] {
        &self.constants[constant.0 as usize..][..self.types.size(ty) as usize]
    }

    /// The components of a constant expression.
    pub fn value(&self, id: ExprId) -> Option<&[u32]> {
        Some(self.components(self[id].value?, self[id].ty))
    }

    /// Whether both are constants, and each component of `low` is less than that of `high`.
    pub fn are_rising(&self, low: ExprId, high: ExprId) -> bool {
        let (Some(scalar), Some(low), Some(high)) =
            (self[low].ty.scalar(), self.value(low), self.value(high))
        else {
            return false;
        };
        low.iter().zip(high).all(|(&low, &high)| to_number(scalar, low) < to_number(scalar, high))
    }

    /// Whether a parameter is `out` or `inout`.
    pub fn is_written(&self, function: FunctionId, position: usize) -> bool {
        self[self[function].parameters[position]].storage != Storage::Parameter(Direction::In)
    }

    pub fn parameter_types(&self, function: &Function) -> impl Iterator<Item = Type> {
        function.parameters.iter().map(|&parameter| self[parameter].ty)
    }

    /// The name of an item, and a place in its declaration.
    pub fn name_of(&self, item: ItemKind) -> (&SmolStr, Span) {
        match item {
            ItemKind::Struct(id) => {
                let structure = self.types.structure(id);
                (&structure.name, structure.fields[0].span)
            }
            ItemKind::Variable(id) | ItemKind::Macro(id) => (&self[id].name, self[id].span),
            ItemKind::Function(id) | ItemKind::Prototype(id) => (&self[id].name, self[id].span),
        }
    }

    pub fn variable_ids(&self) -> impl Iterator<Item = VariableId> + Clone + use<> {
        (0..self.variables.len() as u32).map(VariableId)
    }

    /// Whether an expression names a variable, or a part of one that takes no work to find.
    pub fn is_name(&self, id: ExprId) -> bool {
        match self[id].kind {
            ExprKind::Variable(_) => true,
            ExprKind::Field(base, _) | ExprKind::Swizzle(base, _) => self.is_name(base),
            ExprKind::Index(base, index) => self[index].value.is_some() && self.is_name(base),
            _ => false,
        }
    }

    /// The variable that an expression is, or is a part of.
    pub fn root(&self, mut id: ExprId) -> Option<VariableId> {
        loop {
            match self[id].kind {
                ExprKind::Variable(variable) => return Some(variable),
                ExprKind::Field(base, _)
                | ExprKind::Swizzle(base, _)
                | ExprKind::Index(base, _) => id = base,
                _ => return None,
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
    /// Set for a constant expression.
    pub value: Option<Constant>,
    pub weight: Weight,
}

/// Whether an expression may be evaluated where the author's would not be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Weight {
    /// Plain arithmetic: yes.
    Light,
    /// It samples or calls a helper, which is harmless but slow.
    Heavy,
    /// It assigns, or calls a function that might.
    Effectful,
}

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    /// Has the name of the macro that stood for it, if any.
    Literal(Option<SmolStr>),
    Variable(VariableId),
    Unary(UnaryOp, ExprId),
    Binary(BinaryOp, ExprId, ExprId),
    /// `a ? b : c ? d : e` is two arms and a last value.
    Conditional(Vec<(ExprId, ExprId)>, ExprId),
    Sequence(ExprId, ExprId),
    Assign {
        target: ExprId,
        operator: Option<BinaryOp>,
        value: ExprId,
    },
    /// `++` or `--`.
    Step {
        target: ExprId,
        operator: BinaryOp,
        yields_old: bool,
    },
    Index(ExprId, ExprId),
    Field(ExprId, u32),
    /// The type says how many of the components count. The base is never a swizzle itself.
    Swizzle(ExprId, [u8; 4]),
    Construct(Vec<ExprId>),
    Call(FunctionId, Vec<ExprId>),
    Builtin(&'static Builtin, Vec<ExprId>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnaryOp {
    Negate,
    Not,
    Complement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    BitAnd,
    BitOr,
    BitXor,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
    And,
    Or,
    Xor,
}

impl BinaryOp {
    pub fn symbol(self) -> &'static str {
        const SYMBOLS: [&str; 19] = [
            "+", "-", "*", "/", "%", "<<", ">>", "&", "|", "^", "<", "<=", ">", ">=", "==", "!=",
            "&&", "||", "^^",
        ];
        SYMBOLS[self as usize]
    }
}

pub(crate) type Block = Vec<Statement>;

#[derive(Clone, Debug)]
pub(crate) enum Statement {
    /// A place in the author's text, by which a printer finds the comments. It does nothing.
    Mark(Gap),
    Declare(VariableId),
    Expression(ExprId),
    Block(Block),
    /// An `else if` chain is one statement with many arms.
    If(Vec<(ExprId, Block)>, Block),
    /// Each case runs on into the next, unless it jumps.
    Switch(ExprId, Vec<Case>),
    Loop(Box<Loop>),
    Break,
    Continue,
    Discard,
    Return(Option<ExprId>),
}

#[derive(Clone, Debug)]
pub(crate) struct Case {
    /// Each is a constant. `None` is `default`.
    pub labels: Vec<Option<ExprId>>,
    pub body: Block,
}

#[derive(Clone, Debug)]
pub(crate) struct Loop {
    /// The initialiser of a `for`: declarations, or one expression.
    pub start: Block,
    /// Declared by the condition, anew on each round.
    pub declares: Option<VariableId>,
    pub condition: Option<ExprId>,
    /// The condition comes after the body, as in `do`.
    pub tests_last: bool,
    pub step: Option<ExprId>,
    pub body: Block,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub name: SmolStr,
    pub ty: Type,
    pub storage: Storage,
    pub span: Span,
    /// For a uniform, its default.
    pub initialiser: Option<ExprId>,
    /// For an array, its length as the author wrote it.
    pub length: Option<ExprId>,
    pub is_const: bool,
    /// Places that name it.
    pub mentions: u32,
    /// Places that assign to it, not counting its initialiser.
    pub writes: u32,
    /// It must live in memory even if nothing assigns to it.
    pub needs_address: bool,
    /// An `out` parameter, or a global, that is assigned whole before anything else can see it.
    pub is_overwritten: bool,
    /// The values that a loop's counter can have in the body.
    pub range: Option<std::ops::RangeInclusive<i32>>,
}

impl Variable {
    pub fn new(name: SmolStr, ty: Type, storage: Storage, span: Span) -> Self {
        Self {
            name,
            ty,
            storage,
            span,
            initialiser: None,
            length: None,
            is_const: false,
            mentions: 0,
            writes: 0,
            needs_address: false,
            is_overwritten: false,
            range: None,
        }
    }

    /// Whether it is declared inside a function's body.
    pub fn is_local(&self) -> bool {
        self.storage == Storage::Local
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Storage {
    Local,
    Parameter(Direction),
    Global,
    Uniform(Meaning),
    /// A member of the fixed part of the uniform block.
    Frame(FrameInput),
    /// Read-only. With an initialiser it is computed; without, it comes from the stage before.
    Input {
        is_flat: bool,
    },
    Output {
        is_flat: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    In,
    Out,
    InOut,
}

/// What the source or the dialect says that a uniform means.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Meaning {
    #[default]
    Plain,
    Colour,
    Range {
        min: f64,
        max: f64,
        step: Option<f64>,
    },
    /// The dialect declared it, and the runtime gives it its value.
    Supplied,
}

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub name: SmolStr,
    pub parameters: Vec<VariableId>,
    pub result: Type,
    /// `None` while only a prototype has been seen.
    pub body: Option<Block>,
    pub span: Span,
    /// The functions that it calls, and where.
    pub calls: Vec<(FunctionId, Span)>,
    /// Set if it is the library's form of a built-in function.
    pub stand_in: Option<StandIn>,
}

/// What a function of the library is called in place of.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StandIn {
    /// The name that the author called.
    pub builtin: &'static str,
    /// Its text in the library, which may start with a comment.
    pub text: &'static str,
}
