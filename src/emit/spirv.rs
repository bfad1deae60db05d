//! SPIR-V for Vulkan 1.1, with both entry points in one module.

use naga::back::spv;

use super::{Job, WriterError};

const HEADER_WORDS: usize = 5;
/// Where the module's header counts its ids.
const BOUND_WORD: usize = 3;
const OP_STRING: u32 = 7;
/// `OpExtension`, `OpExtInstImport`, `OpMemoryModel`, `OpEntryPoint`, `OpExecutionMode` and
/// `OpCapability`: all that may come before a string.
const OPENING_OPS: [u32; 6] = [10, 11, 14, 15, 16, 17];
/// Well below the 65,535 words that an instruction can hold.
const LONGEST_STRING: usize = 1 << 16;

pub(super) fn write(job: &Job) -> Result<Vec<u32>, WriterError> {
    let Job { pass, header, .. } = job;
    let options = spv::Options {
        lang_version: (1, 3),
        // Vulkan's clip space has y downwards. `DEBUG` keeps the author's names.
        flags: spv::WriterFlags::ADJUST_COORDINATE_SPACE
            | spv::WriterFlags::LABEL_VARYINGS
            | spv::WriterFlags::DEBUG,
        force_loop_bounding: false,
        emit_int_div_checks: false,
        ..spv::Options::default()
    };
    let mut words = spv::write_vec(&pass.module, &pass.info, &options, None)?;
    add_notice(&mut words, &header.notices().join("\n"));
    Ok(words)
}

/// SPIR-V has no comments, so the licence becomes the module's first `OpString`.
fn add_notice(words: &mut Vec<u32>, mut notice: &str) {
    let mut place = HEADER_WORDS;
    while let Some(word) = words.get(place).filter(|&word| OPENING_OPS.contains(&(word & 0xffff))) {
        place += (word >> 16) as usize;
    }
    let mut strings = Vec::new();
    while !notice.is_empty() {
        let (part, rest) = notice.split_at(notice.floor_char_boundary(LONGEST_STRING));
        let mut bytes = part.as_bytes().to_vec();
        bytes.resize((bytes.len() + 1).next_multiple_of(4), 0);
        strings.extend([(2 + bytes.len() as u32 / 4) << 16 | OP_STRING, words[BOUND_WORD]]);
        strings.extend(bytes.as_chunks().0.iter().map(|&four| u32::from_le_bytes(four)));
        words[BOUND_WORD] += 1;
        notice = rest;
    }
    words.splice(place..place, strings);
}
