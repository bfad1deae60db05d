//! Refuses what no pass has made fit for Godot.

use crate::diagnostic::Code;
use crate::frontend::report::Problem;
use crate::frontend::source_map::Span;
use crate::frontend::tree::{ExprId, ExprKind, ItemKind, Storage, Tree};
use crate::frontend::types::Type;
use crate::print::Language;
use crate::print::rewrite::walk;

pub(super) fn check(tree: &Tree, language: Language) -> Result<(), Problem> {
    let is_old = language == Language::Godot3;
    let host = if is_old { "Godot 3" } else { "Godot" };
    for item in &tree.items {
        let (_, own) = tree.name_of(item.kind);
        let refuse = |at: Span, what: String| {
            let at = if at.is_supplied() { own } else { at };
            Err(Problem::error(Code::Unsupported, at, format!("{host} has no {what}")))
        };
        for (ty, at) in declared_types(tree, item.kind) {
            lacked_type(tree, ty).map_or(Ok(()), |what| refuse(at, what))?;
        }
        for id in walk::in_item(tree, item.kind) {
            lacked(tree, id, is_old).map_or(Ok(()), |what| refuse(tree[id].span, what))?;
        }
        let (ItemKind::Function(id), true) = (item.kind, is_old) else { continue };
        if let Some(&array) = tree[id].parameters.iter().find(|&&it| tree[it].ty.is_aggregate()) {
            let what = format!("way to share the array `{}` between functions", tree[array].name);
            return refuse(tree[array].span, what);
        } else if tree[id].result.is_aggregate() {
            return refuse(own, "way to return an array".to_owned());
        }
    }
    Ok(())
}

fn declared_types(tree: &Tree, item: ItemKind) -> Vec<(Type, Span)> {
    match item {
        ItemKind::Struct(id) => {
            tree.types.structure(id).fields.iter().map(|it| (it.ty, it.span)).collect()
        }
        ItemKind::Function(id) => {
            tree[id].parameters.iter().map(|&it| (tree[it].ty, tree[it].span)).collect()
        }
        _ => Vec::new(),
    }
}

fn lacked_type(tree: &Tree, ty: Type) -> Option<String> {
    let element = tree.types.innermost(ty);
    matches!(element, Type::Matrix(columns, rows) if columns != rows)
        .then(|| format!("`{}`: its matrices are square", tree.types.name(element)))
}

fn lacked(tree: &Tree, id: ExprId, is_old: bool) -> Option<String> {
    let ty = tree[id].ty;
    lacked_type(tree, ty).or_else(|| match tree[id].kind {
        ExprKind::Builtin(builtin, _) if is_old && builtin.name.contains("pack") => {
            Some(format!("`{}`", builtin.name))
        }
        ExprKind::Builtin(builtin, _) if builtin.name == "refract" && ty == Type::vec(4) => {
            Some("`refract` for a `vec4`".to_owned())
        }
        ExprKind::Step { .. } if matches!(ty, Type::Matrix(..)) => {
            Some("`++` or `--` for a matrix".to_owned())
        }
        ExprKind::Variable(id)
            if is_old && ty.is_aggregate() && matches!(tree[id].storage, Storage::Uniform(_)) =>
        {
            Some("uniform that is an array".to_owned())
        }
        _ => None,
    })
}
