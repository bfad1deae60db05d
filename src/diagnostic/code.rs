//! The kinds of fault, as programs see them.

/// The kind of a diagnostic. In JSON it is the variant's name in kebab case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Code {
    /// A directive or macro is wrong.
    Preprocessor,
    /// The tokens are not GLSL.
    Syntax,
    /// A name is unknown, reserved or declared twice.
    Name,
    /// An expression or declaration breaks the language's rules.
    Type,
    /// The shader has no usable entry point.
    EntryPoint,
    /// The code works here, but the site refuses it.
    Portability,
    /// The shader uses something that shadeport does not run.
    Unsupported,
    /// The shader or the job is past one of the stated limits.
    Limit,
    /// A uniform or channel has no value, so it reads as a default.
    Unset,
    /// The colour is NaN or infinite.
    NotFinite,
    /// A picture differs from its baseline, or has none.
    Snapshot,
    /// A valid shader met a bug in shadeport.
    Internal,
    /// An argument or setting is wrong.
    Usage,
    /// A file cannot be read or written.
    Io,
    /// A file is not the shader, JSON or project that it should be.
    Format,
    /// A picture, sound or video cannot be used, or has a stand-in.
    Media,
    /// There is no usable device or display, or it was lost.
    Device,
    /// The shader did not end in time.
    Timeout,
    /// The caller stopped the job.
    Cancelled,
}

/// Who has to act on an error. The program's exit status follows from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Fault {
    /// The shader is wrong, or a test failed.
    Shader,
    /// The call is wrong, or a file is unreadable.
    Usage,
    /// The device is missing, lost or out of time.
    Device,
}

impl Code {
    /// Who has to act on an error of this kind.
    pub fn fault(self) -> Fault {
        match self {
            Self::Usage | Self::Io | Self::Format | Self::Media | Self::Cancelled => Fault::Usage,
            Self::Device | Self::Timeout => Fault::Device,
            _ => Fault::Shader,
        }
    }
}
