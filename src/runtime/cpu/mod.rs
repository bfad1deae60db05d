//! The built-in engine: the same bytes on every machine.
