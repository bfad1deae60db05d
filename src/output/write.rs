//! Runs a production's job into its files.

use std::io::{BufWriter, Cursor};
use std::path::{Path, PathBuf};

use super::destination::Destination;
use super::error::{Encoded, Failure};
use super::finish::{Finish, Meaning};
use super::format::Format;
use super::ktx::Shape;
use super::production::{Form, Production};
use super::recipe::Output;
use super::soundtrack::{Soundtrack, frames_in};
use super::video::Codecs;
use super::{Strips, ffmpeg, gif, ktx, next_picture, png, still, wav, webp};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::files::{Batch, Guard, Pending};
use crate::runtime::{Frame, Job, Progress, Take};

#[derive(Default)]
pub(super) struct Written {
    pub last: Option<Frame>,
    pub png: Option<Vec<u8>>,
    pub has_sound: bool,
    pub warnings: Vec<Diagnostic>,
}

impl Production {
    pub(super) fn write(
        &self,
        job: &Job,
        guard: &Guard,
        progress: impl FnMut(Progress),
    ) -> Result<Written> {
        let Self { finish, recipe, .. } = self;
        let wants_sound = finish.format.has_sound() && !recipe.mute;
        let has_sound = wants_sound && (job.has_sound() || self.matched.sound.is_some());
        self.paths().try_for_each(|path| guard.check(&path))?;
        let codecs = Codecs::of(finish, matches!(self.form, Form::Animation));
        codecs.as_ref().map(|codecs| codecs.require(has_sound)).transpose()?;

        let mut written = Written { has_sound, ..Written::default() };
        let mut files = Files { guard, batch: guard.batch(), finish, codecs, track: None };
        if let (Form::Sound, Some(to)) = (self.form, &self.destination) {
            files.batch.add(self.write_sound(job, guard, &to.path, progress)?);
            files.batch.commit()?;
            return Ok(written);
        }
        if has_sound {
            let scratch = std::env::temp_dir().join("shadeport-sound.wav");
            files.track = Some(self.write_sound(job, &Guard::default(), &scratch, |_| {})?);
        }

        let keeps_last = recipe.keeps_last || recipe.output == Output::None;
        let mut watch =
            Watch { last: keeps_last.then(Vec::new), rows: 0, is_clear: finish.has_alpha };
        let mut drawn = job.strips()?.with_progress(progress);
        let strips = &mut drawn.by_ref().map(|strip| {
            let mut strip = strip?;
            watch.see(&strip, job.size())?;
            if finish.meaning == Meaning::Linear {
                strip.make_linear();
            }
            Ok(strip)
        });
        match &self.destination {
            Some(to) => self.write_pictures(strips, to, &mut files)?,
            None if recipe.output == Output::Png => {
                let png = Cursor::new(written.png.insert(Vec::new()));
                still::write(strips, finish, png).map_err(|it| it.about("the PNG".as_ref()))?;
            }
            None => {}
        }
        // The job may still fail, or report its end.
        strips.try_for_each(|strip| strip.map(drop))?;
        written.last = watch
            .last
            .map(|strips| Frame::join(job.size(), strips.into_iter().map(Ok)))
            .transpose()?;
        written.warnings.extend((watch.is_clear && self.program.keeps_alpha()).then(all_clear));
        files.batch.commit()?;
        Ok(written)
    }

    fn pictures(&self) -> u32 {
        if self.shots.take == Take::Each { self.playback.frames } else { 1 }
    }

    /// Every file that will be written.
    fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.destination.iter().flat_map(move |to| {
            let frames = 0..if to.is_numbered() { self.pictures() } else { 1 };
            frames.flat_map(move |frame| match self.form {
                Form::Faces => to.faces_of(frame).to_vec(),
                Form::Sprites(_) => vec![to.path.clone(), atlas_of(&to.path)],
                _ => vec![to.path_of(frame)],
            })
        })
    }

    fn write_pictures(&self, strips: Strips, to: &Destination, files: &mut Files) -> Result<()> {
        let (finish, path) = (&self.finish, to.path.as_path());
        let clock @ (frames, fps) = (self.pictures(), self.playback.fps);
        match self.form {
            Form::Stills | Form::Faces => {
                self.paths().try_for_each(|path| files.still(strips, &path))
            }
            Form::Cubemaps => self.paths().try_for_each(|path| {
                files.add(&path, |file| ktx::write(strips, finish, Shape::Cube, file))
            }),
            Form::Volume => {
                files.add(path, |file| ktx::write(strips, finish, Shape::Volume(frames), file))
            }
            Form::Sprites(sheet) => {
                files.still(&mut sheet.strips(strips), path)?;
                let image = path.file_name().unwrap_or_default().to_string_lossy();
                let atlas = sheet.atlas(&image, f64::from(frames) / self.seconds, finish.has_alpha);
                Ok(files.batch.write(&atlas_of(path), atlas)?)
            }
            Form::Animation if files.codecs.is_some() => files.pipe(strips, fps, path),
            Form::Animation => files.add(path, |file| match finish.format {
                Format::Gif => gif::write(strips, finish, clock, file),
                Format::WebP => webp::animated(strips, finish, clock, file),
                _ => png::animated(strips, finish, clock, file),
            }),
            Form::Sound => Ok(()),
        }
    }

    fn write_sound(
        &self,
        job: &Job,
        guard: &Guard,
        path: &Path,
        progress: impl FnMut(Progress),
    ) -> Result<Pending> {
        let carried = self.matched.sound.as_ref().map(|sound| sound.record()).transpose()?;
        let length = frames_in(self.seconds);
        let track = Soundtrack {
            // With neither, the job says that it has no Sound pass.
            job: (job.has_sound() || carried.is_none()).then_some(job),
            carried,
            start: self.playback.time,
            length,
            fade: frames_in(self.shots.fade).min(length),
        };
        let sound = track.play(progress)?;
        fill(guard, path, |file| wav::write(sound, length, file))
    }
}

/// The files of one production, which appear together.
struct Files<'a> {
    guard: &'a Guard,
    batch: Batch,
    finish: &'a Finish,
    /// Present if ffmpeg encodes them.
    codecs: Option<Codecs>,
    /// A WAV file with a video's sound.
    track: Option<Pending>,
}

impl Files<'_> {
    fn add(
        &mut self,
        path: &Path,
        encode: impl FnOnce(&mut BufWriter<Pending>) -> Encoded,
    ) -> Result<()> {
        self.batch.add(fill(self.guard, path, encode)?);
        Ok(())
    }

    fn still(&mut self, strips: Strips, path: &Path) -> Result<()> {
        let finish = self.finish;
        match self.codecs {
            Some(_) => self.pipe(&mut next_picture(strips, finish.size[1]), 1.0, path),
            None => self.add(path, |file| still::write(strips, finish, file)),
        }
    }

    /// Has ffmpeg encode all of `strips`.
    fn pipe(&mut self, strips: Strips, fps: f64, path: &Path) -> Result<()> {
        let track = self.track.as_ref().map(Pending::path);
        let arguments = self.codecs.as_ref().map(|it| it.arguments(fps, track)).unwrap_or_default();
        let file = self.guard.create(path)?;
        ffmpeg::encode(&arguments, strips, &file, path)?;
        self.batch.add(file);
        Ok(())
    }
}

fn fill(
    guard: &Guard,
    path: &Path,
    encode: impl FnOnce(&mut BufWriter<Pending>) -> Encoded,
) -> Result<Pending> {
    let mut file = BufWriter::with_capacity(1 << 16, guard.create(path)?);
    let flushed = encode(&mut file)
        .and_then(|()| file.into_inner().map_err(|it| Failure::from(it.into_error())));
    flushed.map_err(|failure| failure.about(path))
}

fn atlas_of(sheet: &Path) -> PathBuf {
    sheet.with_extension("json")
}

/// Looks at the strips on their way to an encoder.
struct Watch {
    /// The strips of the latest picture, if that is to be kept.
    last: Option<Vec<Frame>>,
    /// How many rows those have.
    rows: u32,
    /// Whether every pixel so far was transparent.
    is_clear: bool,
}

impl Watch {
    fn see(&mut self, strip: &Frame, size: [u32; 2]) -> Result<()> {
        self.is_clear = self.is_clear && strip.rgba8().all(|pixel| pixel[3] == 0);
        if let Some(strips) = &mut self.last {
            if self.rows == size[1] {
                (*strips, self.rows) = (Vec::new(), 0);
            }
            if strips.is_empty() {
                // Room for the strips, and for the picture that they make.
                _ = Frame::claim([size[0], 2 * size[1]], strip.depth())?;
            }
            self.rows += strip.height();
            strips.push(strip.clone());
        }
        Ok(())
    }
}

fn all_clear() -> Diagnostic {
    Diagnostic::warning(Code::Usage, "every pixel is transparent")
        .with_note("the site ignores the Image's alpha, so many shaders leave it at 0")
}
