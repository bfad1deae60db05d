//! The `render` command that draws what is on screen.

use std::borrow::Cow;

use crate::program::Program;
use crate::project::PassId;
use crate::runtime::Tick;
use crate::syntax::Lexer;

/// The frame on screen, and what led to it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Moment {
    pub tick: Tick,
    pub size: [u32; 2],
    /// How many frames there were since frame 0, with this one.
    pub frames: u32,
    /// `iTime` of frame 0.
    pub first_time: f64,
    pub mouse: [f32; 4],
    /// Where the pointer was, pressed or not.
    pub pointer: [f32; 2],
}

impl Moment {
    /// The flags that have `program` play up to this moment. Those that it ignores are left out.
    pub fn flags(&self, program: &Program, pass: PassId) -> Vec<String> {
        let Self { tick, size: [width, height], .. } = *self;
        let mut flags = vec![("--size", format!("{width}x{height}"))];

        let mut inputs = program.passes.iter().flat_map(|pass| &pass.channels);
        let has_memory = inputs.any(|channel| channel.input.target().is_some());
        if self.frames > 1 && (has_memory || mentions(program, "iFrame")) {
            // Evenly spaced frames stand in for the real ones, and end at the same time.
            let (steps, span) = (f64::from(self.frames - 1), tick.time - self.first_time);
            let fps = if span > 0.0 { rounded(steps / span, 2).max(0.01) } else { 60.0 };
            flags.push(("--time", rounded(tick.time - steps / fps, 7).to_string()));
            flags.extend([("--frames", self.frames.to_string()), ("--fps", fps.to_string())]);
        } else {
            flags.extend([("--time", (tick.time as f32).to_string()), ("--frames", "1".into())]);
        }

        let follows_pointer = program.passes.iter().any(|pass| pass.dialect.follows_pointer());
        if follows_pointer || mentions(program, "iMouse") {
            let [x, y] = self.pointer;
            let mouse = if follows_pointer { [x, y, 0.0, 0.0] } else { self.mouse };
            flags.push(("--mouse", mouse.map(|part| part.to_string()).join(",")));
        }
        if mentions(program, "iDate") {
            let [year, month, day, seconds] = tick.date;
            flags.push((
                "--date",
                format!("{year},{month},{day},{}", rounded(seconds - tick.time, 3)),
            ));
        }
        flags.extend((pass != PassId::IMAGE).then(|| ("--pass", pass.key().to_owned())));
        flags.into_iter().flat_map(|(flag, value)| [flag.to_owned(), value]).collect()
    }
}

fn mentions(program: &Program, name: &str) -> bool {
    let mut texts =
        program.passes.iter().flat_map(|pass| &pass.sources).map(|source| source.text());
    texts.any(|text| Lexer::new(text).any(|token| token.spelling(text) == name))
}

fn rounded(number: f64, decimals: i32) -> f64 {
    let scale = 10_f64.powi(decimals);
    // Adding zero makes a negative zero positive.
    (number * scale).round() / scale + 0.0
}

/// `words` as a line for this platform's shell.
pub(super) fn line(words: &[String]) -> String {
    words.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" ")
}

fn quoted(word: &str) -> Cow<'_, str> {
    // In PowerShell a comma makes an array.
    let plain = if cfg!(windows) { "-_./:=\\" } else { "-_./:=," };
    if !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || plain.contains(c)) {
        word.into()
    } else if cfg!(windows) {
        format!("'{}'", word.replace('\'', "''")).into()
    } else {
        // Only a NUL cannot be quoted, and neither a path nor an argument holds one.
        shlex::try_quote(word).unwrap_or_default()
    }
}

/// `name` as the start of a file's name, whatever it holds.
pub(super) fn file_stem(name: &str) -> String {
    const LONGEST: usize = 64;
    let words =
        name.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    let stem: String = words.collect::<Vec<_>>().join("-").chars().take(LONGEST).collect();
    if stem.is_empty() { "shader".to_owned() } else { stem }
}
