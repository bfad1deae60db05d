//! Notices when llvmpipe has cut a shader's loops short.
//!
//! It allows 65,535 rounds to all loops of a pixel together, and after that leaves every loop at
//! the end of its first round, without a word. So each pixel ends with a loop of a few rounds, and
//! raises a flag in a buffer if it took fewer.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use naga::{
    Arena, BinaryOperator as Op, Block, Expression, Function, Handle, Literal, Module, Range, Span,
    Statement, TypeInner,
};
use wgpu::BufferUsages;

use super::{Gpu, GpuError, pipeline};
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::graph::statements;

/// The rounds to take, which the driver must not know beforehand, and the flag. Two would be too
/// few, since the driver moves one round's arithmetic ahead of the loop.
const CONTENTS: [u32; 2] = [4, 0];

/// The flag of one job.
#[derive(Default)]
pub(super) struct Sentinel {
    /// Made for the first pass that has a loop.
    buffer: OnceLock<wgpu::Buffer>,
    is_raised: AtomicBool,
}

impl Sentinel {
    /// Has `module` raise the flag, and gives the buffer for `binding`, unless it has no loop.
    pub fn post(&self, gpu: &Gpu, module: &mut Module, binding: u32) -> Option<wgpu::Buffer> {
        let has_loop = |f: &Function| statements(f).any(|s| matches!(s, Statement::Loop { .. }));
        let mut fragment = module.entry_points.iter_mut();
        let entry = &mut fragment.find(|it| it.stage == naga::ShaderStage::Fragment)?.function;
        if !has_loop(entry) && !module.functions.iter().any(|(_, function)| has_loop(function)) {
            return None;
        }
        let mut ty = |inner| module.types.insert(naga::Type { name: None, inner }, Span::UNDEFINED);
        let word = ty(TypeInner::Scalar(naga::Scalar::U32));
        let shared = naga::GlobalVariable {
            name: None,
            space: naga::AddressSpace::Storage {
                access: naga::StorageAccess::LOAD | naga::StorageAccess::STORE,
            },
            binding: Some(naga::ResourceBinding { group: 0, binding }),
            ty: ty(TypeInner::Array { base: word, size: naga::ArraySize::Dynamic, stride: 4 }),
            init: None,
            memory_decorations: naga::MemoryDecorations::empty(),
        };
        let shared = module.global_variables.append(shared, Span::UNDEFINED);

        let others = module.functions.iter_mut().map(|(_, function)| (function, false));
        for (function, is_entry) in others.chain([(entry, true)]) {
            let Function { body, expressions, local_variables, .. } = function;
            before_each_end(body, is_entry, &mut || {
                let count = naga::LocalVariable { name: None, ty: word, init: None };
                check(expressions, shared, local_variables.append(count, Span::UNDEFINED))
            });
        }
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC;
        let make = || pipeline::buffer(gpu, bytemuck::cast_slice(&CONTENTS), usage);
        Some(self.buffer.get_or_init(make).clone())
    }

    /// Waits for the draws so far, and warns if one of them has raised the flag.
    pub fn inspect(&self, gpu: &Gpu) -> Result<Option<Diagnostic>, GpuError> {
        let Some(buffer) = self.buffer.get().filter(|_| !self.is_raised()) else { return Ok(None) };
        let copy = gpu.download(buffer.size(), |encoder, copy| {
            encoder.copy_buffer_to_buffer(buffer, 0, copy, 0, buffer.size());
        })?;
        let bytes = copy.get_mapped_range(..).map_err(|e| GpuError::Refused(e.to_string()))?;
        if *bytes == *bytemuck::cast_slice::<_, u8>(&CONTENTS) {
            return Ok(None);
        }
        self.is_raised.store(true, Ordering::Relaxed);
        let message = "the picture is wrong: this software driver left the shader's loops early";
        let warning = Diagnostic::warning(Code::Device, message)
            .with_note("it allows 65,535 rounds to all loops of a pixel together")
            .with_help("the built-in engine runs them to their end, or names one that has none");
        Ok(Some(warning))
    }

    pub fn is_raised(&self) -> bool {
        self.is_raised.load(Ordering::Relaxed)
    }
}

/// Puts a block from `make` before every statement that ends the pixel.
fn before_each_end(block: &mut Block, is_entry: bool, make: &mut impl FnMut() -> Block) {
    for (mut statement, span) in std::mem::take(block).span_into_iter() {
        match &mut statement {
            Statement::Kill => block.extend_block(make()),
            Statement::Return { .. } if is_entry => block.extend_block(make()),
            other => {
                let inner = super::calls::blocks_in(other).into_iter();
                inner.for_each(|inner| before_each_end(inner, is_entry, make));
            }
        }
        block.push(statement, span);
    }
}

/// `do count++; while (count < shared[0]); if (count != shared[0]) shared[1] = 1;`
fn check(
    expressions: &mut Arena<Expression>,
    shared: Handle<naga::GlobalVariable>,
    count: Handle<naga::LocalVariable>,
) -> Block {
    let mut add = |expression| expressions.append(expression, Span::UNDEFINED);
    let emit = |first, last| Statement::Emit(Range::new_from_bounds(first, last));
    let branch = |condition, then| Statement::If {
        condition,
        accept: Block::from_vec(vec![then]),
        reject: Block::new(),
    };
    let (base, count) =
        (add(Expression::GlobalVariable(shared)), add(Expression::LocalVariable(count)));
    let [zero, one] = [0, 1].map(|number| add(Expression::Literal(Literal::U32(number))));
    let [wanted, flag] = [0, 1].map(|index| add(Expression::AccessIndex { base, index }));
    let rounds = add(Expression::Load { pointer: wanted });

    let so_far = add(Expression::Load { pointer: count });
    let next = add(Expression::Binary { op: Op::Add, left: so_far, right: one });
    let is_done = add(Expression::Binary { op: Op::GreaterEqual, left: next, right: rounds });
    let body = Block::from_vec(vec![
        emit(so_far, is_done),
        Statement::Store { pointer: count, value: next },
        branch(is_done, Statement::Break),
    ]);

    let taken = add(Expression::Load { pointer: count });
    let is_short = add(Expression::Binary { op: Op::NotEqual, left: taken, right: rounds });
    Block::from_vec(vec![
        emit(wanted, rounds),
        Statement::Store { pointer: count, value: zero },
        Statement::Loop { body, continuing: Block::new(), break_if: None },
        emit(taken, is_short),
        branch(is_short, Statement::Store { pointer: flag, value: one }),
    ])
}
