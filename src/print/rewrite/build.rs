//! New code, with the types, weights and counts that the checker would have given it.
//!
//! An expression is changed where it stands, so that whatever holds its id needs no change.

use lang_util::SmolStr;

use super::walk;
use crate::frontend::builtins;
use crate::frontend::fold::from_number;
use crate::frontend::limits::with_stack;
use crate::frontend::source_map::Span;
use crate::frontend::tree::{
    BinaryOp, Block, Constant, Direction, Expr, ExprId, ExprKind, Function, FunctionId, Item,
    ItemKind, Loop, Statement, Storage, Tree, UnaryOp, Variable, VariableId, Weight,
};
use crate::frontend::types::{Scalar, Type};

impl Tree {
    pub(crate) fn add(&mut self, kind: ExprKind, ty: Type) -> ExprId {
        let mut weight = match kind {
            ExprKind::Assign { .. } | ExprKind::Step { .. } | ExprKind::Call(..) => {
                Weight::Effectful
            }
            _ => Weight::Light,
        };
        walk::each_operand(&kind, |operand| weight = weight.max(self[operand].weight));
        self.push(Expr { kind, ty, span: Span::NONE, value: None, weight })
    }

    fn push(&mut self, expression: Expr) -> ExprId {
        self.expressions.push(expression);
        ExprId(self.expressions.len() as u32 - 1)
    }

    /// Makes `id` what `with` is. It keeps its place in the text, and its value if it has one.
    pub(crate) fn replace(&mut self, id: ExprId, with: ExprId) {
        let Expr { span, value, .. } = self[id];
        let new = self[with].clone();
        self[id] = Expr { span, value: new.value.or(value), ..new };
    }

    /// Moves an expression to a new id, so that the old one can be given to something around it.
    pub(crate) fn detach(&mut self, id: ExprId) -> ExprId {
        self.push(self[id].clone())
    }

    /// Puts what `outer` makes of an expression in its place.
    pub(crate) fn wrap(&mut self, id: ExprId, outer: impl FnOnce(&mut Self, ExprId) -> ExprId) {
        let inner = self.detach(id);
        let outer = outer(self, inner);
        self[id].value = None;
        self.replace(id, outer);
    }

    /// Puts a constant expression's value in its place.
    pub(crate) fn fold(&mut self, id: ExprId) {
        self[id].kind = ExprKind::Literal(None);
    }

    /// A second expression like `id`, for a second place.
    pub(crate) fn copy(&mut self, id: ExprId) -> ExprId {
        let mut expression = self[id].clone();
        walk::each_operand_mut(&mut expression.kind, |operand| {
            *operand = with_stack(|| self.copy(*operand));
        });
        self.push(expression)
    }

    /// Whether `id` is so plain that it can be written several times.
    pub(crate) fn is_plain(&self, id: ExprId) -> bool {
        match self[id].kind {
            ExprKind::Literal(_) => true,
            ExprKind::Unary(_, operand) => matches!(self[operand].kind, ExprKind::Literal(_)),
            _ => self.is_name(id),
        }
    }

    /// Whether `id` is a constant whose bits are all zero.
    pub(crate) fn is_zero(&self, id: ExprId) -> bool {
        self.value(id).is_some_and(|bits| bits.iter().all(|&each| each == 0))
    }

    pub(crate) fn literal(&mut self, ty: Type, bits: impl IntoIterator<Item = u32>) -> ExprId {
        let id = self.add(ExprKind::Literal(None), ty);
        self[id].value = Some(Constant(self.constants.len() as u32));
        self.constants.extend(bits);
        id
    }

    /// A value with `number` in each component.
    pub(crate) fn number(&mut self, ty: Type, number: impl Into<f64>) -> ExprId {
        let bits = from_number(ty.scalar().unwrap_or(Scalar::Int), number.into());
        self.literal(ty, std::iter::repeat_n(bits, self.types.size(ty) as usize))
    }

    pub(crate) fn zero(&mut self, ty: Type) -> ExprId {
        self.number(ty, 0)
    }

    pub(crate) fn mention(&mut self, variable: VariableId) -> ExprId {
        self[variable].mentions += 1;
        let id = self.add(ExprKind::Variable(variable), self[variable].ty);
        let initialiser = self[variable].initialiser.filter(|_| self[variable].is_const);
        self[id].value = initialiser.and_then(|value| self[value].value);
        id
    }

    /// A comparison, or an operator whose result has the type of its left side.
    pub(crate) fn binary(&mut self, operator: BinaryOp, left: ExprId, right: ExprId) -> ExprId {
        use BinaryOp::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
        let ty = match operator {
            Less | LessEqual | Greater | GreaterEqual | Equal | NotEqual => Type::BOOL,
            _ => self[left].ty,
        };
        self.add(ExprKind::Binary(operator, left, right), ty)
    }

    /// `operands` with `operator` between them.
    pub(crate) fn join(&mut self, operator: BinaryOp, operands: Vec<ExprId>) -> Option<ExprId> {
        operands.into_iter().reduce(|left, right| self.binary(operator, left, right))
    }

    pub(crate) fn not(&mut self, condition: ExprId) -> ExprId {
        match self[condition].kind {
            ExprKind::Unary(UnaryOp::Not, operand) => operand,
            _ => self.add(ExprKind::Unary(UnaryOp::Not, condition), Type::BOOL),
        }
    }

    pub(crate) fn negate(&mut self, id: ExprId) -> ExprId {
        self.add(ExprKind::Unary(UnaryOp::Negate, id), self[id].ty)
    }

    pub(crate) fn construct(&mut self, ty: Type, arguments: Vec<ExprId>) -> ExprId {
        self.add(ExprKind::Construct(arguments), ty)
    }

    /// A call of the first built-in function called `name`.
    pub(crate) fn builtin(&mut self, name: &str, ty: Type, arguments: Vec<ExprId>) -> ExprId {
        self.add(ExprKind::Builtin(&builtins::named(name)[0], arguments), ty)
    }

    pub(crate) fn call(&mut self, function: FunctionId, arguments: Vec<ExprId>) -> ExprId {
        for (position, &argument) in arguments.iter().enumerate() {
            if self.is_written(function, position) {
                self.count_write(argument);
            }
        }
        self.add(ExprKind::Call(function, arguments), self[function].result)
    }

    /// A field, an element, a column or a component.
    pub(crate) fn part(&mut self, base: ExprId, position: u32) -> ExprId {
        match self[base].ty {
            Type::Struct(id) => {
                let ty = self.types.structure(id).fields[position as usize].ty;
                self.add(ExprKind::Field(base, position), ty)
            }
            Type::Vector(_, 1) => base,
            Type::Vector(..) => self.swizzle(base, &[position as u8]),
            _ => {
                let index = self.number(Type::INT, position);
                self.element(base, index)
            }
        }
    }

    /// The same, of a variable.
    pub(crate) fn part_of(&mut self, variable: VariableId, position: u32) -> ExprId {
        let base = self.mention(variable);
        self.part(base, position)
    }

    pub(crate) fn element(&mut self, base: ExprId, index: ExprId) -> ExprId {
        if let Some(root) = self.root(base).filter(|_| self[index].value.is_none()) {
            self[root].needs_address = true;
        }
        let ty = self.types.elements(self[base].ty).map_or(Type::Void, |(element, _)| element);
        self.add(ExprKind::Index(base, index), ty)
    }

    pub(crate) fn swizzle(&mut self, base: ExprId, picks: &[u8]) -> ExprId {
        let ty = Type::Vector(self[base].ty.scalar().unwrap_or(Scalar::Float), picks.len() as u8);
        let (base, first) = match self[base].kind {
            ExprKind::Swizzle(whole, first) => (whole, first),
            _ => (base, [0, 1, 2, 3]),
        };
        let pattern = std::array::from_fn(|at| picks.get(at).map_or(0, |&p| first[usize::from(p)]));
        self.add(ExprKind::Swizzle(base, pattern), ty)
    }

    fn count_write(&mut self, target: ExprId) {
        if let Some(root) = self.root(target) {
            self[root].writes += 1;
        }
    }

    pub(crate) fn assignment(&mut self, target: ExprId, value: ExprId) -> ExprId {
        self.count_write(target);
        self.add(ExprKind::Assign { target, operator: None, value }, self[target].ty)
    }

    /// `target = value;`
    pub(crate) fn assign(&mut self, target: ExprId, value: ExprId) -> Statement {
        Statement::Expression(self.assignment(target, value))
    }

    /// `variable = value;`
    pub(crate) fn set(&mut self, variable: VariableId, value: ExprId) -> Statement {
        let target = self.mention(variable);
        self.assign(target, value)
    }

    /// `flag = true;` or `flag = false;`
    pub(crate) fn set_flag(&mut self, flag: VariableId, is_raised: bool) -> Statement {
        let value = self.number(Type::BOOL, u8::from(is_raised));
        self.set(flag, value)
    }

    /// Declares a `bool` that starts as false.
    pub(crate) fn flag(&mut self, name: &str, block: &mut Block) -> VariableId {
        let no = self.zero(Type::BOOL);
        self.local(name, no, block)
    }

    /// The statement that evaluates `id`, unless that is sure to do nothing.
    pub(crate) fn statement_of(&self, id: ExprId) -> Option<Statement> {
        (self[id].weight == Weight::Effectful).then_some(Statement::Expression(id))
    }

    pub(crate) fn variable(
        &mut self,
        name: impl Into<SmolStr>,
        ty: Type,
        storage: Storage,
    ) -> VariableId {
        self.variables.push(Variable::new(name.into(), ty, storage, Span::NONE));
        VariableId(self.variables.len() as u32 - 1)
    }

    /// Declares a variable at the end of `block`.
    pub(crate) fn local(&mut self, name: &str, value: ExprId, block: &mut Block) -> VariableId {
        let id = self.variable(name, self[value].ty, Storage::Local);
        self[id].initialiser = Some(value);
        block.push(Statement::Declare(id));
        id
    }

    /// Evaluates `id` at the end of `block`, and leaves the name of the result in its place.
    pub(crate) fn spill(&mut self, id: ExprId, name: &str, block: &mut Block) {
        self.wrap(id, |tree, value| {
            let variable = tree.local(name, value, block);
            tree[variable].is_const = tree[value].value.is_some();
            tree.mention(variable)
        });
    }

    /// `for (int i = 0; i < count; i++)`
    pub(crate) fn count_up(
        &mut self,
        count: u32,
        body: impl FnOnce(&mut Self, VariableId) -> Block,
    ) -> Statement {
        let (mut start, zero) = (Block::new(), self.zero(Type::INT));
        let counter = self.local("i", zero, &mut start);
        (self[counter].writes, self[counter].range) = (1, Some(0..=count as i32 - 1));
        let (tested, end) = (self.mention(counter), self.number(Type::INT, count));
        let (condition, target) = (self.binary(BinaryOp::Less, tested, end), self.mention(counter));
        let step = ExprKind::Step { target, operator: BinaryOp::Add, yields_old: true };
        Statement::Loop(Box::new(Loop {
            start,
            declares: None,
            condition: Some(condition),
            tests_last: false,
            step: Some(self.add(step, Type::INT)),
            body: body(self, counter),
            span: Span::NONE,
        }))
    }

    /// `array[index]`, for two variables.
    pub(crate) fn element_of(&mut self, array: VariableId, index: VariableId) -> ExprId {
        let (array, index) = (self.mention(array), self.mention(index));
        self.element(array, index)
    }

    /// Defines a function. Inside [`walk::each_item`], it comes before the current item.
    pub(crate) fn function(
        &mut self,
        name: impl Into<SmolStr>,
        parameters: &[(&str, Type, Direction)],
        result: Type,
        body: impl FnOnce(&mut Self, &[VariableId]) -> Block,
    ) -> FunctionId {
        let declare =
            |&(name, ty, way): &(&str, _, _)| self.variable(name, ty, Storage::Parameter(way));
        let parameters: Vec<_> = parameters.iter().map(declare).collect();
        let body = Some(with_stack(|| body(self, &parameters)));
        let (name, span, calls) = (name.into(), Span::NONE, Vec::new());
        self.functions.push(Function {
            name,
            parameters,
            result,
            body,
            span,
            calls,
            stand_in: None,
        });
        let id = FunctionId(self.functions.len() as u32 - 1);
        self.items.push(Item { kind: ItemKind::Function(id), span });
        id
    }

    /// Makes `statements` the first that `function` runs.
    pub(crate) fn prepend(&mut self, function: FunctionId, statements: Block) {
        self[function].body.get_or_insert_default().splice(..0, statements);
    }
}
