//! Rendered frames and sound as files.
