//! A project as the JSON that the site's editor saves.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::convert::SITE_LICENCE;
use super::flatten::Flattener;
use super::{BUFFER_IDS, CUBE_IDS};
use crate::diagnostic::{Code, Diagnostic};
use crate::project::binding::{FILTERS, KINDS, MediaKind, WRAPS, word_for};
use crate::project::{Channel, Input, Media, Pass, PassKind, Project, Stock, Wrap};

impl Project {
    /// The site's JSON, and a warning for each thing that the site has no place for.
    ///
    /// `constants` holds the declaration that is to replace each custom uniform's.
    pub(crate) fn to_site_json(
        &self,
        constants: &BTreeMap<String, String>,
    ) -> Result<(String, Vec<Diagnostic>), Diagnostic> {
        let mut losses = Vec::new();
        let mut flattener = Flattener { project: self, constants, in_common: BTreeSet::new() };
        let common = self.common.as_ref().map(|source| flattener.common(source)).transpose()?;
        let mut passes = Vec::new();
        let mut has_entry = common.as_ref().is_some_and(|code| code.contains("mainImage"));
        for pass in &self.passes {
            let code = flattener.pass(&pass.source)?;
            has_entry |= code.contains("mainImage");
            passes.push(pass_json(pass, &code, &mut losses));
        }
        passes.extend(common.map(|code| {
            json!({ "inputs": [], "outputs": [], "code": code, "name": "Common", "description": "", "type": "common" })
        }));
        if !has_entry {
            losses.push(
                "the shader has no `mainImage`, so shadeport will run it but the site will not"
                    .into(),
            );
        }
        if self.vertex.is_some() {
            losses.push("the site has no vertex shaders, so this one is left out".into());
        }

        let title = if self.info.title.is_empty() { &self.name } else { &self.info.title };
        let mut shader = json!({
            "ver": "0.1",
            "flags": self.flags_json(),
            "info": {
                "id": if self.info.id.is_empty() { "-1" } else { &self.info.id },
                "date": "0", "viewed": 0, "name": title, "username": self.info.author,
                "description": self.info.description, "likes": 0, "published": 0, "flags": 0,
                "usePreview": 0, "tags": self.info.tags, "hasliked": 0,
            },
            "renderpass": passes,
        });
        if !["", SITE_LICENCE].contains(&self.info.licence.as_str()) {
            shader["info"]["license"] = self.info.licence.as_str().into();
        }
        let warnings = losses.into_iter().map(|loss| Diagnostic::warning(Code::Portability, loss));
        Ok((format!("{shader:#}\n"), warnings.collect()))
    }

    fn flags_json(&self) -> Value {
        let inputs = || self.passes.iter().flat_map(|pass| &pass.channels).map(|c| &c.input);
        let reads = |wanted: Input| inputs().any(|input| *input == wanted);
        let kinds = || self.passes.iter().map(|pass| pass.kind);
        json!({
            "mFlagVR": false,
            "mFlagWebcam": reads(Input::Webcam),
            "mFlagSoundInput": reads(Input::Microphone),
            "mFlagSoundOutput": kinds().any(|kind| kind == PassKind::Sound),
            "mFlagKeyboard": reads(Input::Keyboard),
            "mFlagMultipass": kinds().any(|kind| matches!(kind, PassKind::Buffer(_))),
            "mFlagMusicStream": inputs().any(|input| matches!(input, Input::Stream(_))),
        })
    }
}

fn pass_json(pass: &Pass, code: &str, losses: &mut Vec<String>) -> Value {
    let (kind, output) = match pass.kind {
        PassKind::Image => ("image", "4dfGRr"),
        PassKind::Sound => ("sound", "XsfGRr"),
        PassKind::Cube => ("cubemap", CUBE_IDS[1]),
        PassKind::Buffer(buffer) => ("buffer", BUFFER_IDS[buffer as usize][1]),
    };
    let inputs = pass.channels.iter().filter_map(|channel| {
        let title = pass.kind.title();
        input_json(channel, &mut |loss| {
            losses.push(format!("`{}` of {title}: {loss}", channel.sampler))
        })
    });
    json!({
        "inputs": inputs.collect::<Vec<_>>(),
        "outputs": [{ "id": output, "channel": 0 }],
        "code": code,
        "name": pass.kind.title(),
        "description": "",
        "type": kind,
    })
}

fn input_json(channel: &Channel, lose: &mut dyn FnMut(&str)) -> Option<Value> {
    let index = channel.sampler.strip_prefix("iChannel").and_then(|index| index.parse::<u8>().ok());
    let Some(index @ 0..=3) = index else {
        lose("left out, as the site has only `iChannel0` to `iChannel3`");
        return None;
    };
    let (kind, id, path) = match (&channel.input, MediaKind::of(&channel.input)) {
        (_, Some((kind, media))) => {
            let (stock, file) = match media {
                Media::Builtin(name) => (Stock::by_builtin(name), name.as_str().into()),
                Media::Stock(file) => (Stock::by_file(file), file.as_str().into()),
                Media::File(path) => {
                    let file = path.file_name().unwrap_or_default().to_string_lossy();
                    (Stock::by_file(&file), file)
                }
            };
            if stock.is_none() {
                lose(
                    "only the file's name is kept: the site lacks it, and shadeport finds it through `--media`",
                );
            }
            let kind = if kind == MediaKind::Audio { "music" } else { word_for(KINDS, &kind) };
            let (id, file) = stock.map_or(("", &*file), |stock| (stock.site_id, stock.file));
            (kind, id, format!("/media/a/{file}"))
        }
        (&Input::Buffer(buffer), _) => {
            let index = buffer as usize;
            ("buffer", BUFFER_IDS[index][1], format!("/media/previz/buffer0{index}.png"))
        }
        (Input::CubeA, _) => ("cubemap", CUBE_IDS[1], "/media/previz/cubemap00.png".into()),
        (Input::Keyboard, _) => ("keyboard", "4dXGRr", "/presets/tex00.jpg".into()),
        (Input::Webcam, _) => ("webcam", "4sf3zn", "/presets/webcam.png".into()),
        (Input::Microphone, _) => ("mic", "XdXGRr", "/presets/mic.png".into()),
        (Input::Stream(address), _) => ("musicstream", "", address.clone()),
        _ => {
            lose("left out, as the site cannot read the Image's previous frame");
            return None;
        }
    };
    if channel.sampling.wrap == Wrap::Mirror {
        lose("the site repeats where this mirrors");
    }
    Some(json!({
        "id": id,
        "filepath": path,
        "type": kind,
        "channel": index,
        "sampler": {
            "filter": word_for(FILTERS, &channel.sampling.filter),
            "wrap": word_for(WRAPS, &channel.sampling.wrap),
            "vflip": channel.sampling.flip.to_string(),
            "srgb": "false",
            "internal": "byte",
        },
        "published": 1,
    }))
}
