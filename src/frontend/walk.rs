//! Ways to visit every item, statement or expression.

use super::limits::with_stack;
use super::tree::{Block, Expr, ExprId, ExprKind, ItemKind, Statement, Tree, VariableId};

/// Room for this many spares most functions from growing their list of whole expressions.
const USUAL_ROOTS: usize = 64;

/// Calls `$visit` on a shared or a unique reference to each operand of `$kind`, in order.
macro_rules! operands {
    ($kind:expr, $visit:ident) => {
        match $kind {
            ExprKind::Literal(_) | ExprKind::Variable(_) => {}
            ExprKind::Unary(_, only)
            | ExprKind::Step { target: only, .. }
            | ExprKind::Field(only, _)
            | ExprKind::Swizzle(only, _) => $visit(only),
            ExprKind::Binary(_, first, second)
            | ExprKind::Sequence(first, second)
            | ExprKind::Assign { target: first, value: second, .. }
            | ExprKind::Index(first, second) => {
                $visit(first);
                $visit(second);
            }
            ExprKind::Conditional(arms, last) => {
                for (condition, value) in arms {
                    $visit(condition);
                    $visit(value);
                }
                $visit(last);
            }
            ExprKind::Construct(all) | ExprKind::Call(_, all) | ExprKind::Builtin(_, all) => {
                for operand in all {
                    $visit(operand);
                }
            }
        }
    };
}

pub(crate) fn each_operand(kind: &ExprKind, mut visit: impl FnMut(ExprId)) {
    let mut visit = |id: &ExprId| visit(*id);
    operands!(kind, visit);
}

pub(crate) fn each_operand_mut(kind: &mut ExprKind, mut visit: impl FnMut(&mut ExprId)) {
    operands!(kind, visit);
}

pub(crate) fn operands(kind: &ExprKind) -> Vec<ExprId> {
    let mut all = Vec::new();
    each_operand(kind, |id| all.push(id));
    all
}

/// The blocks directly inside a statement.
pub(crate) fn blocks(statement: &Statement) -> impl Iterator<Item = &Block> {
    let (arms, cases, others): (&[_], &[_], _) = match statement {
        Statement::Block(block) => (&[], &[], [Some(block), None]),
        Statement::If(arms, last) => (arms, &[], [Some(last), None]),
        Statement::Switch(_, cases) => (&[], cases, [None, None]),
        Statement::Loop(repeated) => (&[], &[], [Some(&repeated.start), Some(&repeated.body)]),
        _ => (&[], &[], [None, None]),
    };
    let (arms, cases) = (arms.iter().map(|(_, arm)| arm), cases.iter().map(|case| &case.body));
    arms.chain(cases).chain(others.into_iter().flatten())
}

pub(crate) fn blocks_mut(statement: &mut Statement) -> Vec<&mut Block> {
    match statement {
        Statement::Block(block) => vec![block],
        Statement::If(arms, last) => arms.iter_mut().map(|(_, arm)| arm).chain([last]).collect(),
        Statement::Switch(_, cases) => cases.iter_mut().map(|case| &mut case.body).collect(),
        Statement::Loop(repeated) => vec![&mut repeated.start, &mut repeated.body],
        _ => Vec::new(),
    }
}

/// Whether a statement has blocks inside it. Most have none.
fn is_compound(statement: &Statement) -> bool {
    use Statement::*;
    matches!(statement, Block(_) | If(..) | Switch(..) | Loop(_))
}

/// Visits each statement of `block`, and those inside it.
pub(crate) fn each_statement<'b>(block: &'b [Statement], visit: &mut impl FnMut(&'b Statement)) {
    for statement in block {
        visit(statement);
        if is_compound(statement) {
            with_stack(|| blocks(statement).for_each(|inner| each_statement(inner, visit)));
        }
    }
}

/// The variables that `block` declares, at any depth.
pub(crate) fn declared(block: &[Statement]) -> Vec<VariableId> {
    let mut all = Vec::new();
    each_statement(block, &mut |statement| match statement {
        &Statement::Declare(variable) => all.push(variable),
        Statement::Loop(repeated) => all.extend(repeated.declares),
        _ => {}
    });
    all
}

fn declaration_roots(tree: &Tree, id: VariableId) -> impl Iterator<Item = ExprId> + use<> {
    tree[id].length.into_iter().chain(tree[id].initialiser)
}

/// Every expression in `block`, each after its operands.
pub(crate) fn in_block(tree: &Tree, block: &[Statement]) -> Vec<ExprId> {
    let mut roots = Vec::with_capacity(USUAL_ROOTS);
    add_roots_of_block(tree, block, &mut roots);
    under(tree, roots)
}

fn add_roots_of_block(tree: &Tree, block: &[Statement], roots: &mut Vec<ExprId>) {
    each_statement(block, &mut |statement| match statement {
        &Statement::Declare(variable) => roots.extend(declaration_roots(tree, variable)),
        &Statement::Expression(id) | &Statement::Return(Some(id)) => roots.push(id),
        Statement::If(arms, _) => roots.extend(arms.iter().map(|&(condition, _)| condition)),
        Statement::Switch(selector, cases) => {
            roots.push(*selector);
            roots.extend(cases.iter().flat_map(|case| &case.labels).flatten());
        }
        Statement::Loop(repeated) => {
            roots.extend(repeated.declares.iter().flat_map(|&id| declaration_roots(tree, id)));
            roots.extend(repeated.condition.into_iter().chain(repeated.step));
        }
        _ => {}
    });
}

/// `roots` and all inside them, each after its operands.
pub(crate) fn under(tree: &Tree, mut roots: Vec<ExprId>) -> Vec<ExprId> {
    let mut all = Vec::with_capacity(tree.expressions.len().min(16 * roots.len()));
    while let Some(id) = roots.pop() {
        all.push(id);
        each_operand(&tree[id].kind, |operand| roots.push(operand));
    }
    all.reverse();
    all
}

fn add_roots_of_item(tree: &Tree, item: ItemKind, roots: &mut Vec<ExprId>) {
    match item {
        ItemKind::Struct(id) => {
            roots.extend(tree.types.structure(id).fields.iter().filter_map(|field| field.length))
        }
        ItemKind::Variable(id) | ItemKind::Macro(id) => roots.extend(declaration_roots(tree, id)),
        ItemKind::Prototype(_) => {}
        ItemKind::Function(id) => {
            roots.extend(tree[id].parameters.iter().filter_map(|&each| tree[each].length));
            add_roots_of_block(tree, tree[id].body.as_deref().unwrap_or_default(), roots);
        }
    }
}

/// Every expression of an item, each after its operands.
pub(crate) fn in_item(tree: &Tree, item: ItemKind) -> Vec<ExprId> {
    let mut roots = Vec::with_capacity(USUAL_ROOTS);
    add_roots_of_item(tree, item, &mut roots);
    under(tree, roots)
}

/// Every expression that will be printed, each after its operands.
pub(crate) fn expressions(tree: &Tree) -> Vec<ExprId> {
    let mut roots = Vec::with_capacity(tree.expressions.len() / 4);
    tree.items.iter().for_each(|item| add_roots_of_item(tree, item.kind, &mut roots));
    under(tree, roots)
}

/// [`expressions`], or none if a glance shows that `wants` picks none. Most passes find nothing.
pub(crate) fn expressions_if(tree: &Tree, wants: impl Fn(&Expr) -> bool) -> Vec<ExprId> {
    if tree.expressions.iter().any(wants) { expressions(tree) } else { Vec::new() }
}

/// The variables that `expressions` name.
pub(crate) fn mentioned(tree: &Tree, expressions: Vec<ExprId>) -> impl Iterator<Item = VariableId> {
    expressions.into_iter().filter_map(|id| match tree[id].kind {
        ExprKind::Variable(variable) => Some(variable),
        _ => None,
    })
}

/// The variables that `expressions` assign to, or pass to be assigned to.
pub(crate) fn written(tree: &Tree, expressions: &[ExprId]) -> impl Iterator<Item = VariableId> {
    let places = expressions.iter().flat_map(|&id| match &tree[id].kind {
        &ExprKind::Assign { target, .. } | &ExprKind::Step { target, .. } => vec![target],
        ExprKind::Call(callee, arguments) => {
            let written = (0..arguments.len()).filter(|&at| tree.is_written(*callee, at));
            written.map(|position| arguments[position]).collect()
        }
        _ => Vec::new(),
    });
    places.filter_map(|place| tree.root(place))
}

/// The variables that are declared outside functions, in order.
pub(crate) fn globals(tree: &Tree) -> Vec<VariableId> {
    let variable = |kind| match kind {
        ItemKind::Variable(id) | ItemKind::Macro(id) => Some(id),
        _ => None,
    };
    tree.items.iter().filter_map(|item| variable(item.kind)).collect()
}

/// Visits each item in order. The items that `visit` adds go just before the one it was given.
pub(crate) fn each_item(tree: &mut Tree, mut visit: impl FnMut(&mut Tree, ItemKind)) {
    for item in std::mem::take(&mut tree.items) {
        visit(tree, item.kind);
        tree.items.push(item);
    }
}

/// Hands each statement of each function to `rewrite`, after those inside it. `rewrite` adds what
/// is to take the statement's place to the block that it is given.
pub(crate) fn rewrite_statements(
    tree: &mut Tree,
    mut rewrite: impl FnMut(&mut Tree, Statement, &mut Block),
) {
    each_item(tree, |tree, item| {
        if let ItemKind::Function(id) = item {
            let mut body = tree[id].body.take().unwrap_or_default();
            rewrite_block(tree, &mut body, &mut rewrite);
            tree[id].body = Some(body);
        }
    });
}

pub(crate) fn rewrite_block(
    tree: &mut Tree,
    block: &mut Block,
    rewrite: &mut impl FnMut(&mut Tree, Statement, &mut Block),
) {
    for mut statement in std::mem::replace(block, Block::with_capacity(block.len())) {
        for inner in blocks_mut(&mut statement) {
            with_stack(|| rewrite_block(tree, inner, rewrite));
        }
        rewrite(tree, statement, block);
    }
}

/// The statements of `block` that are not marks.
pub(crate) fn code(block: &[Statement]) -> impl DoubleEndedIterator<Item = &Statement> {
    block.iter().filter(|statement| !matches!(statement, Statement::Mark(_)))
}

/// Whether every path through `block` ends in a jump, as the plainest compiler sees it.
pub(crate) fn leaves(block: &[Statement]) -> bool {
    block.iter().rev().any(|statement| match statement {
        Statement::Break | Statement::Continue | Statement::Return(_) => true,
        Statement::Block(_) | Statement::If(..) => {
            blocks(statement).all(|inner| with_stack(|| leaves(inner)))
        }
        _ => false,
    })
}

/// Whether `block` holds a `continue` of the loop around it.
pub(crate) fn continues(block: &[Statement]) -> bool {
    block.iter().any(|statement| match statement {
        Statement::Continue => true,
        Statement::Loop(_) => false,
        _ => blocks(statement).any(|inner| with_stack(|| continues(inner))),
    })
}

/// A variable, then each smaller part of it, down to `place`.
pub(crate) fn path(tree: &Tree, place: ExprId) -> Vec<ExprId> {
    let base = |&id: &ExprId| match tree[id].kind {
        ExprKind::Index(base, _) | ExprKind::Field(base, _) | ExprKind::Swizzle(base, _) => {
            Some(base)
        }
        _ => None,
    };
    let mut path: Vec<_> = std::iter::successors(Some(place), base).collect();
    path.reverse();
    path
}

/// Whether `start` can stand in the head of a `for`: one expression, or variables of one plain type.
pub(crate) fn fits_head(tree: &Tree, start: &[Statement]) -> bool {
    match *start {
        [] | [Statement::Expression(_)] => true,
        [Statement::Declare(first), ..] => start.iter().all(|statement| {
            matches!(*statement, Statement::Declare(id)
                if tree[id].ty == tree[first].ty && !tree[id].ty.is_aggregate() && !tree[id].is_const)
        }),
        _ => false,
    }
}
