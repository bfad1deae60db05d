//! `check`, `compile`, and what they write.

mod browser;
mod builds;
mod commands;
mod generate;
mod hosted;
mod meaning;
mod parts;
mod readable;
mod validated;

use std::path::PathBuf;

use crate::support::repository;

/// The shaders of a folder of the checkout.
fn shaders_in(folder: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(repository(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> =
        entries.filter(|path| path.extension().is_some_and(|e| e == "glsl")).collect();
    assert!(!paths.is_empty(), "{folder} has no shader");
    paths.sort();
    paths
}

/// A path of the checkout, as a word of a command line.
fn quoted(path: &str) -> String {
    shlex::try_quote(repository(path).to_str().unwrap()).unwrap().into_owned()
}
