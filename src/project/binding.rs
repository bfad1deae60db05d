//! A channel as people write it, in `--channel` and in the project file.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::error::Unusable;
use super::sniff::{Content, sniff};
use super::{
    Channel, Filter, Input, Media, PassId, Project, Role, STOCK, Sampling, Stock, TargetId,
    Unstated, Wrap,
};
use crate::diagnostic::{Code, Diagnostic};
use crate::files::Vfs;

/// The words for one setting, each with its meaning. The first for a meaning is the one we write.
pub(crate) type Words<T> = [(&'static str, T)];

pub(crate) const FILTERS: &Words<Filter> =
    &[("nearest", Filter::Nearest), ("linear", Filter::Linear), ("mipmap", Filter::Mipmap)];

pub(crate) const WRAPS: &Words<Wrap> =
    &[("clamp", Wrap::Clamp), ("repeat", Wrap::Repeat), ("mirror", Wrap::Mirror)];

pub(crate) const KINDS: &Words<MediaKind> = &[
    ("texture", MediaKind::Texture),
    ("cubemap", MediaKind::Cubemap),
    ("volume", MediaKind::Volume),
    ("video", MediaKind::Video),
    ("audio", MediaKind::Audio),
];

const FLIPS: &Words<bool> = &[("true", true), ("false", false)];

/// The built-in pictures that stand for none of the site's.
const OUR_PICTURES: [&str; 9] = [
    "testcard",
    "terminal",
    "checker",
    "clouds",
    "white",
    "black",
    "transparent",
    "flat-normal",
    "flat-flow",
];

const DEVICES: &Words<Input> = &[
    ("keyboard", Input::Keyboard),
    ("webcam", Input::Webcam),
    ("microphone", Input::Microphone),
    ("mic", Input::Microphone),
    ("backbuffer", Input::Target(TargetId::IMAGE)),
];

/// Whether a channel's source of this name is something other than a pass or a file.
pub(super) fn is_source_word(word: &str) -> bool {
    DEVICES.iter().any(|(known, _)| *known == word)
}

/// The meaning of `word`, or an error that calls it a `what` and lists the choices.
pub(super) fn meaning<T: Clone>(words: &Words<T>, what: &str, word: &str) -> Result<T, Diagnostic> {
    let found = words.iter().find(|(known, _)| *known == word).map(|(_, meaning)| meaning.clone());
    found.ok_or_else(|| unknown(what, word, &words.iter().map(|it| it.0).collect::<Vec<_>>()))
}

fn unknown(what: &str, word: &str, known: &[&str]) -> Diagnostic {
    Diagnostic::error(Code::Usage, format!("unknown {what} `{word}`"))
        .with_suggestion(word, known.iter().copied())
        .with_note(format!("the choices are {}", known.join(", ")))
}

pub(crate) fn word_for<T: PartialEq>(words: &Words<T>, meaning: &T) -> &'static str {
    words.iter().find(|(_, known)| known == meaning).map_or("", |(word, _)| word)
}

/// What a media file is used as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MediaKind {
    /// A flat picture.
    Texture,
    /// Six pictures, named by the first.
    Cubemap,
    /// A 3D texture.
    Volume,
    /// A picture that moves.
    Video,
    /// A sound, as its spectrum and its waveform.
    Audio,
}

impl MediaKind {
    pub(crate) fn input(self, media: Media) -> Input {
        match self {
            Self::Texture => Input::Texture(media),
            Self::Cubemap => Input::Cubemap(media),
            Self::Volume => Input::Volume(media),
            Self::Video => Input::Video(media),
            Self::Audio => Input::Audio(media),
        }
    }

    /// The two parts of an input that is media.
    pub(crate) fn of(input: &Input) -> Option<(Self, &Media)> {
        match input {
            Input::Texture(media) => Some((Self::Texture, media)),
            Input::Cubemap(media) => Some((Self::Cubemap, media)),
            Input::Volume(media) => Some((Self::Volume, media)),
            Input::Video(media) => Some((Self::Video, media)),
            Input::Audio(media) => Some((Self::Audio, media)),
            _ => None,
        }
    }
}

/// What a sampler reads, and how. An option that is not given is as usual for that source.
///
/// As text it is a source and its options, such as `wall.png,filter=nearest,wrap=clamp`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Binding {
    pub(crate) source: String,
    pub(crate) kind: Option<MediaKind>,
    pub(crate) filter: Option<Filter>,
    pub(crate) wrap: Option<Wrap>,
    pub(crate) flip: Option<bool>,
}

impl Binding {
    /// Reads `SOURCE[,OPTION=VALUE]...`. A file's name may hold commas of its own.
    pub(crate) fn parse(mut text: &str, files: &Vfs) -> Result<Self, Diagnostic> {
        let mut binding = Self::default();
        while let Some((rest, option)) = text.rsplit_once(',')
            && let Some((key, word)) = option.split_once('=')
            && !files.exists(Path::new(text))
        {
            match key.trim() {
                "filter" => binding.filter = Some(meaning(FILTERS, "filter", word)?),
                "wrap" => binding.wrap = Some(meaning(WRAPS, "wrap", word)?),
                "kind" => binding.kind = Some(meaning(KINDS, "kind", word)?),
                "flip" => binding.flip = Some(meaning(FLIPS, "flip", word)?),
                key => {
                    meaning(&["filter", "wrap", "flip", "kind"].map(|k| (k, ())), "option", key)?
                }
            }
            text = rest;
        }
        Ok(Self { source: text.to_owned(), ..binding })
    }

    /// How to write `input`, with only the options that differ from the defaults.
    pub(crate) fn of(input: &Input, sampling: Sampling) -> Self {
        let mut kind = None;
        let source = match (input, MediaKind::of(input)) {
            (_, Some((_, Media::Builtin(name)))) => format!("builtin:{name}"),
            (_, Some((used_as, Media::File(path)))) => {
                kind = Some(used_as);
                path.display().to_string()
            }
            (_, Some((used_as, media @ Media::Stock(file)))) => {
                let stock = Stock::by_file(file);
                kind = stock.is_none_or(|s| s.input(media.clone()) != *input).then_some(used_as);
                format!("stock:{}", stock.map_or(file.as_str(), |stock| stock.builtin))
            }
            (Input::Target(target), _) if *target != TargetId::IMAGE => target.key().to_owned(),
            (Input::Stream(address), _) => format!("stream:{address}"),
            _ => word_for(DEVICES, input).to_owned(),
        };
        let usual = input.usual_sampling();
        Self {
            source,
            kind,
            filter: Some(sampling.filter).filter(|filter| *filter != usual.filter),
            wrap: Some(sampling.wrap).filter(|wrap| *wrap != usual.wrap),
            flip: Some(sampling.flip).filter(|flip| *flip != usual.flip),
        }
    }

    /// The channel called `name`, which is a digit or a sampler's name. Files lie in `folder`.
    pub(crate) fn channel(
        &self,
        name: &str,
        folder: &Path,
        project: &Project,
    ) -> Result<Channel, Diagnostic> {
        let sampler = match name.as_bytes() {
            [b'0'..=b'9'] => format!("iChannel{name}"),
            _ if is_identifier(array_of(name)) => name.to_owned(),
            _ => {
                let message = format!("`{name}` is no channel: give 0 to 3, or a sampler's name");
                return Err(Diagnostic::error(Code::Usage, message));
            }
        };
        let mut input = self.input(folder, project)?;
        if let (Some(kind), Some((_, media))) = (self.kind, MediaKind::of(&input)) {
            input = kind.input(media.clone());
        }
        let usual = input.usual_sampling();
        let sampling = Sampling {
            filter: self.filter.unwrap_or(usual.filter),
            wrap: self.wrap.unwrap_or(usual.wrap),
            flip: self.flip.unwrap_or(usual.flip),
        };
        let unstated = Unstated {
            filter: self.filter.is_none(),
            wrap: self.wrap.is_none(),
            flip: self.flip.is_none(),
        };
        Ok(Channel { sampler, input, sampling, unstated, is_guessed: false })
    }

    fn input(&self, folder: &Path, project: &Project) -> Result<Input, Diagnostic> {
        let unknown = |name: &str| {
            let all: Vec<_> = STOCK.iter().map(|stock| stock.builtin).chain(OUR_PICTURES).collect();
            Diagnostic::error(Code::Usage, format!("there is no `{}`", self.source))
                .with_suggestion(name, Stock::builtin_names().chain(OUR_PICTURES))
                .with_note(format!("the names are {}", all.join(", ")))
        };
        match self.source.split_once(':') {
            Some(("builtin", name)) if OUR_PICTURES.contains(&name) => Ok(Input::builtin(name)),
            Some(("builtin", name)) => {
                let stock = Stock::by_builtin(name).ok_or_else(|| unknown(name))?;
                Ok(stock.input(Media::Builtin(stock.builtin.to_owned())))
            }
            Some(("stock", name)) => match Stock::by_builtin(name).or(Stock::by_file(name)) {
                Some(stock) => Ok(stock.input(Media::Stock(stock.file.to_owned()))),
                None if self.kind.is_some() => Ok(Input::Texture(Media::Stock(bare_name(name)))),
                None => Err(unknown(name)),
            },
            Some(("stream", address)) => Ok(Input::Stream(address.to_owned())),
            Some(("http" | "https", _)) => {
                let message = format!("{} {}", self.source, Unusable::Address);
                Err(Diagnostic::error(Code::Usage, message)
                    .with_help("download it, and name the file"))
            }
            _ => {
                let own = project.passes.iter().filter(|pass| pass.role == Role::Buffer);
                let targets = [TargetId::CUBE_A].into_iter().chain(TargetId::BUFFERS);
                let targets: Vec<_> = targets.chain(own.map(|pass| pass.target)).collect();
                let targets = targets.iter().map(|target| (target.key(), Input::Target(*target)));
                let named = DEVICES.iter().cloned().chain(targets);
                match named.clone().find(|(word, _)| *word == self.source) {
                    Some((_, input)) => Ok(input),
                    None => {
                        file_input(&project.files, &folder.join(&self.source)).map_err(|error| {
                            error.with_suggestion(&self.source, named.map(|(word, _)| word))
                        })
                    }
                }
            }
        }
    }
}

/// A file of the user's as the kind of input that its content suggests.
///
/// A picture is a cubemap if just five more, `NAME_1` to `NAME_5`, lie beside it. So is a path
/// with `{}` where the name of each face goes.
pub(crate) fn file_input(files: &Vfs, path: &Path) -> Result<Input, Diagnostic> {
    if path.to_string_lossy().contains("{}") && !files.exists(path) {
        return Ok(Input::Cubemap(Media::File(path.to_owned())));
    }
    let mut head = Vec::new();
    let read = files.open(path).and_then(|file| file.take(512).read_to_end(&mut head));
    read.map_err(|cause| Unusable::Io(cause).about(path.display()))?;
    let has_face = |face| files.is_file(&face_path(path, face));
    let is_named =
        |extensions: &str| extensions.split(' ').any(|one| super::has_extension(path, &[one]));
    let kind = match sniff(&head) {
        Some(Content::Cubemap) => MediaKind::Cubemap,
        Some(Content::Volume) => MediaKind::Volume,
        Some(Content::Audio) => MediaKind::Audio,
        Some(Content::Video) => MediaKind::Video,
        _ if (1..=5).all(has_face) && !has_face(6) => MediaKind::Cubemap,
        // Some formats have no signature that we know, and a damaged file should fail as what it is.
        None if is_named("bin") => MediaKind::Volume,
        None if is_named("mp4 m4v mov webm mkv ogv avi flv mpg mpeg ts y4m") => MediaKind::Video,
        None if is_named("mp3 wav flac ogg m4a aac") => MediaKind::Audio,
        _ => MediaKind::Texture,
    };
    Ok(kind.input(Media::File(path.to_owned())))
}

/// Whether the file at `path` is a picture, a volume, a sound or a video.
#[cfg(feature = "viewer")]
pub(crate) fn is_medium(path: &Path) -> bool {
    let mut head = Vec::new();
    let read = |file: std::fs::File| file.take(512).read_to_end(&mut head);
    path.is_file()
        && std::fs::File::open(path).and_then(read).is_ok()
        && !matches!(sniff(&head), None | Some(Content::Archive | Content::SpirV))
}

fn face_path(first: &Path, face: u8) -> PathBuf {
    let stem = first.file_stem().unwrap_or_default().to_string_lossy();
    let name = format!("{}_{face}", stem.strip_suffix("_0").unwrap_or(&stem));
    first.with_file_name(name).with_added_extension(first.extension().unwrap_or_default())
}

/// The last component of a path from a stranger, such that joining it to a folder stays inside.
pub(super) fn bare_name(path: &str) -> String {
    let last = path.rsplit(['/', '\\']).next().unwrap_or(path).trim_start_matches('.');
    let name = last.replace(|c: char| c.is_control() || c == ':', "_");
    if name.is_empty() { "unnamed".to_owned() } else { name }
}

/// `name` without the index that makes it an element of an array.
fn array_of(name: &str) -> &str {
    let parts = name.strip_suffix(']').and_then(|rest| rest.split_once('['));
    parts.filter(|(_, index)| index.parse::<u8>().is_ok()).map_or(name, |(array, _)| array)
}

/// Whether GLSL takes `name` for one word.
pub(crate) fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

impl Project {
    /// Binds an input to a sampler, as `--channel NAME=SOURCE` does.
    ///
    /// `name` is `0` to `3` or a sampler's name, after `buffer_a.` or the like for a pass other
    /// than the Image. `source` is a file, `builtin:NAME`, `keyboard` or a buffer, and may end in
    /// options such as `,filter=nearest`.
    pub fn bind(&mut self, name: &str, source: &str) -> crate::Result<&mut Self> {
        self.set_channel(name, &Binding::parse(source, &self.files)?)
    }

    /// The same as [`bind`](Self::bind), with the source and its options typed.
    pub fn set_channel(&mut self, name: &str, binding: &Binding) -> crate::Result<&mut Self> {
        let (pass, name) = name.split_once('.').unwrap_or(("image", name));
        let channel = binding.channel(name, Path::new(""), self)?;
        let id = self.pass_called(pass)?;

        let mentions = |word: &str| self.sources().any(|source| source.text().contains(word));
        if !channel.sampler.starts_with("iChannel")
            && name != "TEXTURE"
            && !mentions(array_of(name))
            && !mentions("#include")
        {
            let words = self.sources().flat_map(|source| {
                super::outline::tokens(source.text(), 0..source.text().len()).map(|word| word.text)
            });
            let warning =
                Diagnostic::warning(Code::Usage, format!("the shader has no sampler `{name}`"));
            let warning = warning.with_suggestion(name, words);
            self.warnings.push(warning);
        }
        self.attach(id, channel);
        Ok(self)
    }

    fn pass_called(&self, key: &str) -> Result<PassId, Diagnostic> {
        self.passes.iter().map(|pass| pass.id).find(|id| id.key() == key).ok_or_else(|| {
            unknown("pass", key, &self.passes.iter().map(|it| it.id.key()).collect::<Vec<_>>())
        })
    }

    /// Binds what a project file in `folder` names as [`bind`](Self::bind) would.
    pub(super) fn attach_as(
        &mut self,
        name: &str,
        binding: &Binding,
        folder: &Path,
    ) -> Result<(), Diagnostic> {
        let (pass, name) = match name.split_once('.') {
            Some((pass, name)) => (self.pass_called(pass)?, name),
            None => (PassId::IMAGE, name),
        };
        let channel = binding.channel(name, folder, self)?;
        self.attach(pass, channel);
        Ok(())
    }

    /// Binds `channel` in a pass, in place of what its sampler had.
    pub(super) fn attach(&mut self, id: PassId, channel: Channel) {
        if let Some(pass) = self.passes.iter_mut().find(|pass| pass.id == id) {
            pass.channels.retain(|old| old.sampler != channel.sampler);
            pass.channels.push(channel);
        }
    }
}
