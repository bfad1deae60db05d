//! Calling machine code, and being called by it.

use std::sync::atomic::AtomicBool;

use fearless_simd::Simd;

use super::{COPIES, Line, Native};
use crate::runtime::cpu::machine::{GROUPS, Machine, Mask};
use crate::runtime::cpu::math::Wide;
use crate::runtime::cpu::texture::Sampler;

/// What the code is given. Bit `n` of a set of lanes is lane `n` of the strip.
#[repr(C)]
pub(super) struct Context {
    /// The machine's rows and its arrays, from the strip's first group on.
    pub rows: *mut u8,
    pub memory: *mut u8,
    pub scalars: *mut f32,
    pub constants: *const Line,
    pub frame: *mut Line,
    pub active: u64,
    pub laps: u64,
    pub is_cancelled: *const AtomicBool,
    /// Does the task of that number for those lanes.
    pub perform: unsafe extern "sysv64" fn(&Context, u32, u64),
    machine: *mut (),
    first_group: usize,
}

/// The bytes of the frame for each texture: the low words of its levels' addresses, then the high.
pub(super) const ADDRESS_BYTES: u32 = 2 * size_of::<Line>() as u32;

/// Gives false if the laps ran out or the draw was cancelled.
type Entry = unsafe extern "sysv64" fn(&Context) -> bool;

/// One thread's use of some machine code.
pub struct Runner<'a> {
    native: &'a Native,
    frame: Vec<Line>,
}

impl<'a> Runner<'a> {
    pub fn new(native: &'a Native, samplers: &'a [Sampler]) -> Self {
        let mut frame = vec![Line::default(); native.frame_bytes.div_ceil(size_of::<Line>())];
        for (sampler, [low, high]) in samplers.iter().zip(frame.as_chunks_mut().0) {
            for (level, mip) in sampler.mips.iter().take(low.0.len()).enumerate() {
                let address = mip.samples.bytes().as_ptr().expose_provenance();
                (low.0[level], high.0[level]) = (address as u32, (address >> 32) as u32);
            }
        }
        Self { native, frame }
    }

    /// Runs whole quads. If that gives false, the interpreter has to find out what went wrong.
    ///
    /// # Safety
    ///
    /// The code must have been made for the machine's setup, and for its instruction set.
    #[inline(always)]
    pub unsafe fn run<S: Simd>(&mut self, machine: &mut Machine<S>, quads: Mask) -> bool {
        let (setup, copies) = (machine.setup(), COPIES as usize);
        for first in (0..GROUPS).step_by(copies) {
            let mut active = 0;
            for copy in 0..copies {
                active |= u64::from(quads.0[first + copy]) << (copy * Wide::<S>::LANES);
            }
            if active == 0 {
                continue;
            }
            let (rows, memory, scalars) = machine.registers();
            let context = Context {
                rows: rows.cast::<Wide<S>>().wrapping_add(first).cast(),
                memory: memory.cast::<Wide<S>>().wrapping_add(first).cast(),
                scalars,
                constants: self.native.constants.as_ptr(),
                frame: self.frame.as_mut_ptr(),
                active,
                laps: setup.budget,
                is_cancelled: setup.is_cancelled,
                perform: perform::<S>,
                machine: std::ptr::from_mut(machine).cast(),
                first_group: first,
            };
            // SAFETY: the pages start with such a function. It touches only the registers of its
            // code and its own frame, and it clamps every index into an array or a texture.
            let has_ended = unsafe {
                std::mem::transmute::<*const u8, Entry>(self.native.instructions.as_ptr())(&context)
            };
            if !has_ended {
                // Lanes were left waiting.
                self.frame[2 * setup.samplers.len()..].fill(Line::default());
                return false;
            }
        }
        true
    }
}

unsafe extern "sysv64" fn perform<S: Simd>(context: &Context, task: u32, active: u64) {
    let mut lanes = Mask::NONE;
    for copy in 0..COPIES as usize {
        let bits = active >> (copy * Wide::<S>::LANES);
        lanes.0[context.first_group + copy] = (bits & ((1 << Wide::<S>::LANES) - 1)) as u16;
    }
    // SAFETY: `run` has lent its machine to the code, which waits for this call.
    let machine = unsafe { &mut *context.machine.cast::<Machine<S>>() };
    machine.perform_for(lanes, task);
}
