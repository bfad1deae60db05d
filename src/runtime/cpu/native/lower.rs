//! Following the interpreter's instructions with symbols.

use rustc_hash::FxHashMap;

use super::Target;
use super::addresses::SHORT_TABLE;
use super::emit::{Emitted, Emitter};
use super::symbol::Symbol;
use super::trace::{self, Action, Control, Trace};
use super::unroll::unroll;
use crate::runtime::cpu::code::{
    Code, Instruction, Kernel, NO_ROW, PATTERNS, Register, Task, Tree,
};
use crate::runtime::cpu::math::{Lanes, Op};
use crate::runtime::cpu::texture::{MOST_OPERANDS, Read, Sampler};

/// More steps would take long to compile, and gain little: they outgrow the processor's caches.
const MOST_STEPS: usize = 150_000;

/// Past this many, reads of textures are left to the interpreter's one copy of their code.
const MOST_READS: usize = 200;

/// What is known of a register within a stretch.
#[derive(Clone, Copy)]
struct Binding<'t> {
    value: Symbol<'t>,
    is_written: bool,
}

pub(super) struct Lowering<'t> {
    pub trace: &'t Trace,
    pub code: &'t Code,
    samplers: &'t [Sampler<'t>],
    /// The scalars whose bits are known already.
    pub constants: FxHashMap<Register, u32>,
    bindings: FxHashMap<Register, Binding<'t>>,
    accumulator: Option<Symbol<'t>>,
    /// For each label, whether an edge to it has been passed.
    is_reached: Vec<bool>,
    /// For each open loop, its last instruction.
    loop_ends: Vec<u32>,
    reads_inline: bool,
}

pub(super) fn lower(target: Target, code: &Code, samplers: &[Sampler]) -> Option<Emitted> {
    let trace = Trace::new(target);
    let constant = |task: &Task| match *task {
        Task::Constant { bits, to } => Some((to, bits)),
        _ => None,
    };
    let reads = code.tasks.iter().filter(|task| matches!(task, Task::Texture { .. }));
    let mut lowering = Lowering {
        trace: &trace,
        code,
        samplers,
        constants: code.prologue.iter().filter_map(constant).collect(),
        bindings: FxHashMap::default(),
        accumulator: None,
        is_reached: vec![false; code.labels.len()],
        loop_ends: Vec::new(),
        reads_inline: reads.count() <= MOST_READS,
    };
    let mut repeats = vec![0; code.loops.len()];
    for (instruction, at) in code.instructions.iter().zip(0..) {
        if instruction.kernel == Kernel::Repeat {
            repeats[instruction.operands[0] as usize] = at;
        }
    }
    let (mut emitter, mut steps) = (Emitter::new(&trace, code, samplers.len() as u32), 0);
    for instruction in &code.instructions {
        let end = lowering.instruction(instruction, &repeats);
        if steps + trace.len() > MOST_STEPS {
            return None;
        }
        if let Some(end) = end {
            trace.control(end);
            lowering.bindings.clear();
            steps += trace.len();
            emitter.stretch(&unroll(target, trace.take()));
        }
    }
    emitter.finish()
}

impl<'t> Lowering<'t> {
    /// Gives the control that ends the stretch, if this is it.
    fn instruction(&mut self, instruction: &Instruction, repeats: &[u32]) -> Option<Control> {
        let Instruction { kernel, op, lasting, load, operands, store } = *instruction;
        let [first, second, third] = operands;
        if load != NO_ROW {
            self.accumulator = Some(self.get(Register::Row(load)));
        }
        match kernel {
            Kernel::Label => return Some(Control::Label { label: first, next: second }),
            Kernel::Enter => {
                self.loop_ends.push(repeats[first as usize]);
                return Some(Control::Enter(first));
            }
            Kernel::Repeat => {
                self.loop_ends.pop();
                return Some(Control::Repeat(first));
            }
            Kernel::Branch => self.branch(first, self.accumulator?, second == 0),
            Kernel::ScalarBranch => {
                let condition = self.get(Register::Scalar(third));
                self.branch(first, condition, second == 0);
            }
            Kernel::Task => self.task(first, lasting),
            // The kernels with a pattern come first.
            _ => match PATTERNS.get(kernel as usize) {
                Some((_, tree)) => {
                    let result = self.tree(tree, operands);
                    self.accumulator = Some(result);
                    if store != NO_ROW {
                        self.set(Register::Row(store), result, lasting);
                    }
                }
                None => {
                    let result = self.op(op, operands.map(Register::Scalar));
                    self.set(Register::Scalar(store), result, lasting);
                }
            },
        }
        None
    }

    fn tree(&mut self, tree: &Tree, operands: [u32; 3]) -> Symbol<'t> {
        match *tree {
            Tree::Accumulator => self.accumulator.unwrap_or_else(|| self.trace.word(0)),
            Tree::Row(at) => self.get(Register::Row(operands[at])),
            Tree::Scalar(at) => self.get(Register::Scalar(operands[at])),
            Tree::Op(op, trees) => {
                let mut values = [self.trace.word(0); 3];
                for (value, tree) in values.iter_mut().zip(trees) {
                    *value = self.tree(tree, operands);
                }
                // Of two NaNs the first wins, and the interpreter hands over its scalar first.
                if matches!((op, trees), (Op::Add | Op::Mul, [Tree::Accumulator, Tree::Scalar(_)]))
                    && values[1].constant().is_none()
                {
                    values.swap(0, 1);
                }
                apply(op, values)
            }
        }
    }

    fn op(&mut self, op: Op, operands: [Register; 3]) -> Symbol<'t> {
        apply(op, [0, 1, 2].map(|at| self.get(operands[at.min(op.arity() - 1)])))
    }

    pub fn get(&mut self, register: Register) -> Symbol<'t> {
        if let Some(&bits) = self.constants.get(&register) {
            return self.trace.word(bits);
        }
        let read =
            || Binding { value: self.trace.push(Action::Read(register), &[]), is_written: true };
        self.bindings.entry(register).or_insert_with(read).value
    }

    /// The register's memory is written only if bit 0 of `lasting` says that it will be read.
    fn set(&mut self, register: Register, value: Symbol<'t>, lasting: u8) {
        self.bindings.insert(register, Binding { value, is_written: false });
        if lasting & 1 == 1 {
            self.write(register);
        }
    }

    /// Brings the register's memory up to date.
    pub fn write(&mut self, register: Register) {
        if let Some(binding) = self.bindings.get_mut(&register).filter(|it| !it.is_written) {
            self.trace.push(Action::Write(register), &[binding.value]);
            binding.is_written = true;
        }
    }

    fn branch(&mut self, jump: u32, condition: Symbol<'t>, when: bool) {
        let (trace, jump) = (self.trace, &self.code.jumps[jump as usize]);
        let (label, resume) = (jump.label, jump.resume);
        let mut moves = Vec::new();
        for &(to, from) in &jump.moves {
            let value = self.get(from);
            self.bindings.insert(to, Binding { value, is_written: false });
            moves.push((to, value));
        }
        moves.iter().for_each(|(to, _)| _ = self.bindings.remove(to));

        // Where no lane can be waiting yet, the moves may as well set every lane.
        let leaves_loop =
            self.loop_ends.last().is_some_and(|end| *end < self.code.labels[label as usize]);
        if !std::mem::replace(&mut self.is_reached[label as usize], true) && !leaves_loop {
            moves.drain(..).for_each(|(to, value)| _ = trace.push(Action::Write(to), &[value]));
        }
        let is_certain = condition.constant().is_some_and(|bits| (bits != 0) == when);
        if !is_certain {
            trace.push(Action::Test(None), &[condition]);
        }
        trace.control(Control::Split((!is_certain).then_some(when)));
        let is_detour = !is_certain && !moves.is_empty();
        if is_detour {
            trace.control(Control::DetourIfLeaving);
        }
        if !moves.is_empty() {
            trace.control(Control::Spare(label));
            let unmoved = trace.push(Action::Truth(trace::Lanes::Unmoved), &[]);
            for (to, mut value) in moves {
                if let Register::Row(_) = to {
                    value = unmoved.choose(trace.push(Action::Read(to), &[]), value);
                }
                trace.push(Action::Write(to), &[value]);
            }
        }
        trace.control(Control::Leave { label, resume });
        if is_detour {
            trace.control(Control::Rejoin);
        }
    }

    fn task(&mut self, number: u32, lasting: u8) {
        let task = &self.code.tasks[number as usize];
        let (to, value) = match *task {
            Task::Op { op, operands, to } => (to, self.op(op, operands)),
            Task::Pick { ref items, index, to } => (to, self.pick(items, index)),
            Task::Load { array, index, to } => (to, self.load(array, index)),
            Task::Store { array, index, value } => {
                if !self.store(array, index, value) {
                    self.perform(number, &[index, value], [None; 4]);
                }
                return;
            }
            Task::Clear(array) if !self.clear(array) => {
                return self.perform(number, &[], [None; 4]);
            }
            Task::Texture { read, ref operands, to } => {
                let Some(colour) = self.texture(read, operands) else {
                    return self.perform(number, operands, to.map(Some));
                };
                return (0..4).for_each(|part| self.set(to[part], colour[part], lasting >> part));
            }
            Task::Clear(_) | Task::Constant { .. } | Task::Uniform { .. } => return,
        };
        self.set(to, value, lasting);
    }

    fn perform(&mut self, task: u32, operands: &[Register], results: [Option<Register>; 4]) {
        operands.iter().for_each(|operand| self.write(*operand));
        self.trace.control(Control::Perform(task, results));
        results.iter().flatten().for_each(|result| _ = self.bindings.remove(result));
    }

    fn texture(&mut self, read: Read, operands: &[Register]) -> Option<[Symbol<'t>; 4]> {
        let sampler = &self.samplers[read.texture as usize];
        let is_in_reach = sampler.tiled.is_none()
            && sampler.mips.len() <= SHORT_TABLE
            && i32::try_from(sampler.mips[0].samples.bytes().len()).is_ok();
        (self.reads_inline && is_in_reach).then(|| {
            self.trace.texture.set(read.texture);
            let mut values = [self.trace.word(0); MOST_OPERANDS];
            values.iter_mut().zip(operands).for_each(|(value, it)| *value = self.get(*it));
            sampler.read(read.request, &values)
        })
    }
}

#[inline(never)]
fn apply<'t>(op: Op, operands: [Symbol<'t>; 3]) -> Symbol<'t> {
    op.apply(operands)
}
