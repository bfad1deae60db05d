//! One shader of the site's as a [`Project`], with the player's leniency.

use super::schema::{self, Shader, list, text};
use super::{BUFFER_IDS, CUBE_IDS};
use crate::diagnostic::{Code, Diagnostic, Source};
use crate::project::binding::{MediaKind, bare_name};
use crate::project::error::Unusable;
use crate::project::text::{SOURCE_LIMIT, is_blank};
use crate::project::{
    Channel, Dialect, Filter, Info, Input, Media, Pass, PassId, Project, Role, STOCK, Sampling,
    Stock, TargetId, Wrap,
};

pub(crate) const SITE_LICENCE: &str =
    "CC BY-NC-SA 3.0, the default on Shadertoy, unless the code says otherwise";

/// The id that each buffer pass gives as its output.
type Outputs<'a> = Vec<(&'a str, PassId)>;

impl Shader {
    pub fn id(&self) -> &str {
        self.info.as_ref().map_or("", |info| &info.id.0)
    }

    pub fn title(&self) -> &str {
        self.info.as_ref().map_or("", |info| text(&info.name))
    }

    /// The shader as a project, whose diagnostics point at the tabs of `file`.
    pub fn to_project(&self, file: &str) -> Result<Project, Diagnostic> {
        let passes = list(&self.renderpass);
        let mut project = Project { confined_to: Some(Vec::new()), ..Project::default() };
        let mut warn = |what: String| {
            project.warnings.push(Diagnostic::warning(Code::Format, format!("{file}: {what}")));
        };
        let buffers = assign_buffers(passes);
        let outputs: Outputs = (passes.iter().zip(&buffers))
            .filter_map(|(pass, buffer)| Some((output_id(pass)?, (*buffer)?)))
            .collect();

        for (pass, buffer) in passes.iter().zip(&buffers) {
            let code = text(&pass.code);
            if code.len() > SOURCE_LIMIT {
                return Err(Unusable::TooLarge(SOURCE_LIMIT).about(format!("a pass of {file}")));
            }
            let source = |tab: &str| Source::new(file, code.trim_end_matches('\0')).in_tab(tab);
            let id = match (text(&pass.kind), buffer) {
                ("common", _) => {
                    match project.common {
                        Some(_) => warn("leaving out a second Common tab".to_owned()),
                        None => project.common = Some(source("Common")),
                    }
                    continue;
                }
                ("image" | "", _) => PassId::IMAGE,
                ("sound", _) => PassId::SOUND,
                ("cubemap", _) => PassId::CUBE_A,
                (_, Some(buffer)) => *buffer,
                (other, None) => {
                    warn(format!(
                        "leaving out a pass of type {other:?}, which has no place to draw"
                    ));
                    continue;
                }
            };
            if project.passes.iter().any(|pass| pass.id == id) {
                warn(format!("leaving out a second {} pass", id.title()));
                continue;
            }
            let mut channels: Vec<Channel> = Vec::new();
            for input in list(&pass.inputs) {
                match input.to_channel(&outputs) {
                    Some(channel) => {
                        channels.retain(|earlier| earlier.sampler != channel.sampler);
                        channels.push(channel);
                    }
                    None => warn(format!(
                        "leaving channel {:?} of {} unbound, as its input is of no known kind",
                        input.channel.0,
                        id.title()
                    )),
                }
            }
            project.passes.push(Pass { channels, ..Pass::new(id, source(id.title())) });
        }

        drop_empty_passes(&mut project);
        if project.pass(PassId::IMAGE).is_none() {
            return Err(Unusable::NoImage.about(file));
        }
        // `export` also writes shaders of other dialects, which are detected again.
        let is_the_sites = project.sources().any(|source| source.text().contains("mainImage"));
        project.dialect = is_the_sites.then_some(Dialect::Shadertoy);
        project.info = self.info(&project);
        Ok(project)
    }

    fn info(&self, project: &Project) -> Info {
        let missing = schema::Info::default();
        let info = self.info.as_ref().unwrap_or(&missing);
        let stated = Some(text(&info.license)).filter(|licence| !licence.is_empty());
        let in_code = || project.sources().find_map(|source| licence_note(source.text()));
        Info {
            title: self.title().to_owned(),
            author: text(&info.username).to_owned(),
            description: text(&info.description).to_owned(),
            licence: stated.or_else(in_code).unwrap_or(SITE_LICENCE).to_owned(),
            id: self.id().to_owned(),
            tags: list(&info.tags).iter().map(|tag| tag.0.clone()).collect(),
        }
    }
}

fn output_id(pass: &schema::Pass) -> Option<&str> {
    list(&pass.outputs).first().map(|output| output.id.0.as_str())
}

fn buffer_with_id(id: &str) -> Option<PassId> {
    BUFFER_IDS.iter().position(|ids| ids.contains(&id)).map(|index| PassId::BUFFERS[index])
}

/// The buffer that each pass writes: by its output's id, else by its name, else the first free one.
fn assign_buffers(passes: &[schema::Pass]) -> Vec<Option<PassId>> {
    let is_buffer = |pass: &schema::Pass| text(&pass.kind) == "buffer";
    let by_id = |pass| output_id(pass).filter(|_| is_buffer(pass)).and_then(buffer_with_id);
    let mut buffers: Vec<_> = passes.iter().map(by_id).collect();
    for (index, pass) in passes.iter().enumerate() {
        if is_buffer(pass) && buffers[index].is_none() {
            let free =
                || PassId::BUFFERS.into_iter().filter(|free| !buffers.contains(&Some(*free)));
            let is_named =
                |id: &PassId| text(&pass.name).ends_with(id.title().trim_start_matches("Buffer"));
            buffers[index] = free().find(is_named).or(free().next());
        }
    }
    buffers
}

/// The player skips a pass that has no program, as an empty tab has not unless Common supplies it.
fn drop_empty_passes(project: &mut Project) {
    let common = project.common.as_ref().map_or("", Source::text);
    project.passes.retain(|pass| {
        let entry = match pass.role {
            Role::Image => return true,
            Role::Buffer => "mainImage",
            Role::Cubemap => "mainCubemap",
            Role::Sound => "mainSound",
        };
        !pass.source.text().chars().all(is_blank) || common.contains(entry)
    });
}

/// The line of the opening comments that names a licence.
fn licence_note(code: &str) -> Option<&str> {
    const SIGNS: [&str; 6] = ["licens", "licenc", "cc0", "cc by", "cc-by", "public domain"];
    let head = &code[..code.floor_char_boundary(2000)];
    let first_code = crate::project::outline::tokens(head, 0..head.len()).next();
    let comments = &head[..first_code.map_or(head.len(), |token| token.start)];
    let lines = comments.lines().map(|line| line.trim_matches(|c| is_blank(c) || "/*".contains(c)));
    lines.filter(|line| !line.ends_with(':')).find(|line| {
        let line = line.to_ascii_lowercase();
        SIGNS.iter().any(|sign| line.contains(sign))
    })
}

impl schema::Input {
    fn to_channel(&self, outputs: &Outputs) -> Option<Channel> {
        let index = self.channel.0.parse().ok().filter(|index: &u8| *index < 4)?;
        let missing = schema::Sampler::default();
        let sampler = self.sampler.as_deref().unwrap_or(&missing);
        let sampling = Sampling {
            filter: match sampler.filter.0.as_str() {
                "linear" => Filter::Linear,
                "mipmap" => Filter::Mipmap,
                _ => Filter::Nearest,
            },
            wrap: if sampler.wrap.0 == "clamp" { Wrap::Clamp } else { Wrap::Repeat },
            flip: sampler.vflip.0 == "true",
        };
        Some(Channel::new(&format!("iChannel{index}"), self.input(outputs)?, sampling))
    }

    fn input(&self, outputs: &Outputs) -> Option<Input> {
        let id = self.id.0.as_str();
        let path = text(if self.filepath.is_some() { &self.filepath } else { &self.src });
        let file = bare_name(path);
        // The kind comes first: the keyboard's path is also the legacy name of a texture.
        let kind = match text(if self.ctype.is_some() { &self.ctype } else { &self.kind }) {
            "keyboard" => return Some(Input::Keyboard),
            "webcam" => return Some(Input::Webcam),
            "mic" => return Some(Input::Microphone),
            "musicstream" => return Some(Input::Stream(path.to_owned())),
            "buffer" => {
                let written = outputs.iter().find(|output| output.0 == id).map(|output| output.1);
                let by_path = || {
                    let number = file.strip_prefix("buffer")?.strip_suffix(".png")?;
                    PassId::BUFFERS.get(number.parse::<usize>().ok()?).copied()
                };
                let buffer = buffer_with_id(id).or(written).or_else(by_path)?;
                return Some(Input::Target(buffer.into()));
            }
            "cubemap" if CUBE_IDS.contains(&id) || file == "cubemap00.png" => {
                return Some(Input::Target(TargetId::CUBE_A));
            }
            "cubemap" => MediaKind::Cubemap,
            "texture" => MediaKind::Texture,
            "volume" => MediaKind::Volume,
            "video" => MediaKind::Video,
            "music" => MediaKind::Audio,
            _ => return None,
        };
        let has_id = |stock: &&Stock| stock.site_id == id || id.parse() == Ok(stock.api_id);
        let by_id = || STOCK.iter().find(has_id).filter(|_| path.is_empty());
        let stock = Stock::by_file(&file).or_else(by_id);
        Some(kind.input(Media::Stock(stock.map_or(file, |stock| stock.file.to_owned()))))
    }
}
