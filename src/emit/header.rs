//! The comment on top of every file: the source's licence, then how to run the pass.

use std::fmt::Write;

use super::Target;
use crate::lower::{Extent, Origin, TextureSlot};
use crate::print::{is_notice, one_line, sampler_name};
use crate::program::{CompiledPass, Program};
use crate::project::{Info, Role};

/// The parts of a pass's header that are the same on every target.
pub(crate) struct Header<'p> {
    pass: &'p CompiledPass,
    /// Lines that are safe in a comment of any target. An empty one parts two notices.
    notices: Vec<String>,
    name: String,
    origin: Origin,
}

impl<'p> Header<'p> {
    pub fn new(program: &Program, pass: &'p CompiledPass) -> Self {
        let mut found: Vec<&str> = Vec::new();
        let mut seen = rustc_hash::FxHashSet::default();
        for source in &pass.sources {
            found.extend(comments(source.text()).filter(|&c| is_notice(c) && seen.insert(c)));
        }
        let mut paragraphs: Vec<_> = found.into_iter().map(comment_lines).collect();
        let credits = credits(&program.info, &paragraphs);
        paragraphs.splice(..0, (!credits.is_empty()).then_some(credits));
        let name = one_line(&program.name);
        Self { pass, notices: paragraphs.join(&String::new()), name, origin: program.origin }
    }

    /// The licence and credits, line by line.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// The notices, and the line by which the file is known as ours.
    fn opening(&self, what: &str) -> String {
        let mut text = String::new();
        for line in &self.notices {
            text.extend([if line.is_empty() { "//" } else { "// " }, line, "\n"]);
        }
        if !text.is_empty() {
            text.push('\n');
        }
        text + &format!("// {}: {what}, translated by shadeport.\n", self.name)
    }

    pub fn of_library(&self) -> String {
        self.opening("a library") + "// Include it in a shader of your own.\n\n"
    }

    /// `steps` are lines that say how to use the file.
    pub fn of_port(&self, host: &str, steps: &str) -> String {
        let opening = self.opening(&format!("the {} pass for {host}", self.pass.id.title()));
        opening + &steps.lines().flat_map(|line| ["// ", line, "\n"]).collect::<String>() + "\n"
    }

    /// The whole header as line comments, and a blank line.
    pub(super) fn text(&self, target: Target, prefix: &str) -> String {
        let mut text = self.opening(&format!("the {} pass", self.pass.id.title()));
        _ = writeln!(text, "// {}", self.how_to_draw());
        _ = writeln!(text, "// {}", self.orientation());
        if self.pass.block_size > 0 {
            _ = writeln!(
                text,
                "//   inputs: {} bytes at {}",
                self.pass.block_size,
                block_slot(target)
            );
        }
        for texture in &self.pass.textures {
            _ = writeln!(text, "//   {}: {}", texture.name, texture_slots(texture, target, prefix));
        }
        if target == Target::Msl {
            text.push_str(
                "// Compile with -fno-fast-math, which keeps NaN and the order of sums.\n",
            );
        }
        text + "// reflection.json gives the offsets in the block, and what each texture reads.\n\n"
    }

    fn how_to_draw(&self) -> &'static str {
        if self.pass.takes_mesh {
            "Draw a mesh with position, normal and uv at locations 0, 1 and 2."
        } else if self.pass.extent == Extent::Trimmed {
            "Cover the target with a vertex stage of your own."
        } else {
            "Draw three vertices, without a vertex buffer."
        }
    }

    fn orientation(&self) -> &'static str {
        match (self.pass.role, self.origin) {
            (Role::Sound, _) => "Each texel of the target is one stereo frame, from row 0 on.",
            (Role::Cubemap, _) => "Draw once for each face of the cube map.",
            (Role::Image, Origin::TopLeft) => "Row 0 of the target is the top of the picture.",
            (Role::Image, _) => {
                "Row 0 of the target is the bottom of the picture; --origin top-left turns it over."
            }
            _ => "Row 0 of the target is the bottom of the picture.",
        }
    }
}

/// What the JSON or the project file says of the shader, where `notices` do not say it already.
fn credits(info: &Info, notices: &[Vec<String>]) -> Vec<String> {
    let mut lines = Vec::new();
    if !info.author.is_empty() {
        let title = if info.title.is_empty() { "A shader" } else { &info.title };
        lines.push(format!("{title}, by {}", info.author));
    }
    if !info.id.is_empty() {
        lines.push(format!("https://www.shadertoy.com/view/{}", info.id));
    }
    if !info.licence.is_empty()
        && !notices.iter().flatten().any(|line| line.contains(&info.licence))
    {
        lines.push(format!("Licence: {}", info.licence));
    }
    lines.iter().map(|line| one_line(line)).collect()
}

fn block_slot(target: Target) -> &'static str {
    match target {
        Target::Spirv | Target::Wgsl => "group 0, binding 0",
        Target::Msl => "buffer 0",
        Target::Hlsl => "register b0",
        Target::Glsl | Target::Glsl450 => "uniform block binding 0",
    }
}

fn texture_slots(texture: &TextureSlot, target: Target, prefix: &str) -> String {
    let index = texture.index;
    match target {
        Target::Spirv | Target::Wgsl => {
            let (binding, sampler) = (texture.texture_binding(), texture.sampler_binding());
            format!("binding {binding}, its sampler at {sampler}")
        }
        Target::Msl => format!("texture {index} and sampler {index}"),
        Target::Hlsl => format!("registers t{index} and s{index}"),
        Target::Glsl | Target::Glsl450 => {
            format!("texture unit {index}, for `{prefix}{}`", sampler_name(index))
        }
    }
}

/// Each block comment of `text`, and each run of line comments.
fn comments(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        loop {
            text = &text[text.find('/')?..];
            let length = match text.as_bytes().get(1) {
                Some(b'*') => text[2..].find("*/").map_or(text.len(), |end| end + 4),
                Some(b'/') => {
                    let run = text.split_inclusive('\n');
                    run.take_while(|line| line.trim_start().starts_with("//")).map(str::len).sum()
                }
                _ => {
                    text = &text[1..];
                    continue;
                }
            };
            let (comment, rest) = text.split_at(length);
            text = rest;
            return Some(comment);
        }
    })
}

/// The words of a comment, without its markers.
fn comment_lines(comment: &str) -> Vec<String> {
    let block = comment.strip_prefix("/*").map(|rest| rest.strip_suffix("*/").unwrap_or(rest));
    let marker = if block.is_some() { '*' } else { '/' };
    let bare = |line: &str| {
        let line = line.trim_start().trim_start_matches(marker);
        one_line(line.strip_prefix(' ').unwrap_or(line))
    };
    let mut lines: Vec<_> =
        block.unwrap_or(comment).lines().map(bare).skip_while(String::is_empty).collect();
    while lines.pop_if(|line| line.is_empty()).is_some() {}
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn notices_are_found_wherever_they_stand() {
        let source = "// The MIT License\n//\n// Ann\n\n// scale\nfloat a = 1. / 2.; \
                      /*\n * Copyright Bo\n */";
        let notices: Vec<_> =
            comments(source).filter(|c| is_notice(c)).map(comment_lines).collect();
        assert_eq!(notices, [vec!["The MIT License", "", "Ann"], vec!["Copyright Bo"]]);
    }
}
