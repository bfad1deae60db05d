//! The flags that say what to play and on which engine, for every command that renders.

use std::time::Duration;

use chrono::{Datelike, NaiveDate, NaiveDateTime, Timelike};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use shadeport::{
    EngineChoice, Frame, KeyHold, Keyboard, Playback, Project, RenderOptions, TerminalColours,
};

/// The size, the clock, and what the user does. Each wins over the project file.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Playback")]
pub(super) struct PlaybackFlags {
    /// The frame's size in pixels [default: 800x450]
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<[u32; 2]>,
    /// iTime of the first frame [default: 0]
    #[arg(long, value_name = "SECONDS", value_parser = number, allow_negative_numbers = true)]
    pub time: Option<f64>,
    /// How many frames to play; a still shows the last [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub frames: Option<u32>,
    /// Frames a second, or a fraction such as 30000/1001 [default: 60]
    #[arg(long, value_parser = rate)]
    pub fps: Option<f64>,
    /// How long to play, in place of --frames
    #[arg(long, value_name = "SECONDS", value_parser = positive, conflicts_with = "frames")]
    pub duration: Option<f64>,
    /// iDate at iTime 0: YYYY-MM-DD, YYYY-MM-DDTHH:MM:SS, or its four numbers [default: 2024-01-01T12:00:00]
    #[arg(long, value_parser = date)]
    pub date: Option<[f64; 4]>,
    /// X,Y holds the button down at that pixel, from the bottom left; X,Y,Z,W is iMouse itself
    #[arg(long, value_name = "X,Y[,Z,W]", value_parser = mouse, allow_hyphen_values = true)]
    mouse: Option<Mouse>,
    /// Hold a key: `space` throughout, `a@10` in frame 10, `left@10..20` until frame 20
    #[arg(long = "key", value_name = "KEY[@FRAMES]", value_parser = key)]
    keys: Vec<KeyHold>,
}

#[derive(Clone, Copy, Debug)]
enum Mouse {
    HeldAt([f64; 2]),
    Fixed([f32; 4]),
}

impl PlaybackFlags {
    /// The project's settings, with these flags applied.
    pub fn playback(&self, project: &Project) -> Playback {
        self.playback_over(Playback::of(project))
    }

    /// `playback`, with these flags applied.
    pub fn playback_over(&self, mut playback: Playback) -> Playback {
        playback.size = self.size.unwrap_or(playback.size);
        playback.time = self.time.unwrap_or(playback.time);
        playback.fps = self.fps.unwrap_or(playback.fps);
        playback.date = self.date.unwrap_or(playback.date);
        let lasting = self.duration.map(|seconds| playback.frames_in(seconds));
        playback.frames = self.frames.or(lasting).unwrap_or(playback.frames);

        match self.mouse {
            Some(Mouse::HeldAt(place)) => playback.hold_mouse(place),
            Some(Mouse::Fixed(value)) => playback.fix_mouse(value),
            None => {}
        }
        playback.hold_keys(&self.keys);
        playback
    }
}

/// Which engine renders, and when it gives up.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Engine")]
pub(super) struct EngineFlags {
    /// The engine to render with
    #[arg(long, value_parser = engine_parser())]
    pub engine: Option<EngineChoice>,
    /// Stop with exit 3 if one frame takes longer [default: 60 on the gpu engine]
    #[arg(long, value_name = "SECONDS", value_parser = timeout)]
    pub timeout: Option<Duration>,
    /// The loop iterations after which the built-in engine takes a shader to be endless
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    pub loop_budget: Option<u64>,
}

impl EngineFlags {
    /// The options that the flags ask for, with the `usual` engine unless they name one.
    pub fn options(&self, usual: EngineChoice) -> RenderOptions {
        let mut options = RenderOptions::default();
        (options.engine, options.timeout) = (self.engine.unwrap_or(usual), self.timeout);
        options.loop_budget = self.loop_budget.unwrap_or(options.loop_budget);
        options
    }
}

fn engine_parser() -> impl TypedValueParser<Value = EngineChoice> {
    const ENGINES: [(EngineChoice, &str, &str); 3] = [
        (
            EngineChoice::Auto,
            "auto",
            "A hardware GPU if there is one, else the faster software path",
        ),
        (EngineChoice::Gpu, "gpu", "wgpu; WGPU_BACKEND and WGPU_ADAPTER_NAME choose the device"),
        (EngineChoice::Cpu, "cpu", "The built-in engine: no driver, and the same bytes everywhere"),
    ];
    let names = ENGINES.map(|(_, name, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(names).try_map(|name| {
        ENGINES.iter().find(|it| it.1 == name).map(|it| it.0).ok_or("no such engine")
    })
}

/// `picture` as text that suits standard output, at most `columns` wide.
pub(super) fn preview(picture: &Frame, columns: u32) -> String {
    let variable = |name| std::env::var(name).unwrap_or_default();
    let colours = match anstream::AutoStream::choice(&std::io::stdout()) {
        anstream::ColorChoice::Never => TerminalColours::None,
        _ if variable("TERM_PROGRAM") == "Apple_Terminal" && variable("COLORTERM").is_empty() => {
            TerminalColours::Indexed
        }
        _ => TerminalColours::Millions,
    };
    let room = console::Term::stdout().size_checked().map_or(columns, |(_, width)| width.into());
    picture.to_text(room.min(columns), colours)
}

pub(super) fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.trim().parse().ok().filter(|&side| side > 0);
    let sides = text.split_once(['x', 'X', '×']).and_then(|(w, h)| Some([side(w)?, side(h)?]));
    sides.ok_or("expected a width and a height above 0, as in 800x450".into())
}

pub(super) fn number(text: &str) -> Result<f64, String> {
    text.trim().parse().ok().filter(|n: &f64| n.is_finite()).ok_or("expected a number".into())
}

fn positive(text: &str) -> Result<f64, String> {
    number(text).ok().filter(|&n| n > 0.0).ok_or("expected a number above 0".into())
}

fn rate(text: &str) -> Result<f64, String> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    Ok(positive(above)? / positive(below)?)
}

fn timeout(text: &str) -> Result<Duration, String> {
    Ok(Duration::try_from_secs_f64(positive(text)?).unwrap_or(Duration::MAX))
}

fn numbers<const N: usize>(text: &str) -> Option<[f64; N]> {
    text.split(',').map(|part| number(part).ok()).collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn date(text: &str) -> Result<[f64; 4], String> {
    let moment = ["%FT%T%.f", "%F %T%.f", "%FT%R", "%F %R"]
        .into_iter()
        .find_map(|form| NaiveDateTime::parse_from_str(text, form).ok())
        .or_else(|| NaiveDate::parse_from_str(text, "%F").ok()?.and_hms_opt(12, 0, 0));
    let parts = moment.map(|at| {
        let seconds = f64::from(at.num_seconds_from_midnight()) + f64::from(at.nanosecond()) / 1e9;
        [at.year().into(), at.month0().into(), at.day().into(), seconds]
    });
    let forms =
        "expected 2024-12-31, 2024-12-31T23:59:00, or iDate's numbers, as in 2024,11,31,86340";
    parts.or_else(|| numbers(text)).ok_or(forms.into())
}

fn mouse(text: &str) -> Result<Mouse, String> {
    let fixed = || numbers(text).map(|value| Mouse::Fixed(value.map(|n| n as f32)));
    numbers(text).map(Mouse::HeldAt).or_else(fixed).ok_or("expected X,Y or X,Y,Z,W".into())
}

fn key(text: &str) -> Result<KeyHold, String> {
    let (name, frames) = text.split_once('@').unwrap_or((text, "0.."));
    let code = Keyboard::code(name).ok_or(
        "expected a letter, a digit, f1 to f12, a name such as `space` or `left`, or a key code",
    )?;
    let frame =
        |text: &str| text.parse::<u32>().map_err(|_| format!("`{text}` is not a frame number"));
    let (down, up) = match frames.split_once("..") {
        None => (frame(frames)?, frame(frames)?.checked_add(1)),
        Some((down, "")) => (frame(down)?, None),
        Some((down, up)) => (frame(down)?, Some(frame(up)?)),
    };
    if up.is_some_and(|up| up <= down) {
        return Err("the key must go up after it goes down".into());
    }
    Ok(KeyHold { code, down, up })
}
