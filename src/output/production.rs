//! A recipe with everything settled, ready to run.

use super::destination::Destination;
use super::error::OutputError;
use super::finish::{Finish, Meaning};
use super::format::Format;
use super::gif::FASTEST_RATE;
use super::length::Length;
use super::recipe::{Arrangement, Kind, MOST_SLICES, Output, Recipe};
use super::sprites::Sheet;
use crate::diagnostic::{Code, Control, Diagnostic, Error, Result};
use crate::files::Guard;
use crate::media::{Library, Measure};
use crate::program::Program;
use crate::project::{Input, Pass, PassId, Project, Role};
use crate::runtime::{Cancel, EngineInfo, Frame, Playback, Progress, Renderer, Shots, Take};
use crate::syntax::Lexer;

/// A compiled shader and the settled plan for its output. [`Recipe::prepare`] makes one.
#[derive(Clone, Debug)]
pub struct Production {
    pub(super) program: Program,
    pub(super) playback: Playback,
    pub(super) shots: Shots,
    pub(super) seconds: f64,
    pub(super) finish: Finish,
    pub(super) form: Form,
    /// `None` for a PNG in memory, and for no output.
    pub(super) destination: Option<Destination>,
    /// The matched channel's medium.
    pub(super) matched: Measure,
    pub(super) recipe: Recipe,
    warnings: Vec<Diagnostic>,
    cancel: Cancel,
}

/// How pictures are put into files.
#[derive(Clone, Copy, Debug)]
pub(super) enum Form {
    /// One picture in a file: of the last frame, or of each if they are numbered.
    Stills,
    /// The same for each face of a cubemap.
    Faces,
    /// The same, with a whole cubemap in a texture file.
    Cubemaps,
    Volume,
    Sprites(Sheet),
    /// Every frame in one file.
    Animation,
    Sound,
}

/// What a production made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Saved {
    /// The name of the pass that was taken.
    pub pass: String,
    /// The width and height of a picture in the output, unless it is sound alone.
    pub size: Option<[u32; 2]>,
    /// How many frames the output spans.
    pub frames: u32,
    /// How long those last.
    pub seconds: f64,
    /// Whether the output holds every frame, and not only the last.
    pub is_moving: bool,
    /// Whether sound was written.
    pub has_sound: bool,
    /// What drew it.
    pub engine: EngineInfo,
    /// The last picture, if the recipe [keeps it](Recipe::keeps_last) or has no output.
    pub last: Option<Frame>,
    /// The file that [`Output::Png`] asks for.
    pub png: Option<Vec<u8>>,
    /// What rendering noticed, such as a stand-in for a missing texture.
    pub warnings: Vec<Diagnostic>,
}

impl Recipe {
    /// Compiles `project` and settles the plan. Whatever cannot be done is refused here, or by
    /// [`Production::run`] before it draws.
    pub fn prepare(&self, project: &Project) -> Result<Production> {
        let destination = match &self.output {
            Output::File(path) => Some(Destination::new(path)?),
            Output::None | Output::Png => None,
        };
        let to = destination.as_ref();
        let (format, is_moving) = (to.map_or(Format::Png, |to| to.format), self.is_moving(to));
        let mut project = project.clone();
        let name = self.pass.as_deref().unwrap_or(PassId::IMAGE.key());
        let name = if make_lone_cubemap(&mut project, name) { PassId::CUBE_A.key() } else { name };
        let is_image = format != Format::Wav && name.eq_ignore_ascii_case(PassId::IMAGE.key());
        let kind = Kind { format, is_moving, is_image };
        let recipe = self.over(&project.settings.render, kind);
        recipe.check(kind, to)?;

        let has_alpha = recipe.alpha.unwrap_or(project.keeps_alpha && format.has_alpha());
        let program = Program::compile(project.keep_alpha(has_alpha && is_image))?;
        let pass = if format == Format::Wav { PassId::SOUND } else { program.find_pass(name)? };
        let (input, matched) = match &recipe.matching {
            Some(channel) => measure(&program, channel).map(|(input, it)| (Some(input), it))?,
            None => (None, Measure::default()),
        };
        let Length { playback, stride, seconds } = Length::of(&recipe, &project, kind, &matched);

        let [width, height, layers] = match format {
            Format::Wav => [1; 3],
            _ => program.extent(program.pass(pass)?.target, playback.size),
        };
        let form = match (recipe.arrangement, to) {
            (Some(_), _) if layers > 1 => {
                return Err(OutputError::Contradiction("a cubemap has no sprites or slices").into());
            }
            (Some(Arrangement::Sprites(grid)), _) => {
                Form::Sprites(Sheet { grid, cell: [width, height] })
            }
            (Some(Arrangement::Slices(_)), _) if width.max(height) > MOST_SLICES => {
                return Err(
                    OutputError::Contradiction("a volume has at most 2048 texels a side").into()
                );
            }
            (Some(Arrangement::Slices(_)), _) => Form::Volume,
            _ if format == Format::Wav => Form::Sound,
            (_, Some(to)) if layers > 1 && to.names_faces() => Form::Faces,
            _ if layers > 1 && format == Format::Ktx2 => Form::Cubemaps,
            (_, Some(to)) if is_moving && !to.is_numbered() => Form::Animation,
            _ => Form::Stills,
        };
        let is_texture = matches!(form, Form::Faces | Form::Cubemaps | Form::Volume);
        let is_data = matches!(form, Form::Volume) || !is_image && layers == 1;
        let finish = Finish {
            format,
            size: match form {
                Form::Sprites(sheet) => sheet.size(),
                _ if is_texture => [width, height],
                _ => Shots::sheet([width, height, layers]),
            },
            // A texture file holds a buffer as it is.
            has_alpha: has_alpha || format == Format::Ktx2 && !is_image,
            is_deep: recipe.deep == Some(true),
            quality: recipe.quality,
            meaning: match recipe.linear {
                Some(true) => Meaning::Linear,
                _ if is_data => Meaning::Data,
                _ => Meaning::Displayed,
            },
            drawn: program
                .targets
                .get(program.pass(pass).map_or(pass.into(), |it| it.target))
                .format
                .into(),
        };
        if finish.size.iter().any(|&side| side > format.longest_side()) {
            return Err(OutputError::TooLarge { format, size: finish.size }.into());
        }
        let shots = Shots {
            pass: pass.key().to_owned(),
            depth: finish.depth(),
            take: match (is_moving, recipe.draws_all) {
                (true, _) => Take::Each,
                (false, true) => Take::LastOfAll,
                (false, false) => Take::Last,
            },
            samples: recipe.samples.unwrap_or(1),
            shutter: recipe.shutter.unwrap_or(0.0),
            warmup: recipe.warmup.unwrap_or(0.0),
            fade: recipe.fade.unwrap_or(0.0),
            stride,
            is_texture,
            // At another rate, frames are dropped or repeated to stay in time.
            every_frame_of: input.filter(|_| matched.rate == Some(playback.fps)),
        };
        shots.check(&playback)?;

        let mut warnings = program.warnings().to_vec();
        warnings.extend((format == Format::Gif && playback.fps > FASTEST_RATE).then(slow_gif));
        let cancel = Cancel::default();
        Ok(Production {
            program,
            playback,
            shots,
            seconds,
            finish,
            form,
            destination,
            matched,
            recipe,
            warnings,
            cancel,
        })
    }
}

impl Production {
    /// What loading, compiling and planning noticed.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The size, the clock and the number of frames that were settled on.
    pub fn playback(&self) -> &Playback {
        &self.playback
    }

    /// Takes the date, the mouse and the keys from `playback`, and nothing else.
    pub fn with_controls(mut self, playback: &Playback) -> Self {
        let Playback { size, time, frames, fps, .. } = self.playback;
        self.playback = Playback { size, time, frames, fps, ..playback.clone() };
        self
    }

    /// Lets `cancel` stop the run.
    pub fn with_cancel(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }

    /// Draws and writes. If it fails or is cancelled, no file is made or changed. It never replaces
    /// a file that the shader reads.
    pub fn run(&self, renderer: &Renderer, progress: impl FnMut(Progress)) -> Result<Saved> {
        self.run_guarded(renderer, &Guard::default(), progress)
    }

    /// The same, as part of a larger job whose files `guard` knows.
    pub fn run_guarded(
        &self,
        renderer: &Renderer,
        guard: &Guard,
        progress: impl FnMut(Progress),
    ) -> Result<Saved> {
        guard.protect(self.program.source_files());
        guard.protect(renderer.library().files_of(&self.program));
        let job =
            renderer.job(&self.program, &self.playback, &self.shots)?.with_cancel(&self.cancel);
        let written = self.write(&job, guard, progress).map_err(|error| {
            let all = [job.warnings().as_slice(), error.diagnostics()].concat();
            Error::check(all).err().unwrap_or(error)
        })?;
        Ok(Saved {
            pass: self.shots.pass.clone(),
            size: (!matches!(self.form, Form::Sound)).then_some(self.finish.size),
            frames: self.playback.frames,
            seconds: self.seconds,
            is_moving: self.shots.take == Take::Each,
            has_sound: written.has_sound,
            engine: job.engine(),
            last: written.last,
            png: written.png,
            warnings: [job.warnings(), written.warnings].concat(),
        })
    }
}

/// Makes Cube A of a lone file that has `mainCubemap`, if `wanted` is that or it has no `mainImage`.
fn make_lone_cubemap(project: &mut Project, wanted: &str) -> bool {
    let [pass @ Pass { role: Role::Image, .. }] = project.passes.as_mut_slice() else {
        return false;
    };
    let text = pass.source.text();
    let has =
        |word: &str| text.contains(word) && Lexer::new(text).any(|it| text[it.range] == *word);
    let is =
        |id: PassId| [id.key(), id.title()].iter().any(|name| name.eq_ignore_ascii_case(wanted));
    let is_cubemap = has("mainCubemap")
        && (is(PassId::CUBE_A) || is(PassId::IMAGE) && !has("mainImage") && !has("main"));
    if is_cubemap {
        let channels = std::mem::take(&mut pass.channels);
        *pass = Pass { channels, ..Pass::new(PassId::CUBE_A, pass.source.clone()) };
    }
    is_cubemap
}

/// The medium on `channel`, in the last pass that has one there.
fn measure(program: &Program, channel: &str) -> Result<(Input, Measure)> {
    let is_digit = matches!(channel.as_bytes(), [b'0'..=b'9']);
    let sampler = if is_digit { format!("iChannel{channel}") } else { channel.to_owned() };
    let library = Library::default().with_user_folder().of(program);
    for bound in program.passes_in_order().iter().rev().filter_map(|pass| pass.channel(&sampler)) {
        if let Some(measure) = library.measure(&bound.input)? {
            return Ok((bound.input.clone(), measure));
        }
    }
    let message = format!("`{sampler}` has no picture, video or music to match");
    let example = format!("{channel}=clip.mp4");
    Err(Diagnostic::error(Code::Usage, message)
        .with_remedy("bind one", Control::Channel, example)
        .into())
}

fn slow_gif() -> Diagnostic {
    let message =
        format!("a GIF shows at most {FASTEST_RATE} frames a second, so this one plays slowly");
    Diagnostic::warning(Code::Usage, message).with_remedy(
        "lower the frame rate",
        Control::Fps,
        FASTEST_RATE,
    )
}
