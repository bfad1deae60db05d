//! The part of `reflection.json` that this host reads.

use serde::Deserialize;

#[derive(Deserialize)]
pub struct Reflection {
    pub version: u32,
    pub origin: String,
    pub passes: Vec<Pass>,
}

#[derive(Deserialize)]
pub struct Pass {
    pub name: String,
    pub output: Output,
    pub mesh: Option<String>,
    pub stages: ForWgsl<Stages>,
    pub uniforms: Block,
    pub textures: Vec<Texture>,
    pub channels: Vec<Channel>,
}

#[derive(Deserialize)]
pub struct ForWgsl<T> {
    pub wgsl: T,
}

#[derive(Deserialize)]
pub struct Output {
    pub format: String,
    pub size: Option<[u32; 2]>,
    pub mipmaps: bool,
}

#[derive(Deserialize)]
pub struct Stages {
    pub vertex: Stage,
    pub fragment: Stage,
}

#[derive(Deserialize)]
pub struct Stage {
    pub file: String,
    pub entry_point: String,
}

#[derive(Deserialize)]
pub struct Block {
    pub size: usize,
    pub slots: ForWgsl<BlockSlot>,
    pub members: Vec<Member>,
}

#[derive(Deserialize)]
pub struct BlockSlot {
    pub binding: u32,
}

#[derive(Deserialize)]
pub struct Member {
    pub name: String,
    pub offset: usize,
    pub component: String,
    pub rows: usize,
    pub value: Option<Vec<f64>>,
}

#[derive(Deserialize)]
pub struct Texture {
    pub name: String,
    pub slots: ForWgsl<TextureSlots>,
}

#[derive(Deserialize)]
pub struct TextureSlots {
    pub texture: u32,
    pub sampler: u32,
}

#[derive(Deserialize)]
pub struct Channel {
    pub name: String,
    pub pass: Option<String>,
    pub filter: String,
    pub wrap: String,
}

impl Pass {
    pub fn channel(&self, sampler: &str) -> Option<&Channel> {
        self.channels.iter().find(|channel| channel.name == sampler)
    }
}

impl Member {
    /// Writes `numbers` at the member's place. Each column and each element takes 16 bytes.
    pub fn store(&self, block: &mut [u8], numbers: &[f64]) {
        for (index, &number) in numbers.iter().enumerate() {
            let bytes = match self.component.as_str() {
                "float" => (number as f32).to_le_bytes(),
                "int" => (number as i32).to_le_bytes(),
                _ => (number as u32).to_le_bytes(),
            };
            let offset = self.offset + index / self.rows * 16 + index % self.rows * 4;
            block[offset..offset + 4].copy_from_slice(&bytes);
        }
    }
}
