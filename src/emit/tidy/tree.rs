//! The syntax that WGSL and MSL share.

use super::lexer::Span;
use super::symbols::Symbol;

/// A declaration or directive at the top of a file.
pub(super) struct Item<'t> {
    pub tokens: Span,
    pub name: Option<Symbol>,
    /// Whether the host uses it, as an entry point.
    pub is_root: bool,
    /// `None` for what is printed token by token.
    pub function: Option<Function<'t>>,
}

pub(super) struct Function<'t> {
    pub tokens: Span,
    pub name: Symbol,
    /// What comes before the parameters' `(`, and after their `)`.
    pub head: Span,
    pub tail: Span,
    pub parameters: Vec<Parameter>,
    pub variables: Vec<Symbol>,
    pub body: Block,
    pub nodes: Nodes<'t>,
}

pub(super) struct Parameter {
    pub tokens: Span,
    pub name: Symbol,
    pub is_reference: bool,
}

pub(super) type Block = Vec<Statement>;

pub(super) struct Statement {
    /// Where naga wrote it.
    pub tokens: Span,
    pub kind: StatementKind,
}

pub(super) enum StatementKind {
    Declare(Declaration),
    /// `operator` is the one of a compound assignment.
    Assign {
        target: Id,
        operator: Option<Operator>,
        value: Id,
    },
    Call(Id),
    Return(Option<Id>),
    Break,
    Continue,
    Discard,
    /// Ends the step of a WGSL loop.
    BreakIf(Id),
    If {
        condition: Id,
        accept: Block,
        reject: Block,
    },
    Loop(Box<Loop>),
    Switch {
        selector: Id,
        cases: Block,
    },
    /// A case, or `do { } while(false);`, between tokens that stay as they are.
    Group {
        head: Span,
        body: Option<Block>,
        tail: Span,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Declaration {
    pub name: Symbol,
    /// What comes before the name: the type, or `let` or `var`.
    pub before: Span,
    /// What comes after it: an array's length, or WGSL's type.
    pub after: Span,
    pub value: Option<Id>,
}

/// `for (start; condition; step) body`
#[derive(Default)]
pub(super) struct Loop {
    pub start: Option<Statement>,
    pub condition: Option<Id>,
    pub step: Block,
    pub body: Block,
    /// The flag by which naga skips the step on the first round, outside WGSL.
    pub gate: Option<Symbol>,
    /// Whether the step is too much for the head of a `for`.
    pub has_long_step: bool,
}

impl Statement {
    /// The blocks directly inside it.
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        let pair = match &self.kind {
            StatementKind::If { accept, reject, .. } => [Some(accept), Some(reject)],
            StatementKind::Loop(inner) => [Some(&inner.body), Some(&inner.step)],
            StatementKind::Switch { cases, .. } => [Some(cases), None],
            StatementKind::Group { body, .. } => [body.as_ref(), None],
            _ => [None, None],
        };
        pair.into_iter().flatten()
    }

    pub fn blocks_mut(&mut self) -> impl Iterator<Item = &mut Block> {
        let pair = match &mut self.kind {
            StatementKind::If { accept, reject, .. } => [Some(accept), Some(reject)],
            StatementKind::Loop(inner) => [Some(&mut inner.body), Some(&mut inner.step)],
            StatementKind::Switch { cases, .. } => [Some(cases), None],
            StatementKind::Group { body, .. } => [body.as_mut(), None],
            _ => [None, None],
        };
        pair.into_iter().flatten()
    }

    /// The expression that it evaluates first, and exactly once.
    pub fn operand(&self) -> Option<Id> {
        match self.kind {
            StatementKind::Declare(Declaration { value, .. }) | StatementKind::Return(value) => {
                value
            }
            StatementKind::Assign { value: id, .. }
            | StatementKind::Call(id)
            | StatementKind::BreakIf(id)
            | StatementKind::If { condition: id, .. }
            | StatementKind::Switch { selector: id, .. } => Some(id),
            _ => None,
        }
    }

    /// The target and value of a plain assignment.
    pub fn assignment(&self) -> Option<(Id, Id)> {
        match self.kind {
            StatementKind::Assign { target, operator: None, value } => Some((target, value)),
            _ => None,
        }
    }
}

/// The text of a binary operator.
pub(super) type Operator = &'static str;

/// An expression, in the [`Nodes`] of its function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Id(u32);

/// What an expression is. The comments give its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Node<'t> {
    Name(Symbol),
    Number(&'t str),
    /// A type or function with template arguments, or nothing before a bare list in braces.
    Tokens(Span),
    /// The callee, then the arguments.
    Call,
    /// The type, then the members.
    Braces,
    /// The base.
    Member(&'t str),
    /// The base and the index.
    Index,
    Unary(u8),
    Binary(Operator),
    /// The condition and the two results of `?:`.
    Choice,
}

/// The expressions of a function.
#[derive(Default)]
pub(super) struct Nodes<'t> {
    nodes: Vec<(Node<'t>, Span)>,
    operands: Vec<Id>,
}

impl<'t> Nodes<'t> {
    pub fn with_capacity(count: usize) -> Self {
        Self { nodes: Vec::with_capacity(count), operands: Vec::with_capacity(count) }
    }

    pub fn add(&mut self, node: Node<'t>, operands: &[Id]) -> Id {
        let start = self.operands.len() as u32;
        self.operands.extend_from_slice(operands);
        self.nodes.push((node, Span::new(start, self.operands.len() as u32)));
        Id(self.nodes.len() as u32 - 1)
    }

    /// Every expression, each after its operands.
    pub fn all(&self) -> impl Iterator<Item = Id> + use<> {
        (0..self.nodes.len() as u32).map(Id)
    }

    pub fn node(&self, id: Id) -> Node<'t> {
        self.nodes[id.0 as usize].0
    }

    pub fn operands(&self, id: Id) -> &[Id] {
        let span = self.nodes[id.0 as usize].1;
        &self.operands[span.start as usize..span.end as usize]
    }

    pub fn get(&self, id: Id) -> (Node<'t>, &[Id]) {
        (self.node(id), self.operands(id))
    }

    /// Makes `id` what `with` is now.
    pub fn replace(&mut self, id: Id, with: Id) {
        self.nodes[id.0 as usize] = self.nodes[with.0 as usize];
    }

    /// Makes `id` something without operands.
    pub fn set(&mut self, id: Id, node: Node<'t>) {
        self.nodes[id.0 as usize] = (node, Span::default());
    }

    pub fn name(&self, id: Id) -> Option<Symbol> {
        match self.node(id) {
            Node::Name(symbol) => Some(symbol),
            _ => None,
        }
    }

    /// Whether it is a number, with or without a minus.
    pub fn is_number(&self, id: Id) -> bool {
        match self.get(id) {
            (Node::Unary(b'-'), &[operand]) => matches!(self.node(operand), Node::Number(_)),
            (node, _) => matches!(node, Node::Number(_)),
        }
    }

    /// The variable that `id` is, or is a part of.
    pub fn root(&self, id: Id) -> Option<Symbol> {
        match self.get(id) {
            (Node::Name(symbol), _) => Some(symbol),
            (Node::Member(_) | Node::Index | Node::Unary(b'*' | b'&'), operands) => {
                self.root(operands[0])
            }
            _ => None,
        }
    }

    /// Whether `test` holds for `id` or anything inside it.
    pub fn any(&self, id: Id, test: &impl Fn(Id) -> bool) -> bool {
        test(id) || self.operands(id).iter().any(|&operand| self.any(operand, test))
    }

    pub fn are_alike(&self, a: Id, b: Id) -> bool {
        let ((node, ours), (other, theirs)) = (self.get(a), self.get(b));
        node == other
            && ours.len() == theirs.len()
            && ours.iter().zip(theirs).all(|(&a, &b)| self.are_alike(a, b))
    }

    pub fn negation(&mut self, condition: Id) -> Id {
        match self.get(condition) {
            (Node::Unary(b'!'), &[operand]) => operand,
            _ => self.add(Node::Unary(b'!'), &[condition]),
        }
    }
}
