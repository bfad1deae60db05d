//! Tests through the real program and the public API, in one binary so that they link once.

#[cfg(unix)]
mod action;
mod compiler;
mod cpu;
mod emit;
mod gallery;
mod github;
mod guard;
mod hosts;
mod media;
mod parameters;
mod ports;
mod presets;
mod profile;
mod project;
mod released;
mod render;
mod snapshot;
mod support;
mod variants;
mod viewer;
