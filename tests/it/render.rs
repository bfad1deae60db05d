//! Rendering, judged by answers that can be worked out on paper.

mod channels;
mod controls;
mod devices;
mod embedded;
mod filters;
mod finishing;
mod formats;
mod limits;
mod output;
mod passes;
mod recipes;
mod streams;

use crate::support::{Run, Sandbox};

const ENGINES: [&str; 2] = ["gpu", "cpu"];

/// A project folder, written pass by pass.
struct Shader {
    sandbox: Sandbox,
    manifest: String,
}

impl Shader {
    fn new() -> Self {
        Self { sandbox: Sandbox::new(), manifest: "version = 1\n".into() }
    }

    /// A shader whose Image runs `body`.
    fn image(body: &str) -> Self {
        Self::new().pass("image", &[], body)
    }

    /// Adds a pass whose entry point runs `body`, which sets `c` from `p`, or a sound from `t`.
    /// `at(channel)` fetches the pixel's own texel. `channels` are TOML values.
    fn pass(mut self, key: &str, channels: &[&str], body: &str) -> Self {
        let entry = match key {
            "sound" => format!("vec2 mainSound(int n, float t) {{ vec2 c; {body} return c; }}"),
            "cube_a" => {
                format!("void mainCubemap(out vec4 c, vec2 p, vec3 o, vec3 d) {{ {body} }}")
            }
            _ => format!("void mainImage(out vec4 c, vec2 p) {{ {body} }}"),
        };
        let source = format!("#define at(channel) texelFetch(channel, ivec2(p), 0)\n{entry}\n");
        self.sandbox.write(&format!("p/{key}.glsl"), source);
        self.manifest += &format!("[{key}]\nfile = \"{key}.glsl\"\n");
        for (index, channel) in channels.iter().enumerate() {
            let quote = if channel.starts_with('{') { "" } else { "\"" };
            self.manifest += &format!("channels.{index} = {quote}{channel}{quote}\n");
        }
        self
    }

    fn settings(mut self, toml: &str) -> Self {
        self.manifest += toml;
        self
    }

    fn command(&self, flags: &str) -> std::process::Command {
        self.sandbox.write("p/shadeport.toml", &self.manifest);
        self.sandbox.command(&format!("render p {flags}"))
    }

    fn render(&self, flags: &str) -> Run {
        Run::of(&mut self.command(flags))
    }

    /// The unclamped pixels of a file, bottom row first.
    fn floats(&self, name: &str) -> Vec<[f32; 4]> {
        let picture = image::open(self.sandbox.path(name)).unwrap().flipv().to_rgba32f();
        picture.pixels().map(|pixel| pixel.0).collect()
    }

    /// Checks the leading channels of every pixel, bottom row first, on both engines.
    #[track_caller]
    fn gives<const N: usize>(&self, flags: &str, expected: &[[f32; N]]) -> &Self {
        for engine in ENGINES {
            self.render(&format!("-o out.exr --engine {engine} {flags}")).exits(0);
            assert_near(&self.floats("out.exr"), expected, &format!("{engine} {flags}"));
        }
        self
    }

    /// Checks a single pixel over as many frames as are expected, on both engines, and that a
    /// still of each frame, which skips what it can, is the same.
    #[track_caller]
    fn plays<const N: usize>(&self, flags: &str, expected: &[[f32; N]]) -> &Self {
        let flags = |frames| format!("--size 1x1 --frames {frames} {flags}");
        for engine in ENGINES {
            self.render(&format!("-o %d.exr --engine {engine} {}", flags(expected.len()))).exits(0);
            let frames = (0..expected.len()).map(|frame| self.floats(&format!("{frame}.exr"))[0]);
            assert_near(&frames.collect::<Vec<_>>(), expected, engine);
        }
        for (frame, &pixel) in expected.iter().enumerate() {
            self.render(&format!("-o out.exr --engine cpu {}", flags(frame + 1))).exits(0);
            assert_near(&self.floats("out.exr"), &[pixel], &format!("a still of frame {frame}"));
        }
        self
    }
}

/// Allows for a driver that filters with 8-bit weights.
#[track_caller]
fn assert_near<const N: usize>(found: &[[f32; 4]], expected: &[[f32; N]], what: &str) {
    let is_near = |(found, expected): (&[f32; 4], &[f32; N])| {
        found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.006)
    };
    let is_right = found.len() == expected.len() && found.iter().zip(expected).all(is_near);
    assert!(is_right, "{what}\n   found {found:?}\nexpected {expected:?}");
}

/// The names in a sandbox's top folder, hidden ones included.
fn listing(sandbox: &Sandbox) -> Vec<String> {
    let entries = std::fs::read_dir(sandbox.path("")).unwrap();
    let mut names: Vec<_> =
        entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}
