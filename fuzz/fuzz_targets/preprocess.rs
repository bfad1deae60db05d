//! No text may crash or stall the preprocessor.

#![no_main]

use shadeport::{Project, unstable};

libfuzzer_sys::fuzz_target!(|text: &str| {
    // `#include` could name any file on the machine.
    if !text.contains("include") && !text.contains("iChannel") {
        unstable::preprocess(Project::from_source("fuzz", text).define("A", "1 + B").enable("B").undefine("C"));
    }
});
