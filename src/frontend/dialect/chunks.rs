//! The declarations of three.js's chunks. They join the prelude, where the author's may hide them.

use super::Setting;
use super::desktop::named_paragraphs;
use crate::frontend::preprocess::Chunk;
use crate::project::Dialect;

const COLOUR_SPACE: &str = include_str!("glsl/three/colour_space.glsl");
const TONE_MAPPING: &str = include_str!("glsl/three/tone_mapping.glsl");

pub(super) fn declarations(setting: &Setting) -> String {
    let Setting { dialect, code, survey, .. } = *setting;
    // three.js puts these two before every fragment shader, the second if it maps tones.
    let is_given = |library: &str| {
        let heads = library.lines().filter_map(|line| line.strip_prefix("vec")?.split_once('('));
        dialect == Dialect::Three
            && heads.filter_map(|(head, _)| head.split_once(' ')).any(|(_, name)| survey.uses(name))
    };
    let has = |chunk| code.chunks.contains(&chunk);
    let mut text = String::new();
    // twigl has a `PI` of its own, and two in one prelude would clash.
    if has(Chunk::Common) && !dialect.host().prelude.contains("const float PI") {
        text += include_str!("glsl/three/common.glsl");
    }
    if has(Chunk::Common) || has(Chunk::ToneMapping) {
        text += &named_paragraphs(include_str!("glsl/three/saturate.glsl"), survey);
    }
    if has(Chunk::Packing) {
        text += include_str!("glsl/three/packing.glsl");
    }
    if has(Chunk::ColourSpace) || is_given(COLOUR_SPACE) {
        text += COLOUR_SPACE;
    }
    if has(Chunk::ToneMapping) || is_given(TONE_MAPPING) {
        text += TONE_MAPPING;
    }
    text
}
