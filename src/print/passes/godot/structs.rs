//! Takes structs apart, for Godot 3, which has none.
//!
//! Each field becomes a variable or a parameter of its own, an array of structs an array for each
//! field, and a function that returns a struct fills `out` parameters. By now a struct is only ever
//! a part of a local variable, a constructor, a constant, or a call that initialises a variable.

use rustc_hash::FxHashMap;

use crate::diagnostic::Code;
use crate::frontend::report::Problem;
use crate::frontend::source_map::Gap;
use crate::frontend::tree::{
    Block, Direction, ExprId, ExprKind, FunctionId, ItemKind, Statement, Storage, Tree, VariableId,
    Weight,
};
use crate::frontend::types::{Field, Type};
use crate::print::rewrite::walk;

pub(super) fn run(tree: &mut Tree) -> Result<(), Problem> {
    let mut splitter = Splitter::default();
    for item in tree.items.clone() {
        if let ItemKind::Function(function) = item.kind {
            splitter.function(tree, function)?;
        }
    }
    tree.items.retain(|item| !matches!(item.kind, ItemKind::Struct(_)));
    tree.offered.retain(|item| !matches!(item, ItemKind::Struct(_)));
    Ok(())
}

fn holds_struct(tree: &Tree, ty: Type) -> bool {
    matches!(tree.types.innermost(ty), Type::Struct(_))
}

/// The name and the type of each variable that takes the place of one. `None` if that would be an
/// array of arrays.
fn leaves(tree: &mut Tree, name: &str, ty: Type) -> Option<Vec<(String, Type)>> {
    match (ty, tree.types.elements(ty)) {
        (Type::Struct(id), _) => {
            let fields = tree.types.structure(id).fields.clone();
            // A sampler has been taken out, and has left an unused `int`.
            let plain = |ty| if let Type::Sampler(..) = ty { Type::INT } else { ty };
            let of_field =
                |field: &Field| leaves(tree, &format!("{name}_{}", field.name), plain(field.ty));
            Some(fields.iter().map(of_field).collect::<Option<Vec<_>>>()?.concat())
        }
        (Type::Array(_), Some((element @ Type::Struct(_), length))) => {
            let each = leaves(tree, name, element)?.into_iter();
            each.map(|(name, ty)| {
                (!ty.is_aggregate()).then(|| (name, tree.types.array_of(ty, length)))
            })
            .collect()
        }
        _ => Some(vec![(name.to_owned(), ty)]),
    }
}

#[derive(Default)]
struct Splitter(FxHashMap<VariableId, Vec<VariableId>>);

impl Splitter {
    fn function(&mut self, tree: &mut Tree, id: FunctionId) -> Result<(), Problem> {
        let (mut results, item) = (Vec::new(), ItemKind::Function(id));
        let mut parameters = tree[id].parameters.clone();
        if holds_struct(tree, tree[id].result) {
            let result =
                tree.variable("result", tree[id].result, Storage::Parameter(Direction::Out));
            (tree[result].span, tree[id].result) = (tree[id].span, Type::Void);
            parameters.push(result);
            results.push(result);
        }
        let locals = walk::declared(tree[id].body.as_deref().unwrap_or_default());
        parameters.iter().chain(&locals).try_for_each(|&variable| self.split(tree, variable))?;
        tree[id].parameters = parameters.into_iter().flat_map(|it| self.variables(it)).collect();

        for id in walk::in_item(tree, item) {
            match tree[id].kind.clone() {
                ExprKind::Field(..) if !holds_struct(tree, tree[id].ty) => {
                    let only = self.parts(tree, id)[0];
                    tree.replace(id, only);
                }
                ExprKind::Call(callee, arguments) => {
                    let arguments =
                        arguments.into_iter().flat_map(|it| self.parts(tree, it)).collect();
                    tree[id].kind = ExprKind::Call(callee, arguments);
                }
                _ => {}
            }
        }
        let mut body = tree[id].body.take().unwrap_or_default();
        walk::rewrite_block(tree, &mut body, &mut |tree, statement, done| match (
            statement,
            &results[..],
        ) {
            (Statement::Declare(id), _) if self.0.contains_key(&id) => self.declare(tree, id, done),
            (Statement::Return(Some(value)), &[result]) => {
                let target = tree.mention(result);
                self.assign(tree, target, value, done);
                done.push(Statement::Return(None));
            }
            (Statement::Expression(id), _)
                if let ExprKind::Assign { target, value, .. } = tree[id].kind
                    && holds_struct(tree, tree[id].ty) =>
            {
                self.assign(tree, target, value, done);
            }
            (other, _) => done.push(other),
        });
        if let Some(last) = body.iter().rposition(|it| !matches!(it, Statement::Mark(_)))
            && matches!(body[last], Statement::Return(None))
        {
            body.remove(last);
        }
        tree[id].body = Some(body);
        Ok(())
    }

    fn split(&mut self, tree: &mut Tree, id: VariableId) -> Result<(), Problem> {
        let (name, ty, storage, span) =
            (tree[id].name.clone(), tree[id].ty, tree[id].storage, tree[id].span);
        if holds_struct(tree, ty) {
            let leaves = leaves(tree, &name, ty).ok_or_else(|| {
                let message = "Godot 3 cannot hold an array of structs that hold arrays";
                Problem::error(Code::Unsupported, span, message)
            })?;
            self.0.insert(
                id,
                leaves.into_iter().map(|(name, ty)| tree.variable(name, ty, storage)).collect(),
            );
        }
        Ok(())
    }

    fn variables(&self, id: VariableId) -> Vec<VariableId> {
        self.0.get(&id).cloned().unwrap_or_else(|| vec![id])
    }

    /// An expression for each leaf of `id`.
    fn parts(&self, tree: &mut Tree, id: ExprId) -> Vec<ExprId> {
        let ty = tree[id].ty;
        let count = |tree: &mut Tree, ty| leaves(tree, "", ty).map_or(0, |all| all.len());
        match tree[id].kind.clone() {
            ExprKind::Field(base, position) => {
                let before: Vec<_> =
                    tree.types.parts(tree[base].ty).take(position as usize).collect();
                let first = before.into_iter().map(|ty| count(tree, ty)).sum();
                self.parts(tree, base).into_iter().skip(first).take(count(tree, ty)).collect()
            }
            _ if !holds_struct(tree, ty) => vec![id],
            ExprKind::Variable(variable) => {
                self.variables(variable).into_iter().map(|it| tree.mention(it)).collect()
            }
            ExprKind::Index(base, index) => {
                let arrays = self.parts(tree, base);
                let element = |array| {
                    let index = tree.copy(index);
                    tree.element(array, index)
                };
                arrays.into_iter().map(element).collect()
            }
            ExprKind::Construct(arguments) => self.constructed(tree, ty, arguments),
            _ => {
                let mut bits = &tree.value(id).unwrap_or_default().to_vec()[..];
                let types: Vec<_> = tree.types.parts(ty).collect();
                let literal = |part| {
                    let own = bits.split_off(..tree.types.size(part) as usize).unwrap_or_default();
                    tree.literal(part, own.iter().copied())
                };
                let arguments = types.into_iter().map(literal).collect();
                self.constructed(tree, ty, arguments)
            }
        }
    }

    fn constructed(&self, tree: &mut Tree, ty: Type, arguments: Vec<ExprId>) -> Vec<ExprId> {
        let each: Vec<_> = arguments.into_iter().map(|it| self.parts(tree, it)).collect();
        if let Type::Struct(_) = ty {
            return each.concat();
        }
        let arrays = leaves(tree, "", ty).unwrap_or_default().into_iter().enumerate();
        arrays
            .map(|(leaf, (_, ty))| tree.construct(ty, each.iter().map(|it| it[leaf]).collect()))
            .collect()
    }

    fn declare(&self, tree: &mut Tree, id: VariableId, done: &mut Block) {
        let (leaves, span) = (self.variables(id), tree[id].span);
        if !span.is_supplied() {
            done.push(Statement::Mark(Gap::before(span.start)));
        }
        done.extend(leaves.iter().copied().map(Statement::Declare));
        let Some(value) = tree[id].initialiser else { return };
        if let ExprKind::Call(callee, mut arguments) = tree[value].kind.clone() {
            arguments.extend(leaves.into_iter().map(|leaf| tree.mention(leaf)));
            return done.push(Statement::Expression(tree.call(callee, arguments)));
        }
        for (leaf, part) in leaves.into_iter().zip(self.parts(tree, value)) {
            tree[leaf].initialiser = Some(part);
        }
    }

    fn assign(&self, tree: &mut Tree, target: ExprId, value: ExprId, done: &mut Block) {
        let (targets, values) = (self.parts(tree, target), self.parts(tree, value));
        // In `s = S(s.b, s.a)`, the second value must be read before the first is stored.
        let reads_stored = |tree: &Tree, position: usize| {
            let mut read = walk::mentioned(tree, walk::under(tree, vec![values[position]]));
            read.any(|it| targets[..position].iter().any(|&stored| tree.root(stored) == Some(it)))
        };
        let has_effects = values.iter().any(|&it| tree[it].weight == Weight::Effectful);
        let is_at_risk = (0..values.len()).any(|position| reads_stored(tree, position));
        for (position, &value) in values.iter().enumerate() {
            if reads_stored(tree, position) || is_at_risk && has_effects {
                tree.spill(value, "old", done);
            }
        }
        done.extend(targets.iter().zip(values).map(|(&to, from)| tree.assign(to, from)));
    }
}
