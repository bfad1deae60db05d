//! Keeping variables in vector registers. When they run out, the one read furthest ahead goes.

use iced_x86::Code::*;

use super::Target;
use super::assembler::{Assembler, FRAME, Operand};
use super::forms::Form;
use super::trace::NONE;
use super::unroll::{NEVER, Unit, Variable};

pub(super) const LOAD: Form = Form(VEX_Vmovups_ymm_ymmm256, EVEX_Vmovups_zmm_k1z_zmmm512);
pub(super) const STORE: Form = Form(VEX_Vmovups_ymmm256_ymm, EVEX_Vmovups_zmmm512_k1z_zmm);
pub(super) const SPLAT: Form = Form(VEX_Vbroadcastss_ymm_m32, EVEX_Vbroadcastss_zmm_k1z_xmmm32);

#[derive(Clone, Copy, Default)]
struct State {
    register: Option<u8>,
    /// Memory that holds it.
    home: Option<Operand>,
    /// Its byte of the frame, once it has been spilled.
    slot: Option<u32>,
    next_read: u32,
}

/// Which variable was in which register when a detour began, and its home then.
pub(super) struct Snapshot(Vec<(u8, Variable, Option<Operand>)>);

pub(super) struct Registers {
    target: Target,
    pub code: Assembler,
    states: Vec<State>,
    holders: [Variable; 32],
    /// A bit for each register that is empty, and for each that the present unit needs.
    free: u32,
    pinned: u32,
    free_slots: Vec<u32>,
    pub frame_bytes: u32,
}

impl Registers {
    /// Slots for spills start after `frame_bytes`.
    pub fn new(target: Target, frame_bytes: u32) -> Self {
        Self {
            target,
            code: Assembler::new(target),
            states: Vec::new(),
            holders: [NONE; 32],
            free: u32::MAX >> (32 - target.registers()),
            pinned: 0,
            free_slots: Vec::new(),
            frame_bytes: frame_bytes.next_multiple_of(64),
        }
    }

    /// Starts a stretch. Every variable of the last one is dead.
    pub fn begin(&mut self, variables: usize) {
        debug_assert_eq!(self.free.count_ones(), self.target.registers());
        self.states.clear();
        self.states.resize(variables, State::default());
    }

    /// Says that memory holds the variable too, unless other memory already does.
    pub fn house(&mut self, variable: Variable, home: Operand) {
        self.states[variable as usize].home.get_or_insert(home);
    }

    pub fn disown_home(&mut self, variable: Variable) {
        self.states[variable as usize].home = None;
    }

    /// Protects the unit's operands until [`Self::end`].
    pub fn pin(&mut self, unit: &Unit) {
        self.states[unit.result as usize].next_read = unit.first_read;
        for (operand, next_read) in unit.operands.into_iter().zip(unit.next_reads) {
            if let Some(state) = self.states.get_mut(operand as usize) {
                state.next_read = next_read;
                self.pinned |= state.register.map_or(0, |register| 1 << register);
            }
        }
    }

    /// Frees what the unit read for the last time.
    pub fn end(&mut self, unit: &Unit) {
        for variable in unit.operands.into_iter().chain([unit.result]) {
            if self.states.get(variable as usize).is_some_and(|state| state.next_read == NEVER) {
                self.vacate(variable);
                self.free_slots.extend(self.states[variable as usize].slot.take());
            }
        }
        self.pinned = 0;
    }

    /// The variable's register, after loading it if need be.
    pub fn load(&mut self, variable: Variable) -> u8 {
        self.states[variable as usize].register.unwrap_or_else(|| {
            let register = self.spare();
            self.fill(register, variable);
            self.occupy(register, variable)
        })
    }

    /// The variable in a register or in memory, whichever is cheaper. `splats` says whether the
    /// instruction can spread a word over its lanes.
    pub fn anywhere(&mut self, variable: Variable, splats: bool) -> Result<u8, Operand> {
        let State { register, home, next_read, .. } = self.states[variable as usize];
        let is_usable = |home: &Operand| {
            !matches!(home, Operand::Broadcast(..)) || splats && self.target == Target::Avx512
        };
        let is_worth_loading = next_read != NEVER && self.free & !self.pinned != 0;
        match home.filter(|home| register.is_none() && !is_worth_loading && is_usable(home)) {
            Some(home) => Err(home),
            None => Ok(self.load(variable)),
        }
    }

    /// Where the whole vector lies in memory.
    pub fn in_memory(&mut self, variable: Variable) -> Operand {
        match self.states[variable as usize].home {
            Some(home @ Operand::At(..)) => home,
            _ => {
                let register = self.load(variable);
                self.store(variable, register)
            }
        }
    }

    /// Whether the variable is in a register that may be overwritten.
    pub fn is_spent(&self, variable: Variable) -> bool {
        let state = &self.states[variable as usize];
        state.next_read == NEVER && state.register.is_some()
    }

    /// A register for the unit's result, which may be that of an operand that dies.
    pub fn result(&mut self, unit: &Unit) -> u8 {
        let mut operands = unit.operands.into_iter().take_while(|operand| *operand != NONE);
        match operands.find(|operand| self.is_spent(*operand)) {
            Some(spent) => self.result_from(unit, spent),
            None => self.result_apart(unit),
        }
    }

    /// A register for the unit's result that holds none of its operands.
    pub fn result_apart(&mut self, unit: &Unit) -> u8 {
        let register = self.spare();
        self.occupy(register, unit.result)
    }

    /// A register for the unit's result that starts with the value of `operand`. The other
    /// operands must have been found already.
    pub fn result_from(&mut self, unit: &Unit, operand: Variable) -> u8 {
        let register = match self.states[operand as usize].register {
            Some(register) if self.is_spent(operand) => {
                self.vacate(operand);
                register
            }
            _ => {
                let register = self.spare();
                self.fill(register, operand);
                register
            }
        };
        self.occupy(register, unit.result)
    }

    /// A register that is free until the unit ends.
    pub fn spare(&mut self) -> u8 {
        if self.free & !self.pinned == 0 {
            let unpinned = (0..self.target.registers()).filter(|it| self.pinned >> it & 1 == 0);
            let next_read = |it: &u32| self.states[self.holders[*it as usize] as usize].next_read;
            self.evict(unpinned.max_by_key(next_read).unwrap_or_default() as u8);
        }
        let register = (self.free & !self.pinned).trailing_zeros() as u8;
        self.pinned |= 1 << register;
        register
    }

    /// Empties every register, as a call does.
    pub fn evict_all(&mut self) {
        (0..self.target.registers() as u8).for_each(|register| self.evict(register));
    }

    /// Gives a variable a new value, within a detour.
    pub fn assign(&mut self, variable: Variable, register: u8) {
        self.store(variable, register);
        self.vacate(variable);
    }

    pub fn snapshot(&self) -> Snapshot {
        let held = self.holders.into_iter().zip(0..).filter(|(variable, _)| *variable != NONE);
        Snapshot(held.map(|(it, register)| (register, it, self.states[it as usize].home)).collect())
    }

    /// Ends a detour, with every variable where it is on the path that did not take it.
    pub fn restore(&mut self, Snapshot(mut held): Snapshot) {
        held.retain(|(_, variable, _)| self.states[*variable as usize].next_read != NEVER);
        let holders = self.holders;
        holders.into_iter().filter(|it| *it != NONE).for_each(|variable| self.vacate(variable));
        for (register, variable, home) in held {
            if holders[register as usize] != variable {
                self.fill(register, variable);
            }
            self.occupy(register, variable);
            self.states[variable as usize].home = home;
        }
    }

    fn occupy(&mut self, register: u8, variable: Variable) -> u8 {
        self.holders[register as usize] = variable;
        self.states[variable as usize].register = Some(register);
        self.free &= !(1 << register);
        register
    }

    fn vacate(&mut self, variable: Variable) {
        if let Some(register) = self.states[variable as usize].register.take() {
            self.holders[register as usize] = NONE;
            self.free |= 1 << register;
        }
    }

    fn evict(&mut self, register: u8) {
        let variable = self.holders[register as usize];
        let Some(state) = self.states.get(variable as usize) else { return };
        if state.home.is_none() {
            self.store(variable, register);
        }
        self.vacate(variable);
    }

    /// Copies a register to the variable's slot, which becomes its home.
    fn store(&mut self, variable: Variable, register: u8) -> Operand {
        let state = &mut self.states[variable as usize];
        let slot = state.slot.or_else(|| self.free_slots.pop()).unwrap_or(self.frame_bytes);
        self.frame_bytes = self.frame_bytes.max(slot + self.target.vector_bytes());
        let home = Operand::At(FRAME, slot);
        (state.slot, state.home) = (Some(slot), Some(home));
        self.code.put(STORE.of(self.target), &[home, self.code.whole(register).into()]);
        home
    }

    /// Copies the variable into a register.
    fn fill(&mut self, register: u8, variable: Variable) {
        let state = self.states[variable as usize];
        let (form, from) = match state.register.map(|it| self.code.whole(it).into()).or(state.home)
        {
            Some(Operand::Broadcast(base, bytes)) => (SPLAT, Operand::At(base, bytes)),
            Some(from) => (LOAD, from),
            None => unreachable!("a live variable is in a register or in memory"),
        };
        self.code.put(form.of(self.target), &[self.code.whole(register).into(), from]);
    }
}
