//! The modes that an author keeps behind `#define`: found, combined, and told apart.
//!
//! [`discover`] reads the axes from the source, a [`Plan`] chooses the combinations, and
//! [`Plan::compile`] says which of them are the same program.

mod axis;
mod compile;
mod cover;
mod discover;
mod findings;
pub(crate) mod name;
mod plan;
mod request;

pub(crate) use axis::{Axis, Choice, Setting};
pub(crate) use compile::{Compiled, identity};
pub(crate) use discover::{Discovery, discover};
pub(crate) use findings::Findings;
pub(crate) use plan::{Coverage, Description, Plan, Variant};
pub use request::Request;
#[cfg(feature = "viewer")]
pub(crate) use request::axes;

use crate::diagnostic::{Code, Control, Diagnostic};

/// Above this many combinations, a pairwise covering set stands for them all.
pub(crate) const PAIRWISE_ABOVE: usize = 64;

/// The most variants that one shader may have.
const MAX_VARIANTS: usize = 4096;

/// The most values that a shader's axes may have together.
const MAX_VALUES: usize = 2048;

/// Why a shader's variants cannot be listed.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
enum PlanError {
    #[error("the axes have {0} values together, and the limit is {MAX_VALUES}")]
    TooManyValues(usize),
    #[error("there are {0} combinations in all, and the limit is {MAX_VARIANTS}")]
    TooManyCombinations(String),
    #[error("covering every pair of values takes more than the limit of {MAX_VARIANTS} variants")]
    TooManyPairs,
    #[error("`exclude` in the project file leaves no variant")]
    AllExcluded,
}

impl From<PlanError> for Diagnostic {
    fn from(error: PlanError) -> Self {
        match error {
            PlanError::AllExcluded => Diagnostic::error(Code::Usage, error),
            _ => Diagnostic::error(Code::Limit, error)
                .with_remedy("pin an axis", Control::Define, "NAME=VALUE")
                .with_remedy("or give it fewer values", Control::Axis, "NAME=a,b"),
        }
    }
}
