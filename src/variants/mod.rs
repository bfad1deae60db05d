//! The `#define` modes of a shader, expanded into variants.
