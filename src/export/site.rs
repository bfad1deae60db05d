//! The JSON that the site's editor saves.

use serde_json::{Value, json};

use super::tabs::{Tab, Tabs};
use crate::project::{
    BUFFER_IDS, CUBE_IDS, Channel, FILTERS, Input, KINDS, Media, MediaKind, Project, Role,
    SITE_LICENCE, Stock, TargetId, WRAPS, Wrap, word_for,
};

/// The text of the file. `losses` hears of each thing that the site has no place for.
pub(super) fn json(project: &Project, tabs: &Tabs, losses: &mut Vec<String>) -> String {
    let mut passes: Vec<_> = tabs.passes.iter().map(|tab| pass_json(tab, losses)).collect();
    passes.extend(tabs.common.iter().map(|code| {
        json!({ "inputs": [], "outputs": [], "code": code, "name": "Common", "description": "", "type": "common" })
    }));
    let mut codes = tabs.passes.iter().map(|tab| &tab.code).chain(&tabs.common);
    if !codes.any(|code| code.contains("mainImage")) {
        losses.push(
            "the shader has no `mainImage`, so shadeport will run it but the site will not".into(),
        );
    }
    if project.vertex.is_some() {
        losses.push("the site has no vertex shaders, so this one is left out".into());
    }

    let info = &project.info;
    let title = if info.title.is_empty() { &project.name } else { &info.title };
    let mut shader = json!({
        "ver": "0.1",
        "flags": flags_json(&tabs.passes),
        "info": {
            "id": if info.id.is_empty() { "-1" } else { &info.id },
            "date": "0", "viewed": 0, "name": title, "username": info.author,
            "description": info.description, "likes": 0, "published": 0, "flags": 0,
            "usePreview": 0, "tags": info.tags, "hasliked": 0,
        },
        "renderpass": passes,
    });
    if !["", SITE_LICENCE].contains(&info.licence.as_str()) {
        shader["info"]["license"] = info.licence.as_str().into();
    }
    format!("{shader:#}\n")
}

fn flags_json(tabs: &[Tab]) -> Value {
    let inputs = || tabs.iter().flat_map(|tab| &tab.channels).map(|c| &c.input);
    let reads = |wanted: Input| inputs().any(|input| *input == wanted);
    let has = |role| tabs.iter().any(|tab| tab.role == role);
    json!({
        "mFlagVR": false,
        "mFlagWebcam": reads(Input::Webcam),
        "mFlagSoundInput": reads(Input::Microphone),
        "mFlagSoundOutput": has(Role::Sound),
        "mFlagKeyboard": reads(Input::Keyboard),
        "mFlagMultipass": has(Role::Buffer),
        "mFlagMusicStream": inputs().any(|input| matches!(input, Input::Stream(_))),
    })
}

fn buffer_index(target: TargetId) -> Option<usize> {
    TargetId::BUFFERS.iter().position(|&buffer| buffer == target)
}

fn pass_json(pass: &Tab, losses: &mut Vec<String>) -> Value {
    let (kind, output) = match (pass.role, buffer_index(pass.id.into())) {
        (_, Some(index)) => ("buffer", BUFFER_IDS[index][1]),
        (Role::Sound, _) => ("sound", "XsfGRr"),
        (Role::Cubemap, _) => ("cubemap", CUBE_IDS[1]),
        (Role::Image | Role::Buffer, _) => ("image", "4dfGRr"),
    };
    let inputs = pass.channels.iter().filter_map(|channel| {
        let title = pass.id.title();
        input_json(channel, &mut |loss| {
            losses.push(format!("`{}` of {title}: {loss}", channel.sampler))
        })
    });
    json!({
        "inputs": inputs.collect::<Vec<_>>(),
        "outputs": [{ "id": output, "channel": 0 }],
        "code": pass.code,
        "name": pass.id.title(),
        "description": "",
        "type": kind,
    })
}

/// Whether the JSON can say what `channel` reads.
pub(super) fn has_place_for(channel: &Channel) -> bool {
    input_json(channel, &mut |_| {}).is_some()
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
                    "only the file's name is kept: the site lacks it, and shadeport finds it in a media folder",
                );
            }
            let kind = if kind == MediaKind::Audio { "music" } else { word_for(KINDS, &kind) };
            let (id, file) = stock.map_or(("", &*file), |stock| (stock.site_id, stock.file));
            (kind, id, format!("/media/a/{file}"))
        }
        (&Input::Target(target), _) if let Some(index) = buffer_index(target) => {
            ("buffer", BUFFER_IDS[index][1], format!("/media/previz/buffer0{index}.png"))
        }
        (Input::Target(TargetId::CUBE_A), _) => {
            ("cubemap", CUBE_IDS[1], "/media/previz/cubemap00.png".into())
        }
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
