//! A macro that is set from outside the source.

use std::fmt;
use std::str::FromStr;

use crate::diagnostic::{Code, Diagnostic, Error, Result};
use crate::project::{Define, is_identifier};

/// A macro's name and what is asked of it, both known to be well formed.
///
/// As text it is `NAME=VALUE`, or `NAME` alone. That reads as [`Define::On`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Macro {
    name: String,
    define: Define,
}

impl Macro {
    /// Fails unless `name` is one word of GLSL, and the value one line.
    pub fn new(name: &str, define: Define) -> Result<Self> {
        let fault = match &define {
            Define::Value(value) if value.contains(['\n', '\r']) => {
                "a macro's value is one line".to_owned()
            }
            _ if !is_identifier(name) => format!("`{name}` cannot name a macro"),
            _ => return Ok(Self { name: name.to_owned(), define }),
        };
        Err(Diagnostic::error(Code::Usage, fault).into())
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What is asked of it.
    pub fn define(&self) -> &Define {
        &self.define
    }
}

impl FromStr for Macro {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('=') {
            Some((name, value)) => {
                Self::new(name.trim(), Define::Value(value.trim_matches([' ', '\t']).to_owned()))
            }
            None => Self::new(text.trim(), Define::On),
        }
    }
}

impl fmt::Display for Macro {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.define {
            Define::Value(value) => write!(f, "{}={value}", self.name),
            _ => f.write_str(&self.name),
        }
    }
}
