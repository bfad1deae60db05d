//! Macros and constants that are asked to become uniforms, and what the front end is to do about it.

use std::collections::{BTreeMap, BTreeSet};

use super::Project;

/// The names that the user asks to have as uniforms.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Exposure {
    /// It is an error if one of these cannot be exposed.
    pub names: BTreeSet<String>,
    /// These are exposed if they can be, and nothing is said if not.
    pub wished: BTreeSet<String>,
    /// Whether every knob is exposed that can be.
    pub is_total: bool,
}

/// What the front end changes as it reads the source. Compiling works it out from the [`Exposure`]
/// and from the values that name a constant.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tuning {
    /// Macros and global constants whose value becomes a uniform's default.
    pub values: BTreeSet<String>,
    /// Macros that are defined while a `bool` uniform of their name is true, each with its default.
    pub toggles: BTreeMap<String, bool>,
    /// The GLSL that takes the place of a global constant's value.
    pub constants: BTreeMap<String, String>,
}

impl Tuning {
    pub fn is_empty(&self) -> bool {
        !self.exposes() && self.constants.is_empty()
    }

    pub fn exposes(&self) -> bool {
        !self.values.is_empty() || !self.toggles.is_empty()
    }
}

impl Project {
    /// Turns a macro or a global constant into a custom uniform, whose default is the source's value.
    ///
    /// What depends on it is computed at run time, the branches of an `#if` included. Compiling
    /// fails if it has to be constant, as an array's length does.
    ///
    /// ```
    /// use shadeport::{Program, Project};
    ///
    /// let source = "
    ///     #define GAIN 0.5 // brightness [0, 2]
    ///     void mainImage(out vec4 colour, vec2 at) { colour = vec4(GAIN); }
    /// ";
    /// let program = Program::compile(Project::from_source("flat.glsl", source).expose("GAIN"))?;
    /// assert_eq!(program.parameters()[0].range(), Some(0.0..=2.0));
    /// # Ok::<(), shadeport::Error>(())
    /// ```
    pub fn expose(&mut self, name: &str) -> &mut Self {
        self.exposure.names.insert(name.to_owned());
        self
    }

    /// Exposes each macro and global constant that is written as plain numbers, and each mode.
    /// One that has to be constant is passed over with a warning.
    pub fn expose_all(&mut self) -> &mut Self {
        self.exposure.is_total = true;
        self
    }
}
