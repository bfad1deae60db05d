//! Measures a pass as a driver will see it, with every call inlined.
//!
//! Drivers have limits that they do not report: past them, they crash or draw something else.

use naga::{Block, Function, Module, Span, Statement, TypeInner};

use crate::diagnostic::{Code, Diagnostic};
use crate::frontend::limits::with_deep_stack;
use crate::program::CompiledPass;

/// The most operations that any driver is given.
const MOST_OPERATIONS: u64 = 1 << 21;
/// llvmpipe keeps the arrays of eight pixels on a stack of 8 MB.
const MOST_SOFTWARE_WORDS: u64 = 3 << 16;
/// llvmpipe ignores the conditions of branches that lie deeper than 80.
const MOST_SOFTWARE_DEPTH: u32 = 78;

/// A function, with all that it calls.
#[derive(Clone, Copy, Default)]
pub(super) struct Survey {
    operations: u64,
    /// The numbers in its arrays and structs. Each inlined call has its own.
    words: u64,
    /// Branches inside one another. What follows an early `return` is inside a branch too.
    depth: u32,
    /// The outermost statement that leads to that depth.
    deepest: Span,
}

impl Survey {
    /// The larger of the module's stages, in each respect.
    pub fn of(module: &Module) -> Self {
        let mut known = Vec::new();
        with_deep_stack(|| {
            for (_, function) in module.functions.iter() {
                known.push(Self::of_function(module, function, &known));
            }
            let mut whole = Self::default();
            for entry in &module.entry_points {
                let stage = Self::of_function(module, &entry.function, &known);
                whole.operations = whole.operations.max(stage.operations);
                whole.words = whole.words.max(stage.words);
                whole.reach(stage.depth, stage.deepest);
            }
            let globals = module.global_variables.iter().map(|(_, global)| global);
            let private = globals.filter(|global| global.space == naga::AddressSpace::Private);
            whole.words =
                private.map(|it| words(module, it.ty)).fold(whole.words, u64::saturating_add);
            whole
        })
    }

    /// Refuses a pass that the driver would not survive.
    pub fn check(&self, pass: &CompiledPass, is_llvmpipe: bool) -> Result<(), Diagnostic> {
        let title = pass.id.title();
        let message = if self.operations > MOST_OPERATIONS {
            format!(
                "{title} is too large for a graphics driver once its functions are inlined: \
                 the limit is {MOST_OPERATIONS} operations"
            )
        } else if is_llvmpipe && self.words > MOST_SOFTWARE_WORDS {
            format!(
                "the arrays of {title} are too large for a software driver: \
                 the limit is {MOST_SOFTWARE_WORDS} numbers for each pixel"
            )
        } else {
            return Ok(());
        };
        Err(Diagnostic::error(Code::Limit, message))
    }

    /// The warning for a pass whose branches llvmpipe may get wrong.
    pub fn too_deep(&self, pass: &CompiledPass) -> Option<Diagnostic> {
        if self.depth <= MOST_SOFTWARE_DEPTH {
            return None;
        }
        let message = format!(
            "the picture may be wrong: {} has branches {} deep, and this software driver follows 80",
            pass.id.title(),
            self.depth
        );
        let warning = Diagnostic::warning(Code::Device, message)
            .with_note("what follows an early `return` counts as one branch deeper")
            .with_help("the built-in engine has no such limit");
        Some(match pass.locate(self.deepest) {
            Some(place) => warning.with_label(place, "the deepest is here"),
            None => warning,
        })
    }

    fn of_function(module: &Module, function: &Function, known: &[Self]) -> Self {
        let (mut survey, _) = Self::of_block(&function.body, known);
        let locals = function.local_variables.iter().map(|(_, local)| words(module, local.ty));
        survey.words = locals.fold(survey.words, u64::saturating_add);
        survey
    }

    /// Also says whether the block can return.
    fn of_block(block: &Block, known: &[Self]) -> (Self, bool) {
        let (mut survey, mut returns) = (Self::default(), 0);
        for (statement, &span) in block.span_iter() {
            let mut include = |inner: Self, depth: u32| {
                survey.operations = survey.operations.saturating_add(inner.operations);
                survey.words = survey.words.saturating_add(inner.words);
                let place = if inner.deepest.is_defined() { inner.deepest } else { span };
                survey.reach(depth + inner.depth, place);
            };
            // Each group is one branch to the driver. It makes a row of them of a `switch`.
            let (groups, step): (Vec<Vec<&Block>>, u32) = match statement {
                Statement::Block(inner) => (vec![vec![inner]], 0),
                Statement::If { accept, reject, .. } => (vec![vec![accept, reject]], 1),
                Statement::Loop { body, continuing, .. } => (vec![vec![body, continuing]], 1),
                Statement::Switch { cases, .. } => {
                    (cases.iter().map(|c| vec![&c.body]).collect(), 1)
                }
                _ => (Vec::new(), 0),
            };
            for group in groups {
                let mut can_return = false;
                for (inner, does_return) in group.into_iter().map(|it| Self::of_block(it, known)) {
                    include(inner, returns + step);
                    can_return |= does_return;
                }
                returns += u32::from(can_return);
            }
            let operations = match statement {
                Statement::Emit(range) => range.clone().count() as u64,
                Statement::Call { function, .. } => {
                    include(known[function.index()], returns);
                    1
                }
                Statement::Return { .. } => {
                    returns += 1;
                    1
                }
                _ => 1,
            };
            survey.operations = survey.operations.saturating_add(operations);
        }
        (survey, returns > 0)
    }

    fn reach(&mut self, depth: u32, place: Span) {
        if depth > self.depth {
            (self.depth, self.deepest) = (depth, place);
        }
    }
}

/// Anything smaller than an array or a struct stays in registers.
fn words(module: &Module, ty: naga::Handle<naga::Type>) -> u64 {
    match &module.types[ty].inner {
        inner @ (TypeInner::Array { .. } | TypeInner::Struct { .. }) => {
            // So does a short one, once the driver has split it.
            Some(u64::from(inner.size(module.to_ctx())) / 4).filter(|&n| n > 64).unwrap_or(0)
        }
        _ => 0,
    }
}
