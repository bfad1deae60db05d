//! The bytes of a pass's uniform block.

use super::Uniform;
use crate::lower::{Component, FrameInputs, UniformSlot};
use crate::program::CompiledPass;

impl CompiledPass {
    /// The pass's uniform block for one draw. A slot that is not among `uniforms` is zero.
    pub fn pack_block(&self, inputs: &FrameInputs, uniforms: &[Uniform]) -> Vec<u8> {
        let mut block = bytemuck::bytes_of(inputs).to_vec();
        block.resize(block.len().max(self.block_size as usize), 0);
        for slot in self.uniforms.iter().filter(|slot| slot.offset.is_some()) {
            if let Some(uniform) = uniforms.iter().find(|u| u.name == slot.name && u.ty == slot.ty)
            {
                slot.store(&mut block, &uniform.value);
            }
        }
        block
    }
}

impl UniformSlot {
    /// Writes `value` at this uniform's place in its pass's block, if the pass reads it.
    pub fn store(&self, block: &mut [u8], value: &[f64]) {
        let Some(start) = self.offset else { return };
        for (index, &number) in value.iter().take(self.ty.count()).enumerate() {
            let bytes = match self.ty.component {
                Component::Float => (number as f32).to_ne_bytes(),
                Component::Int => (number as i32).to_ne_bytes(),
                Component::Uint => (number as u32).to_ne_bytes(),
                Component::Bool => u32::from(number != 0.0).to_ne_bytes(),
            };
            block[start as usize + self.ty.offset_of(index)..][..4].copy_from_slice(&bytes);
        }
    }
}
