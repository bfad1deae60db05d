//! `shadeport render`

use std::path::PathBuf;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use shadeport::{
    Arrangement, Code, Diagnostic, EngineChoice, EngineInfo, Guard, Output, Progress, Recipe,
    Renderer, Result, Saved,
};

use super::input::ShaderFlags;
use super::playback::{self, EngineFlags, PlaybackFlags};
use super::{Console, Outcome};

const PREVIEW_COLUMNS: u32 = 80;

/// Render a picture, frames, a video or sound
#[derive(clap::Args)]
#[command(after_help = "Examples:
  shadeport render shader.glsl -o still.png --size 1920x1080 --time 2.5
  shadeport render shader.glsl --show
  shadeport render shader.glsl --timing --frames 100
  shadeport render shader.json -o clip.mp4 --duration 10
  shadeport render project/ -o frames/%04d.png --frames 120 --fps 30
  shadeport render project/ -o state.exr --pass buffer_a --frames 200 --mouse 400,225
  shadeport render shader.glsl -o loop.webm --duration 4 --loop 1 --samples 8 --alpha
  shadeport render filter.glsl --channel 0=clip.mp4 --match 0 -o filtered.mp4
  shadeport render music.json -o music.wav --duration 30")]
pub(super) struct Args {
    /// A shader, ShaderToy JSON, a project folder, a Markdown file, or - for standard input
    input: PathBuf,
    /// A .png, .jpg, .webp, .exr, .ktx2, .gif, .apng, .mp4, .webm, .mov or .wav; %04d in a name numbers frames; - is a PNG on standard output
    #[arg(short, long, value_name = "FILE", required_unless_present_any = ["show", "timing"])]
    output: Option<PathBuf>,
    /// Show the last picture in the terminal
    #[arg(long)]
    show: bool,
    /// Draw every frame in full, and say how long the first and the later ones took
    #[arg(long)]
    timing: bool,
    /// The pass to take pictures of: image, buffer_a to buffer_d, cube_a, or a name under [passes]
    #[arg(long, default_value = "image")]
    pass: String,
    #[command(flatten)]
    finish: FinishFlags,
    #[command(flatten)]
    shader: ShaderFlags,
    #[command(flatten)]
    playback: PlaybackFlags,
    #[command(flatten)]
    engine: EngineFlags,
}

/// Each wins over the project file.
#[derive(clap::Args)]
#[command(next_help_heading = "Finishing")]
struct FinishFlags {
    /// Antialias: average this many places in each pixel of the Image, in linear light
    #[arg(long, value_name = "N")]
    samples: Option<u32>,
    /// Motion blur: also spread the samples over this share of a frame's time, from 0 to 1
    #[arg(long, value_name = "SHARE", value_parser = playback::number)]
    shutter: Option<f64>,
    /// Keep the shader's alpha, not premultiplied
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(hide_possible_values = true)]
    alpha: Option<bool>,
    /// Bits in a channel; 16 gives a video 10
    #[arg(long, value_name = "BITS", value_parser = ["8", "16"])]
    depth: Option<String>,
    /// From 1 to 100, for lossy formats; a .webp is lossless without it
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=100))]
    quality: Option<u8>,
    /// Write linear light to an .exr or a .ktx2, in place of the displayed values
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(hide_possible_values = true)]
    linear: Option<bool>,
    /// Play this long before --time without writing it, so that simulations have grown
    #[arg(long, value_name = "SECONDS", value_parser = playback::number)]
    warmup: Option<f64>,
    /// Make a seamless loop: draw this much more, and fade it into the start
    #[arg(long = "loop", value_name = "SECONDS", value_parser = playback::number)]
    fade: Option<f64>,
    /// Lay frames, spread over the duration, in one picture, with an atlas beside it; --size is one cell
    #[arg(long, value_name = "COLUMNSxROWS", value_parser = playback::size)]
    sprites: Option<[u32; 2]>,
    /// Draw this many layers of a 3D .ktx2, as iTime goes from --time to a second later
    #[arg(long, value_name = "N", conflicts_with = "sprites")]
    slices: Option<u32>,
    /// Take the size, frame rate and length from this channel's medium, and carry its sound over
    #[arg(long = "match", value_name = "CHANNEL")]
    matching: Option<String>,
    /// Leave sound out
    #[arg(long)]
    mute: bool,
}

#[derive(serde::Serialize)]
struct Reply {
    output: Option<String>,
    pass: String,
    /// Of the pictures, if there are any.
    size: Option<[u32; 2]>,
    frames: u32,
    seconds: f64,
    sound: bool,
    engine: EngineInfo,
    #[serde(skip_serializing_if = "Option::is_none")]
    timing: Option<Timing>,
}

#[derive(Clone, Copy, serde::Serialize)]
struct Timing {
    /// From the start of the command to the end of the first frame.
    first_ms: f64,
    /// The mean of the later frames, if there are any.
    frame_ms: Option<f64>,
}

pub(super) fn run(args: Args, console: &Console) -> Result<Outcome> {
    let start = Instant::now();
    let recipe = args.recipe();
    if recipe.output == Output::Png && (console.json || args.show || args.timing) {
        let message =
            "`-o -` leaves no room on standard output for `--json`, `--show` or `--timing`";
        return Err(Diagnostic::error(Code::Usage, message).into());
    }
    let project = args.shader.load(&args.input)?;
    let production = recipe.prepare(&project)?.with_controls(&args.playback.playback(&project));
    console.report(production.warnings());

    let (renderer, guard) =
        (Renderer::new(args.engine.options(EngineChoice::Auto)), Guard::default());
    guard.protect([&args.input]);
    let (mut bar, mut clock) = (progress_bar(console), Clock { start, frames: 0, timing: None });
    let saved = production.run_guarded(&renderer, &guard, |progress| {
        clock.hear(progress.frames);
        bar(progress);
    });
    drop(bar);
    let late = saved.as_ref().map_or_else(|error| error.diagnostics(), |saved| &saved.warnings);
    console.report(late);
    let diagnostics = [production.warnings(), late].concat();
    let saved = match saved {
        Ok(saved) => saved,
        Err(error) => return Ok(console.finish(Outcome::Failure(error.fault()), (), &diagnostics)),
    };

    saved.png.as_ref().map(|png| console.print(png)).transpose()?;
    if let Some(picture) = saved.last.as_ref().filter(|_| args.show) {
        console.say(playback::preview(picture, PREVIEW_COLUMNS));
    }
    let engine = &saved.engine.description;
    let file = args.output.filter(|_| recipe.output != Output::Png);
    let output = file.map(|path| path.display().to_string());
    if let Some(output) = &output {
        console.say(format!(
            "wrote {output}: {}, with {engine}",
            contents(&saved, recipe.arrangement)
        ));
    }
    let timing = clock.timing.filter(|_| args.timing);
    if let Some(Timing { first_ms, frame_ms }) = timing {
        let later = frame_ms.map(|ms| format!(", then {ms:.2} ms a frame")).unwrap_or_default();
        console.say(format!("first frame after {first_ms:.0} ms{later}, with {engine}"));
    }
    let Saved { pass, size, frames, seconds, has_sound: sound, engine, .. } = saved;
    let reply = Reply { output, pass, size, frames, seconds, sound, engine, timing };
    Ok(console.finish(Outcome::Success, reply, &diagnostics))
}

impl Args {
    fn recipe(&self) -> Recipe {
        let Self { playback, finish, .. } = self;
        let mut recipe = Recipe::default();
        recipe.output = match &self.output {
            Some(path) if path.as_os_str() == "-" => Output::Png,
            Some(path) => Output::File(path.clone()),
            None => Output::None,
        };
        recipe.pass = Some(self.pass.clone());
        (recipe.size, recipe.time, recipe.fps) = (playback.size, playback.time, playback.fps);
        (recipe.frames, recipe.duration) = (playback.frames, playback.duration);
        (recipe.samples, recipe.shutter) = (finish.samples, finish.shutter);
        (recipe.warmup, recipe.fade) = (finish.warmup, finish.fade);
        (recipe.alpha, recipe.linear, recipe.quality) =
            (finish.alpha, finish.linear, finish.quality);
        recipe.deep = finish.depth.as_ref().map(|bits| bits == "16");
        recipe.arrangement =
            finish.sprites.map(Arrangement::Sprites).or(finish.slices.map(Arrangement::Slices));
        (recipe.matching, recipe.mute) = (finish.matching.clone(), finish.mute);
        (recipe.draws_all, recipe.keeps_last) = (self.timing, self.show);
        recipe
    }
}

/// Draws a bar on a terminal once a job has taken long enough to wonder about.
fn progress_bar(console: &Console) -> impl FnMut(Progress) + use<> {
    const PATIENCE: Duration = Duration::from_millis(300);
    let (start, is_wanted) = (Instant::now(), !console.json && !console.quiet);
    let mut bar = None;
    move |Progress { done, total, .. }| {
        if is_wanted && start.elapsed() > PATIENCE {
            let bar = bar.get_or_insert_with(|| {
                let style =
                    ProgressStyle::with_template("rendering {wide_bar} {percent}%, {eta} left");
                let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
                ProgressBar::new(total).with_style(style).with_finish(ProgressFinish::AndClear)
            });
            bar.set_position(done);
        }
    }
}

/// Times the frames as they end.
struct Clock {
    start: Instant,
    frames: u32,
    timing: Option<Timing>,
}

impl Clock {
    fn hear(&mut self, frames: u32) {
        if frames > self.frames {
            let now_ms = self.start.elapsed().as_secs_f64() * 1000.0;
            let first_ms = self.timing.map_or(now_ms, |timing| timing.first_ms);
            let frame_ms = (frames > 1).then(|| (now_ms - first_ms) / f64::from(frames - 1));
            (self.frames, self.timing) = (frames, Some(Timing { first_ms, frame_ms }));
        }
    }
}

fn contents(saved: &Saved, arrangement: Option<Arrangement>) -> String {
    let (frames, seconds) = (saved.frames, (saved.seconds * 100.0).round() / 100.0);
    let plural = if frames == 1 { "" } else { "s" };
    let sound = if saved.has_sound { " and sound" } else { "" };
    match (saved.size, arrangement) {
        (None, _) => format!("{seconds} s of sound"),
        (Some([w, h]), Some(Arrangement::Slices(_))) => format!("{w}x{h}x{frames}"),
        (Some([w, h]), Some(_)) => {
            format!("{frames} sprite{plural} in {w}x{h} and their atlas, {seconds} s")
        }
        (Some([w, h]), None) if saved.is_moving => {
            format!("{frames} frame{plural} of {w}x{h}{sound}, {seconds} s")
        }
        (Some([w, h]), None) => format!("{w}x{h}"),
    }
}
