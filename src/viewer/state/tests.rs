//! Sessions on the built-in engine, with real files.
