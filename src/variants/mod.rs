//! The modes that an author keeps behind `#define`: found, combined, and told apart.
//!
//! A [`Plan`] reads the [axes](Axis) from a project's source and chooses their combinations. It
//! then compiles them, checks them, or draws them on one sheet.
//!
//! ```
//! use shadeport::Project;
//! use shadeport::variants::{Outcome, Plan, Request};
//!
//! let source = "
//!     #define MODE 0
//!     void mainImage(out vec4 colour, vec2 at) {
//!     #if MODE == 0
//!         colour = vec4(1);
//!     #elif MODE == 1
//!         colour = misspelt;
//!     #endif
//!     }
//! ";
//! let plan = Plan::new(&Project::from_source("modes", source), &Request::default())?;
//! assert_eq!(plan.variants()[1].name, "MODE=1");
//! assert_eq!(plan.check().outcomes[..2], [Outcome::Distinct, Outcome::Broken]);
//! # Ok::<(), shadeport::Error>(())
//! ```

mod axis;
mod compile;
mod cover;
mod discover;
mod findings;
#[cfg(feature = "cpu")]
mod held;
pub(crate) mod name;
mod plan;
mod request;
mod survey;

pub use axis::{Axis, Choice, Setting};
pub use compile::Compiled;
pub(crate) use findings::Findings;
pub use plan::{Coverage, Description, Plan, Variant};
pub use request::Request;
#[cfg(feature = "viewer")]
pub(crate) use request::axes;
pub use survey::{Outcome, Survey};
#[cfg(feature = "cpu")]
pub(crate) use {
    compile::identity,
    discover::{Discovery, discover},
    held::axes_in,
};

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
