//! Moves large tables of constants out of a shader and into buffers.
//!
//! To index a constant array by a variable, naga copies all of it to a local variable at every
//! access, and an array that is a variable is filled anew for every pixel. A table of a few hundred
//! entries then costs a driver minutes of compiling. So a constant or global array that is indexed
//! by a variable and never written becomes a read-only storage buffer. Small ones stay, since a
//! driver may unroll the loop around them and fold them away. Values are not changed.

use naga::{
    Block, Expression, Function, GlobalVariable, Handle, Literal, Module, Range, Span, Statement,
    Type, TypeInner,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::replace_with_calls;
use crate::program::CompiledPass;

/// Arrays stay if they have neither more elements nor more bytes than this.
const SMALL: (u32, u32) = (32, 512);

/// A buffer that the rewritten module reads.
pub(super) struct Table {
    pub binding: u32,
    pub bytes: Vec<u8>,
}

/// What holds an array.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Home {
    Constant(Handle<naga::Constant>),
    Global(Handle<GlobalVariable>),
}

/// The module of `pass` with up to `room` of its largest tables moved, and those tables.
pub(super) fn extract(pass: &CompiledPass, room: usize) -> (Module, Vec<Table>) {
    let mut module = pass.module.clone();
    let mut found: Vec<_> =
        unwritten(&module).into_iter().filter_map(|home| contents(&module, home)).collect();
    found.sort_by_key(|(home, _, bytes)| (std::cmp::Reverse(bytes.len()), *home));

    let last_binding = pass.textures.iter().map(|slot| slot.sampler_binding()).max().unwrap_or(0);
    let (mut tables, mut buffers) = (Vec::new(), FxHashMap::default());
    for ((home, ty, bytes), binding) in found.into_iter().take(room).zip(last_binding + 1..) {
        let buffer = GlobalVariable {
            name: None,
            space: naga::AddressSpace::Storage { access: naga::StorageAccess::LOAD },
            binding: Some(naga::ResourceBinding { group: 0, binding }),
            ty,
            init: None,
            memory_decorations: naga::MemoryDecorations::empty(),
        };
        match home {
            Home::Global(global) => module.global_variables[global] = buffer,
            Home::Constant(constant) => {
                _ = buffers
                    .insert(constant, module.global_variables.append(buffer, Span::UNDEFINED))
            }
        }
        tables.push(Table { binding, bytes });
    }
    if !buffers.is_empty() {
        redirect(&mut module, pass, &buffers);
    }
    (module, tables)
}

fn functions(module: &Module) -> impl Iterator<Item = &Function> {
    let entries = module.entry_points.iter().map(|entry| &entry.function);
    module.functions.iter().map(|(_, function)| function).chain(entries)
}

fn home(expression: &Expression) -> Option<Home> {
    match *expression {
        Expression::Constant(constant) => Some(Home::Constant(constant)),
        Expression::GlobalVariable(global) => Some(Home::Global(global)),

        _ => None,
    }
}

/// What is indexed by a variable, and is neither stored to nor handed to a function that could.
fn unwritten(module: &Module) -> FxHashSet<Home> {
    let (mut indexed, mut written) = (FxHashSet::default(), FxHashSet::default());
    for function in functions(module) {
        let expressions = &function.expressions;
        indexed.extend(expressions.iter().filter_map(|(_, expression)| match *expression {
            Expression::Access { base, .. } => home(&expressions[base]),
            _ => None,
        }));
        let root = |&(mut pointer): &Handle<Expression>| {
            while let Expression::Access { base, .. } | Expression::AccessIndex { base, .. } =
                expressions[pointer]
            {
                pointer = base;
            }
            home(&expressions[pointer]).filter(|home| !matches!(home, Home::Constant(_)))
        };
        for statement in crate::runtime::graph::statements(function) {
            match statement {
                Statement::Store { pointer, .. } => written.extend(root(pointer)),
                Statement::Call { arguments, .. } => {
                    written.extend(arguments.iter().filter_map(root))
                }
                _ => {}
            }
        }
    }
    &indexed - &written
}

/// The type and the bytes of a large array of numbers with a constant initialiser.
fn contents(module: &Module, home: Home) -> Option<(Home, Handle<Type>, Vec<u8>)> {
    let (ty, init) = match home {
        Home::Constant(handle) => (module.constants[handle].ty, module.constants[handle].init),
        Home::Global(handle) => {
            (module.global_variables[handle].ty, module.global_variables[handle].init?)
        }
    };
    let TypeInner::Array { size: naga::ArraySize::Constant(length), stride, .. } =
        module.types[ty].inner
    else {
        return None;
    };
    let size = length.get().checked_mul(stride)?;
    if length.get() <= SMALL.0 && size <= SMALL.1 || holds_booleans(module, ty) {
        return None;
    }
    let mut bytes = vec![0; size as usize];
    write(module, init, &mut bytes)?;
    Some((home, ty, bytes))
}

fn holds_booleans(module: &Module, ty: Handle<Type>) -> bool {
    match &module.types[ty].inner {
        TypeInner::Array { base, .. } => holds_booleans(module, *base),
        TypeInner::Struct { members, .. } => members.iter().any(|m| holds_booleans(module, m.ty)),
        other => other.scalar_kind() == Some(naga::ScalarKind::Bool),
    }
}

/// Writes a constant at the start of `bytes`, which are zero, and gives the size that it has.
fn write(module: &Module, value: Handle<Expression>, bytes: &mut [u8]) -> Option<usize> {
    let size_of = |ty: Handle<Type>| module.types[ty].inner.size(module.to_ctx()) as usize;
    let word = match module.global_expressions[value] {
        Expression::Literal(Literal::F32(number)) => number.to_bits(),
        Expression::Literal(Literal::I32(number)) => number.cast_unsigned(),
        Expression::Literal(Literal::U32(number)) => number,
        Expression::ZeroValue(ty) => return Some(size_of(ty)),
        Expression::Constant(constant) => {
            return write(module, module.constants[constant].init, bytes);
        }
        Expression::Splat { size, value } => {
            let mut lanes = bytes.chunks_mut(4).take(size as usize);
            return lanes.try_fold(0, |sum, lane| Some(sum + write(module, value, lane)?));
        }
        Expression::Compose { ty, ref components } => {
            let mut end = 0;
            for (index, &component) in components.iter().enumerate() {
                let start = match module.types[ty].inner {
                    TypeInner::Array { stride, .. } => index * stride as usize,
                    TypeInner::Struct { ref members, .. } => members[index].offset as usize,
                    TypeInner::Matrix { columns, .. } => index * size_of(ty) / columns as usize,
                    _ => end,
                };
                end = start + write(module, component, bytes.get_mut(start..)?)?;
            }
            return Some(size_of(ty));
        }
        _ => return None,
    };
    bytes.get_mut(..4)?.copy_from_slice(&word.to_ne_bytes());
    Some(4)
}

/// Makes the module read its moved constants from their `buffers`.
fn redirect(
    module: &mut Module,
    pass: &CompiledPass,
    buffers: &FxHashMap<Handle<naga::Constant>, Handle<GlobalVariable>>,
) {
    let mut readers = FxHashMap::default();
    replace_with_calls(module, &pass.info, |site, helpers| {
        let Expression::Access { base, index } = *site.expression() else { return None };
        let Expression::Constant(constant) = site.function.expressions[base] else { return None };
        let buffer = *buffers.get(&constant)?;
        let (index_type, element) =
            (helpers.type_of(site, index), helpers.type_of(site, site.handle));
        let make = || helpers.add(reader(buffer, index_type, element));
        Some((*readers.entry((buffer, index_type)).or_insert_with(make), vec![index]))
    });
}

/// A function that gives one element of `buffer`.
fn reader(buffer: Handle<GlobalVariable>, index: Handle<Type>, element: Handle<Type>) -> Function {
    let mut function = Function {
        arguments: vec![naga::FunctionArgument { name: None, ty: index, binding: None }],
        result: Some(naga::FunctionResult { ty: element, binding: None }),
        ..Function::default()
    };
    let mut add = |expression| function.expressions.append(expression, Span::UNDEFINED);
    let (base, index) =
        (add(Expression::GlobalVariable(buffer)), add(Expression::FunctionArgument(0)));
    let pointer = add(Expression::Access { base, index });
    let value = add(Expression::Load { pointer });
    function.body = Block::from_vec(vec![
        Statement::Emit(Range::new_from_bounds(pointer, value)),
        Statement::Return { value: Some(value) },
    ]);
    function
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Program, Project};

    #[test]
    fn only_large_unwritten_arrays_move_and_the_largest_first() {
        let ones = |count| format!("float[]({})", vec!["1."; count].join(","));
        let source = format!(
            "const float small[] = {}, fixed_[] = {}; float global[] = {}, changed[] = {};
            void bump(inout float x) {{ x++; }}
            void mainImage(out vec4 c, vec2 p) {{
                int i = int(p.x); const float local[] = {}; bump(changed[i]);
                c = vec4(small[i] + fixed_[i], global[i], changed[i], local[i]);
            }}",
            ones(32),
            ones(40),
            ones(50),
            ones(60),
            ones(70),
        );
        let program = Program::compile(&Project::from_source("test", &source)).unwrap();
        let lengths = |room| {
            let (module, tables) = extract(&program.passes[0], room);
            naga::valid::Validator::new(Default::default(), Default::default())
                .validate(&module)
                .unwrap();
            tables.iter().map(|table| table.bytes.len() / 4).collect::<Vec<_>>()
        };
        assert_eq!(lengths(8), [70, 50, 40]);
        assert_eq!(lengths(1), [70]);
    }
}
