//! Compiles a plan's variants, and finds those that are the same program.

use std::hash::{DefaultHasher, Hash, Hasher};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Plan, Variant};
use crate::diagnostic::{Code, Result};
use crate::lower::Origin;
use crate::program::Program;

/// How much source a listing compiles.
const BRIEF_BYTES: usize = 3_000_000;

/// A variant, and what became of compiling it.
#[derive(Debug)]
pub struct Compiled<'a> {
    /// Which one it is.
    pub variant: &'a Variant,
    /// Its program, or why it has none.
    pub program: Result<Program>,
    /// The first variant that is the same program, with the same values for the uniforms it reads.
    pub same_as: Option<&'a Variant>,
    /// Equal for variants that are the same program.
    #[cfg_attr(not(feature = "cpu"), expect(dead_code, reason = "only snapshots ask"))]
    pub(crate) identity: Option<u64>,
}

impl Plan {
    /// Compiles the variants in order, a few at a time, so that memory does not grow with their
    /// number.
    pub fn compile(&self, origin: Origin) -> impl Iterator<Item = Compiled<'_>> {
        let mut firsts = FxHashMap::default();
        let mut previous: Option<Program> = None;
        let batches = self.variants.chunks(rayon::current_num_threads()).flat_map(move |batch| {
            let compile = |variant| {
                let program =
                    Program::compile_with(&self.project(variant), origin, previous.as_ref());
                (variant, program.as_ref().ok().map(identity), program)
            };
            let results: Vec<_> = batch.par_iter().map(compile).collect();
            let latest = results.iter().rev().find_map(|(.., program)| program.clone().ok());
            previous = latest.or(previous.take());
            results
        });
        batches.map(move |(variant, identity, program)| {
            let first = identity.map(|identity| *firsts.entry(identity).or_insert(variant));
            let same_as = first.filter(|first| *first != variant);
            Compiled { variant, program, same_as, identity }
        })
    }

    /// The first variants, as many as compile in about a second. The work is counted, not timed,
    /// so every machine gives the same answer.
    pub(super) fn compile_briefly(&self) -> impl Iterator<Item = Compiled<'_>> {
        let (mut compiled, mut spent) = (self.compile(Origin::default()), 0);
        std::iter::from_fn(move || {
            let next = (spent < BRIEF_BYTES).then(|| compiled.next())??;
            spent += work(&next.program).max(self.source_bytes);
            Some(next)
        })
    }
}

/// The bytes of plain source that would take as long to compile, since macros can make much of little.
fn work(program: &Result<Program>) -> usize {
    const BYTES_PER_EXPRESSION: usize = 8;
    match program {
        Ok(program) => {
            let functions = program.passes.iter().flat_map(|pass| pass.module.functions.iter());
            functions.map(|(_, function)| function.expressions.len() * BYTES_PER_EXPRESSION).sum()
        }
        Err(error) if error.diagnostics().iter().any(|d| d.code() == Code::Limit) => BRIEF_BYTES,
        Err(_) => 0,
    }
}

/// A hash of all that decides what a program draws.
pub(crate) fn identity(program: &Program) -> u64 {
    let mut hasher = DefaultHasher::new();
    program.passes.iter().for_each(|pass| pass.fingerprint().hash(&mut hasher));
    for uniform in program.uniforms.iter().filter(|uniform| uniform.is_used) {
        uniform.value.iter().for_each(|number| number.to_bits().hash(&mut hasher));
    }
    hasher.finish()
}
