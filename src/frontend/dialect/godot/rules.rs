//! What Godot 4 refuses and GLSL allows. Only a strict compile asks, since a clear meaning is enough
//! to draw a picture.

use rustc_hash::FxHashMap;

use crate::diagnostic::Code;
use crate::frontend::builtins::Lowering;
use crate::frontend::report::{Anchor, Problem, Report};
use crate::frontend::source_map::{Span, Token};
use crate::frontend::tree::{
    BinaryOp, ExprId, ExprKind, FunctionId, ItemKind, Statement, Storage, Tree, UnaryOp,
};
use crate::frontend::types::Type;
use crate::frontend::walk;

/// The functions that Godot calls itself.
const STAGES: [&str; 3] = ["vertex", "fragment", "light"];

/// The built-ins that any function can see.
const EVERYWHERE: [&str; 4] = ["TIME", "PI", "TAU", "E"];

fn refusal(at: impl Into<Anchor>, what: impl std::fmt::Display) -> Problem {
    Problem::error(Code::Portability, at, format!("Godot refuses {what}"))
}

/// Checks the tokens of an item that is no uniform and no varying.
pub(super) fn check_item(item: &[Token], report: &mut Report) {
    let is_other = ["const", "struct", "precision", ";"].iter().any(|word| item[0].is(word));
    let has_value = item.iter().take_while(|token| !token.is("(")).any(|token| token.is("="));
    match item {
        _ if is_other => {}
        [.., close, end] if close.is(")") && end.is(";") && !has_value => {
            report.add(
                refusal(&item[0], "a prototype").help("define the function before its first call"),
            );
        }
        [.., end] if end.is(";") => {
            let help = "make it `const`, a `uniform` or a `varying`, or pass it as a parameter";
            report.add(refusal(&item[0], "a global variable").help(help));
        }
        _ => {}
    }
}

pub(in crate::frontend) fn refuse_as_godot_does(tree: &Tree, report: &mut Report) {
    // For each name that no variable may take, where it was declared.
    let mut globals = FxHashMap::default();
    for item in &tree.items {
        let (name, span) = tree.name_of(item.kind);
        if span.is_supplied() {
            globals.extend(EVERYWHERE.contains(&name.as_str()).then_some((name, span)));
            continue;
        }
        match (item.kind, globals.insert(name, span)) {
            (ItemKind::Prototype(_), _) => _ = globals.remove(name),
            (ItemKind::Function(_), Some(first)) => {
                let problem = refusal(span, format_args!("a second function called `{name}`"));
                report.add(
                    problem.also(first, "the first").note("overloads came only with Godot 4.4"),
                );
            }
            (_, Some(_)) => {
                report.add(refusal(span, format_args!("a second meaning for `{name}`")))
            }
            (_, None) => {}
        }
        for id in
            walk::in_item(tree, item.kind).into_iter().filter(|&id| !tree[id].span.is_supplied())
        {
            lacked(tree, id).into_iter().for_each(|what| report.add(refusal(tree[id].span, what)));
        }
        if let ItemKind::Function(id) = item.kind {
            let is_taken = |name| {
                globals.contains_key(name) && !tree.functions.iter().any(|it| it.name == *name)
            };
            let locals = walk::declared(tree[id].body.as_deref().unwrap_or_default());
            for own in tree[id]
                .parameters
                .iter()
                .chain(&locals)
                .map(|&it| &tree[it])
                .filter(|it| is_taken(&it.name))
            {
                report.add(refusal(own.span, format_args!("a variable that hides `{}`", own.name)));
            }
            check_body(tree, id, report);
        }
    }
}

fn check_body(tree: &Tree, id: FunctionId, report: &mut Report) {
    let (function, body) = (&tree[id], tree[id].body.as_deref().unwrap_or_default());
    let is_stage = STAGES.contains(&function.name.as_str());
    let (mut at, mut heads) = (function.span, Vec::new());
    walk::each_statement(body, &mut |statement| match statement {
        Statement::Mark(gap) => at = Span::token(gap.token()),
        Statement::Return(_) if is_stage => {
            report.add(refusal(at, format_args!("`return` in `{}()`", function.name)))
        }
        Statement::Discard if !is_stage => {
            report.add(refusal(at, "`discard` outside `fragment()` and `light()`"))
        }
        Statement::Loop(repeated) => {
            heads.extend(walk::under(tree, repeated.step.into_iter().collect()))
        }
        _ => {}
    });
    for id in walk::in_block(tree, body) {
        match tree[id].kind {
            ExprKind::Sequence(..) if !heads.contains(&id) => {
                report.add(refusal(tree[id].span, "the `,` operator"))
            }
            ExprKind::Variable(variable) if !is_stage && tree[variable].span.is_supplied() => {
                // A uniform that the author calls `iMouse` is fed as the site's, but is no built-in.
                let name = &tree[variable].name;
                let is_uniform = matches!(tree[variable].storage, Storage::Frame(_));
                if !is_uniform && !EVERYWHERE.contains(&name.as_str()) {
                    let problem =
                        refusal(tree[id].span, format_args!("`{name}` in a function of your own"));
                    report.add(problem.help("pass it as a parameter"));
                }
            }
            _ => {}
        }
    }
}

/// What an expression uses that Godot's language does not have.
fn lacked(tree: &Tree, id: ExprId) -> Option<String> {
    let (ty, name) = (tree[id].ty, |ty| tree.types.name(ty));
    let is_matrix = |id: ExprId| matches!(tree[id].ty, Type::Matrix(..));
    match &tree[id].kind {
        _ if matches!(ty, Type::Matrix(columns, rows) if columns != rows) => {
            Some(format!("a `{}`", name(ty)))
        }
        ExprKind::Binary(BinaryOp::Xor, ..) => Some("`^^`".to_owned()),
        ExprKind::Unary(UnaryOp::Negate, _) if is_matrix(id) => {
            Some("`-` before a matrix".to_owned())
        }
        &ExprKind::Binary(
            operator @ (BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Divide),
            a,
            b,
        ) if is_matrix(a) != is_matrix(b) => {
            Some(format!("`{}` between a matrix and a number", operator.symbol()))
        }
        ExprKind::Builtin(builtin, _) if matches!(builtin.lowering, Lowering::Sample(it) if it.has_offset) => {
            Some(format!("`{}`", builtin.name))
        }
        // The checker gives what it adds the span of the operand, or of the call whose argument it widens.
        ExprKind::Construct(arguments) if tree[arguments[0]].span == tree[id].span => {
            let (from, is_literal) = (tree[arguments[0]].ty, tree[id].value.is_some());
            (from.scalar() != ty.scalar() && !is_literal)
                .then(|| format!("to take `{}` for `{}`", name(from), name(ty)))
        }
        ExprKind::Construct(arguments)
            if !ty.is_aggregate() && !constructs(tree, ty, arguments) =>
        {
            Some(format!(
                "`{}({})`",
                name(ty),
                tree.types.names(arguments.iter().map(|&it| tree[it].ty))
            ))
        }
        _ => None,
    }
}

/// Whether Godot has a constructor of `ty` for `arguments`. It converts only a constant scalar.
fn constructs(tree: &Tree, ty: Type, arguments: &[ExprId]) -> bool {
    let fits = |&id: &ExprId| {
        let own = tree[id].ty;
        matches!(own, Type::Vector(..)) && own.scalar() == ty.scalar()
            || own.is_scalar() && tree[id].value.is_some()
    };
    let count: u8 = arguments.iter().map(|&id| tree[id].ty.components()).sum();
    match (ty, arguments) {
        (_, [only]) if tree[*only].ty.is_scalar() => ty.is_scalar() || fits(only),
        (Type::Matrix(..), &[only]) => matches!(tree[only].ty, Type::Matrix(..)),
        (Type::Matrix(_, rows), _) => arguments.iter().all(|&id| tree[id].ty == Type::vec(rows)),
        (_, &[only]) => matches!(tree[only].ty, Type::Vector(..)) && count == ty.components(),
        _ => arguments.iter().all(fits) && count == ty.components(),
    }
}
