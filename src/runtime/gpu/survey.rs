//! Measures a pass as a driver will see it, with every call inlined.
//!
//! Drivers have limits that they do not report: past them, they crash or draw something else.

use naga::{Block, Expression, Function, MathFunction, Module, Span, Statement, TypeInner};

use crate::diagnostic::{Code, Diagnostic};
use crate::frontend::limits::with_deep_stack;
use crate::memory::{self, Claim};
use crate::program::CompiledPass;

/// The most operations that any driver is given.
const MOST_OPERATIONS: u64 = 1 << 21;
/// llvmpipe keeps the arrays of eight pixels on a stack of 8 MB.
const MOST_SOFTWARE_WORDS: u64 = 3 << 16;
/// llvmpipe ignores the conditions of branches that lie deeper than 80.
const MOST_SOFTWARE_DEPTH: u32 = 78;

/// About what llvmpipe takes to compile an operation, and one that it expands. The second was
/// measured on Mesa 22.3, with chains of thousands of `sin`.
const SOFTWARE_BYTES: u64 = 256;
const EXPANDED_SOFTWARE_BYTES: u64 = 80 << 10;

/// A function, with all that it calls.
#[derive(Clone, Copy, Default)]
pub(super) struct Survey {
    operations: u64,
    /// How many of those a software driver expands into long code.
    expanded: u64,
    /// The numbers in its arrays and structs. Each inlined call has its own.
    words: u64,
    /// Branches inside one another. What follows a [`Jump`] is inside a branch too.
    depth: u32,
    /// The statement that has that depth.
    deepest: Span,
}

/// What a jump skips the rest of. The driver puts that rest inside a branch. A loop's `break` is
/// the one jump that it makes directly.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Jump {
    Case,
    Loop,
    Function,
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
                whole.expanded = whole.expanded.max(stage.expanded);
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

    /// Makes sure of the memory that llvmpipe needs to compile the pass. It crashes without.
    pub fn claim(&self, pass: &CompiledPass) -> Result<Claim, Diagnostic> {
        let bytes = self.operations * SOFTWARE_BYTES + self.expanded * EXPANDED_SOFTWARE_BYTES;
        memory::claim(bytes)
            .map_err(|it| it.of(format!("a software driver to compile {}", pass.id.title())))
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
            .with_note("what follows an early `return` or `continue` counts as one branch deeper")
            .with_help("the built-in engine has no such limit");
        Some(match pass.locate(self.deepest) {
            Some(place) => warning.with_label(place, "the deepest is here"),
            None => warning,
        })
    }

    fn of_function(module: &Module, function: &Function, known: &[Self]) -> Self {
        let (mut survey, _) = Self::of_block(function, &function.body, false, known);
        let locals = function.local_variables.iter().map(|(_, local)| words(module, local.ty));
        survey.words = locals.fold(survey.words, u64::saturating_add);
        survey
    }

    /// Also says how far out the block can jump. `in_switch` is whether a `break` ends a case.
    fn of_block(
        function: &Function,
        block: &Block,
        in_switch: bool,
        known: &[Self],
    ) -> (Self, Option<Jump>) {
        let (mut survey, mut furthest, mut guards) = (Self::default(), None, 0);
        for (statement, &span) in block.span_iter() {
            // Each group is one branch to the driver. It makes a row of them of a `switch`.
            let (groups, step, ends): (Vec<Vec<&Block>>, _, _) = match statement {
                Statement::Block(inner) => (vec![vec![inner]], 0, None),
                Statement::If { accept, reject, .. } => (vec![vec![accept, reject]], 1, None),
                Statement::Loop { body, continuing, .. } => {
                    (vec![vec![body, continuing]], 1, Some(Jump::Loop))
                }
                Statement::Switch { cases, .. } => {
                    (cases.iter().map(|case| vec![&case.body]).collect(), 1, Some(Jump::Case))
                }
                _ => (Vec::new(), 0, None),
            };
            let in_switch = ends.map_or(in_switch, |it| it == Jump::Case);
            for group in groups {
                let mut jump = None;
                for block in group {
                    let (inner, own) = Self::of_block(function, block, in_switch, known);
                    survey.include(inner, guards + step, span);
                    jump = jump.max(own.filter(|&it| Some(it) > ends));
                }
                (furthest, guards) = (furthest.max(jump), guards + u32::from(jump.is_some()));
            }

            let mut own = Self { operations: 1, ..Self::default() };
            match statement {
                Statement::Emit(range) => {
                    let expanded =
                        range.clone().filter(|&it| is_expanded(&function.expressions[it]));
                    (own.operations, own.expanded) =
                        (range.clone().count() as u64, expanded.count() as u64);
                }
                Statement::Call { function, .. } => {
                    survey.include(known[function.index()], guards, span)
                }
                Statement::Return { .. } => furthest = Some(Jump::Function),
                Statement::Continue => furthest = furthest.max(Some(Jump::Loop)),
                Statement::Break if in_switch => furthest = furthest.max(Some(Jump::Case)),
                _ => {}
            }
            survey.include(own, 0, span);
        }
        (survey, furthest)
    }

    /// Counts `inner`, which lies `depth` deep in the statement at `span`.
    fn include(&mut self, inner: Self, depth: u32, span: Span) {
        self.operations = self.operations.saturating_add(inner.operations);
        self.expanded = self.expanded.saturating_add(inner.expanded);
        self.words = self.words.saturating_add(inner.words);
        self.reach(
            depth + inner.depth,
            if inner.deepest.is_defined() { inner.deepest } else { span },
        );
    }

    fn reach(&mut self, depth: u32, place: Span) {
        if depth > self.depth {
            (self.depth, self.deepest) = (depth, place);
        }
    }
}

fn is_expanded(expression: &Expression) -> bool {
    use MathFunction::{Cos, Exp, Exp2, Log, Log2, Pow, Sin, Tan};
    matches!(
        expression,
        Expression::ImageSample { .. }
            | Expression::Math { fun: Sin | Cos | Tan | Exp | Exp2 | Log | Log2 | Pow, .. }
    )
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
