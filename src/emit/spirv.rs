//! SPIR-V for Vulkan 1.1, with both entry points in one module.

use std::borrow::Cow;

use naga::back::spv;

use super::{EmitOptions, Job, WriterError};
use crate::diagnostic::{Code, Diagnostic};
use crate::frontend::tree::{ExprKind, Tree};
use crate::program::CompiledPass;

const HEADER_WORDS: usize = 5;
/// Where the module's header counts its ids.
const BOUND_WORD: usize = 3;
const OP_STRING: u32 = 7;
/// `OpExtension`, `OpExtInstImport`, `OpMemoryModel`, `OpEntryPoint`, `OpExecutionMode` and
/// `OpCapability`: all that may come before a string.
const OPENING_OPS: [u32; 6] = [10, 11, 14, 15, 16, 17];
/// Well below the 65,535 words that an instruction can hold.
const LONGEST_STRING: usize = 1 << 16;

/// An instruction has at most 65,535 words, and one that lists values spends three on other things.
const LONGEST_TABLE: usize = 65_532;

/// Refuses a table that does not fit in one instruction. naga would write it with a wrong length.
pub(super) fn check_tables(pass: &CompiledPass) -> Result<(), Diagnostic> {
    let module = &pass.module;
    let entry_points = module.entry_points.iter().map(|entry| &entry.function);
    let functions = module.functions.iter().map(|(_, function)| function).chain(entry_points);
    let arenas =
        functions.map(|function| &function.expressions).chain([&module.global_expressions]);
    let too_long = |(_, expression): (_, &naga::Expression)| match expression {
        naga::Expression::Compose { components, .. } => {
            Some(components.len()).filter(|&length| length > LONGEST_TABLE)
        }
        _ => None,
    };
    let Some(length) = arenas.flat_map(naga::Arena::iter).find_map(too_long) else { return Ok(()) };

    let mut trees = [&pass.fragment].into_iter().chain(&pass.vertex).map(|stage| &stage.tree);
    let (what, span) = trees.find_map(|tree| find_table(tree, length)).unzip();
    let message = format!(
        "{} has too many entries for SPIR-V: the limit is {LONGEST_TABLE}",
        what.as_deref().unwrap_or("an array")
    );
    let error = Diagnostic::error(Code::Limit, message)
        .with_help("split it in two, or leave `spirv` out of the targets");
    Err(match span.and_then(|span| pass.locate(span)) {
        Some(location) => error.with_label(location, format!("this has {length}")),
        None => error,
    })
}

/// What to call an array of `length` elements, and where it is.
fn find_table(tree: &Tree, length: usize) -> Option<(String, naga::Span)> {
    let is_table = |ty| tree.types.elements(ty).is_some_and(|(_, own)| own as usize == length);
    let mut variables =
        tree.variables.iter().filter(|it| it.initialiser.is_some() && it.mentions > 0);
    let named = variables.find(|it| is_table(it.ty));
    named.map(|it| (format!("the table `{}`", it.name), it.span.into())).or_else(|| {
        let mut lists =
            tree.expressions.iter().filter(|it| matches!(it.kind, ExprKind::Construct(_)));
        lists.find(|it| is_table(it.ty)).map(|it| ("this array".to_owned(), it.span.into()))
    })
}

pub(super) fn write(job: &Job) -> Result<Vec<u32>, WriterError> {
    let Job { pass, header, options: EmitOptions { prefix, .. }, .. } = job;
    let mut module = Cow::Borrowed(&pass.module);
    if !prefix.is_empty() {
        module.to_mut().entry_points.iter_mut().for_each(|entry| entry.name.insert_str(0, prefix));
    }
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
    let mut words = spv::write_vec(&module, &pass.info, &options, None)?;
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
