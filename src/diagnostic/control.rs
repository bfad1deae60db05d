//! Help that comes down to changing a setting, which each application has its own name for.

use std::fmt::Display;

use super::{Diagnostic, Error};

/// A setting that a diagnostic's help can point to.
///
/// The library's help says what to do in plain words. [`Diagnostic::naming`] adds what your
/// application calls the setting: a flag, a menu entry or a key of its own files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Control {
    /// A macro's value.
    Define,
    /// A custom uniform's value.
    Uniform,
    /// What a sampler reads.
    Channel,
    /// The folders that `#include` searches.
    IncludeFolder,
    /// The folders that hold the site's stock media.
    MediaFolder,
    /// The dialect that a shader is read in.
    Dialect,
    /// Which code block of an article is the shader.
    Block,
    /// Which shader of a bulk export is meant.
    Shader,
    /// The vertex shader.
    Vertex,
    /// Which pass is meant.
    Pass,
    /// The values that an axis takes.
    Axis,
    /// Whether every combination of the axes is taken.
    AllVariants,
    /// A check of every variant.
    CheckVariants,
    /// The frame's size.
    Size,
    /// The time of the first frame.
    Time,
    /// How many frames are played.
    Frames,
    /// The frame rate.
    Fps,
    /// The date.
    Date,
    /// The mouse.
    Mouse,
    /// Which engine renders.
    Engine,
    /// How long a frame may take.
    Timeout,
    /// How many loop iterations the built-in engine allows.
    LoopBudget,
    /// The Cargo features that the library was built with.
    Feature,
    /// Whether files that exist already are replaced.
    Replace,
    /// The folder of baselines.
    Snapshots,
    /// Whether new pictures become the baselines.
    Update,
    /// Whether dead baselines are deleted.
    Prune,
}

/// Something that the user can do.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Help {
    pub text: String,
    pub control: Option<Pointer>,
}

/// The setting behind some help.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pointer {
    control: Control,
    /// What goes before the setting's name, in place of the help's own text.
    lead: String,
    /// An example of its value, which may be empty.
    example: String,
}

impl Diagnostic {
    /// Adds help that reads well alone, and also with "with" and the name of `control` after it.
    pub(crate) fn with_remedy(
        self,
        help: impl Into<String>,
        control: Control,
        example: impl Display,
    ) -> Self {
        let help = help.into();
        self.with_worded_remedy(&help, &format!("{help} with"), control, example)
    }

    /// Adds `help`, which becomes `lead` and the name of `control` where that has one.
    pub(crate) fn with_worded_remedy(
        mut self,
        help: &str,
        lead: &str,
        control: Control,
        example: impl Display,
    ) -> Self {
        let pointer = Pointer { control, lead: lead.to_owned(), example: example.to_string() };
        self.0.help.push(Help { text: help.to_owned(), control: Some(pointer) });
        self
    }

    /// What the user can do about it.
    pub fn help(&self) -> impl Iterator<Item = &str> {
        self.0.help.iter().map(|help| help.text.as_str())
    }

    /// The same diagnostic, whose help says how each setting is reached in your application.
    ///
    /// `name` gets the setting and an example of its value, which may be empty.
    ///
    /// ```
    /// use shadeport::{Control, Program, Project};
    ///
    /// let error = Program::compile(&Project::from_source("a", "#include \"b\"")).unwrap_err();
    /// let name = |control, _: &str| (control == Control::IncludeFolder).then(|| "Ctrl+I".into());
    /// assert!(error.diagnostics()[0].naming(name).help().any(|help| help.ends_with("with Ctrl+I")));
    /// ```
    pub fn naming(&self, name: impl Fn(Control, &str) -> Option<String>) -> Self {
        let mut named = self.clone();
        for help in &mut named.0.help {
            let Some(Pointer { control, lead, example }) = &help.control else { continue };
            if let Some(name) = name(*control, example) {
                *help = Help { text: format!("{lead} {name}"), control: None };
            }
        }
        named
    }
}

impl Error {
    /// [`Diagnostic::naming`], for each of its diagnostics.
    pub fn naming(&self, name: impl Fn(Control, &str) -> Option<String>) -> Self {
        Self(self.0.iter().map(|diagnostic| diagnostic.naming(&name)).collect())
    }
}
