//! Finds the file behind an input, or its stand-in, and opens it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::analyser::Analyser;
use super::cache::Cache;
use super::error::open_file;
use super::feed::Motion;
use super::ffmpeg::Place;
use super::measure::Sound;
use super::standin::{self, Clip};
use super::video::Video;
use super::{Feed, Measure, Microphone, Texels, Track, Warnings, ktx, picture, volume};
use crate::diagnostic::{Code, Control, Diagnostic};
use crate::files::{Opened, Vfs};
use crate::program::Program;
use crate::project::{Dimension, Filter, Input, Media, Sampling, Shape, Stock, Wrap};

/// Opens inputs. Clones share what was decoded and what was warned of, across threads.
#[derive(Clone, Default)]
pub(crate) struct Library {
    files: Vfs,
    folders: Vec<PathBuf>,
    microphone: Option<Microphone>,
    /// A video that is played frame by frame.
    paced: Option<Input>,
    warnings: Warnings,
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    stills: Cache<(Origin, Dimension, Sampling), Texels>,
    tracks: Cache<PathBuf, Track>,
}

/// Where media turned out to be.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Origin {
    /// `grey` marks the stock pictures that the site loads with one component.
    File {
        path: PathBuf,
        grey: bool,
    },
    Builtin(String),
}

impl Library {
    /// Looks for the site's stock files in `folders` alone, so results do not depend on the machine.
    pub fn new(folders: Vec<PathBuf>) -> Self {
        Self { folders, ..Self::default() }
    }

    /// Also looks in the per-user folder, last.
    pub fn with_user_folder(mut self) -> Self {
        self.folders.extend(data_folder().map(|data| data.join("shadeport").join("media")));
        self
    }

    /// The same library, reading where `program` does and looking in its folders first.
    pub fn of(&self, program: &Program) -> Self {
        let own = self.folders.iter().filter(|folder| !program.media_folders.contains(folder));
        let folders = program.media_folders.iter().chain(own).cloned().collect();
        Self { files: program.files.clone(), folders, ..self.clone() }
    }

    /// Feeds microphone channels from a live input.
    #[cfg(feature = "viewer")]
    pub fn with_microphone(mut self, microphone: Microphone) -> Self {
        self.microphone = Some(microphone);
        self
    }

    /// Opens an input, or gives `None` for one that the runtime itself draws: a target or the keyboard.
    pub fn open(&self, input: &Input, sampling: Sampling) -> Result<Option<Feed>, Diagnostic> {
        const SIGNAL: &str = "a synthetic signal stands in";
        let motion = match input {
            Input::Target(_) | Input::Keyboard | Input::KeyReleases => {
                return Ok(None);
            }
            Input::Texture(media) => return self.still(media, "london", input, sampling).map(Some),
            Input::Cubemap(media) => return self.still(media, "forest", input, sampling).map(Some),
            Input::Volume(media) => {
                return self.still(media, "rgba-noise-3d", input, sampling).map(Some);
            }
            Input::Video(media) => match self.locate(media, "video-3") {
                Origin::File { path, .. } => Motion::Video(Video::open(
                    &self.files,
                    &path,
                    self.paced.as_ref() == Some(input),
                )?),
                Origin::Builtin(name) => Motion::Clip(standin::clip(&name)?),
            },
            Input::Audio(media) => match self.locate(media, "music") {
                Origin::File { path, .. } => Motion::Track(self.track(path)?, Analyser::new()),
                Origin::Builtin(_) => Motion::Synthetic,
            },
            Input::Stream(address) => {
                let fault = format!("the stream {} is not fetched", address.escape_debug());
                self.warn_of_device(&fault, SIGNAL, "song.mp3");
                Motion::Synthetic
            }
            Input::Microphone => match &self.microphone {
                Some(microphone) => Motion::Microphone(microphone.clone(), Analyser::new()),
                None => {
                    self.warn_of_device("no microphone is in use", SIGNAL, "voice.wav");
                    Motion::Synthetic
                }
            },
            Input::Webcam => {
                self.warn_of_device("no webcam is in use", "a cartoon stands in", "clip.mp4");
                Motion::Camera(Clip::webcam())
            }
        };
        Feed::moving(motion, sampling).map(Some)
    }

    /// The same library, whose warnings go to `warnings`.
    pub fn warning_to(&self, warnings: &Warnings) -> Self {
        Self { warnings: warnings.clone(), ..self.clone() }
    }

    pub fn warnings(&self) -> &Warnings {
        &self.warnings
    }

    /// The same library, in which the video `input` shows each of its frames for equally long.
    pub fn pacing(self, input: Option<&Input>) -> Self {
        Self { paced: input.cloned(), ..self }
    }

    /// What `input` has for an output to match, if it is a picture, a video or music.
    pub fn measure(&self, input: &Input) -> Result<Option<Measure>, Diagnostic> {
        let plain = Sampling { filter: Filter::Nearest, wrap: Wrap::Clamp, flip: false };
        let (Input::Texture(media) | Input::Video(media) | Input::Audio(media)) = input else {
            return Ok(None);
        };
        let Some(feed) = self.clone().pacing(Some(input)).open(input, plain)? else {
            return Ok(None);
        };
        let mut measure = feed.measure()?;
        if let (Input::Audio(_), Origin::File { path, .. }, Some(period)) =
            (input, self.locate(media, "music"), measure.seconds)
        {
            let place =
                Place::of(&self.files, &path).map_err(|error| error.about("audio", &path))?;
            measure.sound = Some(Sound { path, place: Arc::new(place), lead: 0.0, period });
        }
        Ok(Some(measure))
    }

    fn still(
        &self,
        media: &Media,
        fallback: &str,
        input: &Input,
        mut sampling: Sampling,
    ) -> Result<Feed, Diagnostic> {
        let (origin, dimension) = (self.locate(media, fallback), input.dimension());
        match dimension {
            Dimension::Flat => {}
            Dimension::Cube => sampling.wrap = Wrap::Clamp,
            Dimension::Volume => sampling.flip = false,
        }
        let files = match &origin {
            Origin::File { path, .. } if dimension == Dimension::Cube => {
                picture::face_paths(&self.files, path)
            }
            Origin::File { path, .. } => vec![path.clone()],
            Origin::Builtin(_) => Vec::new(),
        };
        let make = || {
            let texels = match (&origin, dimension) {
                (Origin::Builtin(name), _) => standin::still(name, dimension),
                (Origin::File { path, .. }, _) if let Some(file) = self.open_ktx(path) => {
                    ktx::read(file, dimension).map_err(|error| error.about("a texture", path))
                }
                (Origin::File { path, grey }, Dimension::Flat) => {
                    picture::read_texture(&self.files, path, *grey)
                }
                (Origin::File { .. }, Dimension::Cube) => {
                    picture::read_cubemap(&self.files, &files)
                }
                (Origin::File { path, .. }, Dimension::Volume) => volume::read(&self.files, path),
            };
            texels.map(|texels| texels.prepared(sampling))
        };
        // Wrapping changes no texel, so channels that differ only in that share theirs.
        let key = (origin.clone(), dimension, Sampling { wrap: Wrap::Clamp, ..sampling });
        let weigh = |texels: &Texels| texels.levels.iter().map(|level| level.bytes().len()).sum();
        let stamps = files.iter().map(|path| self.files.stamp(path)).collect();
        let painter =
            if let Origin::Builtin(name) = &origin { standin::frame_sized(name) } else { None };
        Ok(Feed::still(self.shared.stills.get(key, stamps, weigh, make)?, sampling)
            .painted_by(painter))
    }

    fn open_ktx(&self, path: &Path) -> Option<Opened> {
        let open = || open_file(&self.files, path).ok();
        ktx::is_one(open()?).then(open)?
    }

    fn track(&self, path: PathBuf) -> Result<Arc<Track>, Diagnostic> {
        let stamps = vec![self.files.stamp(&path)];
        let weigh = |track: &Track| size_of_val(track.frames.as_slice());
        self.shared.tracks.get(path.clone(), stamps, weigh, || Track::read(&self.files, &path))
    }

    /// `fallback` names the stand-in for a file of the site's that is not in its picker.
    fn locate(&self, media: &Media, fallback: &str) -> Origin {
        let is_grey = |stock: &Stock| matches!(stock.shape, Shape::Texture { components: 1, .. });
        let name = match media {
            Media::Builtin(name) => return Origin::Builtin(name.clone()),
            Media::File(path) => {
                // A legacy name such as `tex10.png` could be anybody's file.
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                let grey = Stock::by_file(&name).is_some_and(|s| s.file == name && is_grey(s));
                return Origin::File { path: path.clone(), grey };
            }
            Media::Stock(name) => name.as_str(),
        };
        let stock = Stock::by_file(name);
        if let Some(path) = self.find_stock(name) {
            return Origin::File { path, grey: stock.is_some_and(is_grey) };
        }

        let (title, builtin) = stock.map_or((name, fallback), |stock| (stock.title, stock.builtin));
        let message = format!("the site's {title:?} is not here, so `builtin:{builtin}` stands in");
        let folders: Vec<_> = self.folders.iter().map(|path| path.display().to_string()).collect();
        let help = match folders.as_slice() {
            [] => format!("to use the real {}, name its folder", name.escape_debug()),
            _ => format!(
                "to use the real one, put {} in {}, or name its folder",
                name.escape_debug(),
                folders.join(", ")
            ),
        };
        self.warnings.add(Diagnostic::warning(Code::Media, message).with_remedy(
            help,
            Control::MediaFolder,
            "DIR",
        ));
        Origin::Builtin(builtin.to_owned())
    }

    /// Where the site's file called `name` is, if it is here.
    fn find_stock(&self, name: &str) -> Option<PathBuf> {
        let names = Stock::by_file(name).map_or([name; 2], |stock| [stock.file, stock.legacy]);
        let names = names.map(|name| Path::new(name).file_name().unwrap_or_default());
        let mut paths = self.folders.iter().flat_map(|folder| names.map(|name| folder.join(name)));
        paths.find(|path| self.files.is_file(path))
    }

    /// The media files that playing `program` can read.
    pub fn files_of(&self, program: &Program) -> Vec<PathBuf> {
        let library = self.of(program);
        let channels = program.passes.iter().flat_map(|pass| &pass.channels);
        channels.flat_map(|channel| library.files_behind(&channel.input)).collect()
    }

    /// The files that `input` reads. A stand-in has none.
    pub fn files_behind(&self, input: &Input) -> Vec<PathBuf> {
        let file = |media: &Media| match media {
            Media::File(path) => Some(path.clone()),
            Media::Stock(name) => self.find_stock(name),
            Media::Builtin(_) => None,
        };
        let files = match input {
            Input::Cubemap(media) => {
                file(media).map(|path| picture::face_paths(&self.files, &path))
            }
            Input::Texture(media)
            | Input::Volume(media)
            | Input::Video(media)
            | Input::Audio(media) => file(media).map(|path| vec![path]),
            _ => None,
        };
        files.unwrap_or_default()
    }

    fn warn_of_device(&self, fault: &str, remedy: &str, example: &str) {
        let warning = Diagnostic::warning(Code::Media, format!("{fault}, so {remedy}"));
        self.warnings.add(warning.with_remedy(
            "put a file in its place",
            Control::Channel,
            format!("0={example}"),
        ));
    }
}

/// Where this platform keeps a user's application data. The `dirs` crate would bring in a copyleft licence.
fn data_folder() -> Option<PathBuf> {
    let named =
        |variable| std::env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let at_home = |path| std::env::home_dir().map(|home| home.join(path));
    if cfg!(windows) {
        named("APPDATA")
    } else if cfg!(target_os = "macos") {
        at_home("Library/Application Support")
    } else {
        named("XDG_DATA_HOME").or_else(|| at_home(".local/share"))
    }
}
