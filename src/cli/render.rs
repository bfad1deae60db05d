//! `shadeport render`

use std::path::PathBuf;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::input::ShaderFlags;
use super::playback::{self, EngineFlags, PlaybackFlags};
use super::{Console, Outcome};
use crate::diagnostic::{Code, Diagnostic, Error, Result};
use crate::files::Guard;
use crate::output::{Destination, FASTEST_GIF_RATE, Kind, Saved, png_bytes};
use crate::program::Program;
use crate::project::{PassId, Project};
use crate::runtime::{Depth, EngineChoice, EngineInfo, Job, Playback, Renderer, Shots, Take};

/// How long a moving picture lasts unless something says.
const USUAL_SECONDS: f64 = 5.0;
/// The same for a WAV file, as the site exports it.
const USUAL_SOUND_SECONDS: f64 = 60.0;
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
  shadeport render music.json -o music.wav --duration 30")]
pub(super) struct Args {
    /// A shader, ShaderToy JSON, a project folder, a Markdown file, or - for standard input
    input: PathBuf,
    /// A .png, .exr, .gif, .mp4, .webm or .wav; %04d in a name numbers frames; - is a PNG on standard output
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
    shader: ShaderFlags,
    #[command(flatten)]
    playback: PlaybackFlags,
    #[command(flatten)]
    engine: EngineFlags,
}

#[derive(serde::Serialize)]
struct Reply {
    output: Option<String>,
    pass: PassId,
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
    let is_piped = args.output.as_ref().is_some_and(|path| path.as_os_str() == "-");
    let file = args.output.as_deref().filter(|_| !is_piped);
    let destination = file.map(Destination::new).transpose()?;
    if is_piped && (console.json || args.show || args.timing) {
        let message =
            "`-o -` leaves no room on standard output for `--json`, `--show` or `--timing`";
        return Err(Diagnostic::error(Code::Usage, message).into());
    }
    let project = args.shader.load(&args.input)?;
    let program = Program::compile(&project)?;
    let (playback, seconds) = length(&args.playback, &project, destination.as_ref());
    let mut diagnostics = program.warnings().to_vec();
    diagnostics.extend(slow_gif(destination.as_ref(), &playback));
    console.report(&diagnostics);

    let renderer = Renderer::new(args.engine.options(EngineChoice::Auto));
    let pass = program.find_pass(&args.pass)?;
    let still = Shots { pass, depth: Depth::Bytes, take: Take::Last };
    let mut shots = destination.as_ref().map_or(still, |to| to.shots(pass));
    if args.timing && shots.take == Take::Last {
        shots.take = Take::LastOfAll;
    }
    let job = renderer.job(&program, &playback, shots)?;
    let guard = Guard::default();
    guard.protect([&args.input]);
    guard.protect(program.source_files());
    guard.protect(playback::library(&project).files_of(&program));
    let (mut bar, mut measured) = (progress_bar(console), None);
    let measure = &mut measured;
    let saved = save(&guard, &job, destination.as_ref(), seconds, move |done, total| {
        *measure = Some(Timing::after(done, start, *measure));
        bar(done, total);
    });
    let mut late = job.take_warnings();
    late.extend(saved.as_ref().err().into_iter().flat_map(Error::diagnostics).cloned());
    console.report(&late);
    diagnostics.extend(late);
    let Saved { last, has_sound } = match saved {
        Ok(saved) => saved,
        Err(error) => return Ok(console.finish(Outcome::Failure(error.fault()), (), &diagnostics)),
    };

    match &last {
        Some(picture) if is_piped => console.print(png_bytes(&picture.to_rgb8()))?,
        Some(picture) if args.show => {
            console.say(playback::preview(&picture.to_rgb8(), PREVIEW_COLUMNS))
        }
        _ => {}
    }
    let reply = Reply {
        output: file.map(|path| path.display().to_string()),
        pass: shots.pass,
        size: last.map(|picture| [picture.width(), picture.height()]),
        frames: playback.frames,
        seconds,
        sound: has_sound,
        engine: job.engine(),
        timing: measured.filter(|_| args.timing && shots.pass != PassId::SOUND),
    };
    if let Some(output) = &reply.output {
        let contents = reply.contents(shots.take == Take::Each);
        console.say(format!("wrote {output}: {contents}, with {}", reply.engine.description));
    }
    if let Some(Timing { first_ms, frame_ms }) = reply.timing {
        let later = frame_ms.map(|ms| format!(", then {ms:.2} ms a frame")).unwrap_or_default();
        console.say(format!(
            "first frame after {first_ms:.0} ms{later}, with {}",
            reply.engine.description
        ));
    }
    Ok(console.finish(Outcome::Success, reply, &diagnostics))
}

/// What to play for `destination`, and how many seconds that lasts.
fn length(
    flags: &PlaybackFlags,
    project: &Project,
    destination: Option<&Destination>,
) -> (Playback, f64) {
    let settings = &project.settings.render;
    let kind = destination.filter(|to| to.is_moving()).map(|to| to.kind);
    let mut usual = Playback::of(project);
    if kind == Some(Kind::Gif) {
        usual.fps = settings.fps.unwrap_or(FASTEST_GIF_RATE);
    }
    let mut playback = flags.playback_over(usual);
    let unless_said = match kind {
        None => None,
        Some(Kind::Wav) => settings.duration.or(Some(USUAL_SOUND_SECONDS)),
        Some(_) => settings.duration.or(settings.frames.is_none().then_some(USUAL_SECONDS)),
    };
    let duration = flags.duration.or(unless_said.filter(|_| flags.frames.is_none()));
    playback.frames = duration.map_or(playback.frames, |seconds| playback.frames_in(seconds));
    // Sound alone need not end with a frame.
    let exact = duration.filter(|_| kind == Some(Kind::Wav));
    let seconds = exact.unwrap_or(f64::from(playback.frames) / playback.fps);
    (playback, seconds)
}

fn slow_gif(destination: Option<&Destination>, playback: &Playback) -> Option<Diagnostic> {
    (destination?.kind == Kind::Gif && playback.fps > FASTEST_GIF_RATE).then(|| {
        let message = format!(
            "a GIF shows at most {FASTEST_GIF_RATE} frames a second, so this one plays slowly"
        );
        Diagnostic::warning(Code::Usage, message)
            .with_help(format!("use `--fps {FASTEST_GIF_RATE}`"))
    })
}

fn save(
    guard: &Guard,
    job: &Job,
    destination: Option<&Destination>,
    seconds: f64,
    progress: impl FnMut(u64, u64),
) -> Result<Saved> {
    match destination {
        Some(destination) => destination.save(guard, job, seconds, progress),
        None => {
            let last = job.pictures()?.with_progress(progress).only()?;
            Ok(Saved { last: Some(last), has_sound: false })
        }
    }
}

/// Draws a bar on a terminal once a job has taken long enough to wonder about.
fn progress_bar(console: &Console) -> impl FnMut(u64, u64) + use<> {
    const PATIENCE: Duration = Duration::from_millis(300);
    let (start, is_wanted) = (Instant::now(), !console.json && !console.quiet);
    let mut bar = None;
    move |done, total| {
        if is_wanted && start.elapsed() > PATIENCE {
            let bar = bar.get_or_insert_with(|| {
                let style =
                    ProgressStyle::with_template("rendering {wide_bar} {pos}/{len}, {eta} left");
                let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
                ProgressBar::new(total).with_style(style).with_finish(ProgressFinish::AndClear)
            });
            bar.set_position(done);
        }
    }
}

impl Timing {
    /// The times as frame number `done` ends, given those of the frames before.
    fn after(done: u64, start: Instant, so_far: Option<Self>) -> Self {
        let now_ms = start.elapsed().as_secs_f64() * 1000.0;
        let first_ms = so_far.map_or(now_ms, |timing| timing.first_ms);
        Self { first_ms, frame_ms: (done > 1).then(|| (now_ms - first_ms) / (done - 1) as f64) }
    }
}

impl Reply {
    fn contents(&self, is_moving: bool) -> String {
        let Self { frames, seconds, .. } = *self;
        let seconds = (seconds * 100.0).round() / 100.0;
        let plural = if frames == 1 { "" } else { "s" };
        let sound = if self.sound { " and sound" } else { "" };
        match self.size {
            None => format!("{seconds} s of sound"),
            Some([w, h]) if is_moving => {
                format!("{frames} frame{plural} of {w}x{h}{sound}, {seconds} s")
            }
            Some([w, h]) => format!("{w}x{h}"),
        }
    }
}
