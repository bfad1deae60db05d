//! A shader is refused with diagnostics that can be drawn, or it passes naga's validator.

#![no_main]

use shadeport::{Code, Program, Project};

libfuzzer_sys::fuzz_target!(|text: &str| {
    // `#include` could name any file on the machine.
    if text.contains("include") || text.contains('"') {
        return;
    }
    if let Err(error) = Program::compile(&Project::from_source("fuzz", text)) {
        let drawn = error.to_string();
        assert!(error.diagnostics().iter().all(|each| each.code() != Code::Internal), "{drawn}");
    }
});
