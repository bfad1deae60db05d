//! What each sampler reads: the edges of the pass graph, and the media.

use std::borrow::Cow;

use serde::Serialize;

use super::writer;
use crate::program::CompiledPass;
use crate::project::{Filter, Input, Media, Wrap};

#[derive(Serialize)]
pub(super) struct Channel<'p> {
    /// The sampler's name, which is that of a texture of the pass if the pass reads it.
    name: &'p str,
    kind: &'static str,
    #[serde(flatten)]
    source: Option<Source<'p>>,
    filter: &'static str,
    wrap: &'static str,
    flip: bool,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Source<'p> {
    Pass { pass: &'static str, frame: &'static str },
    File { file: Cow<'p, str> },
    Stock { stock: &'p str },
    Builtin { builtin: &'p str },
    Stream { address: &'p str },
}

/// The inputs bound to `pass`, which runs after the passes in `earlier`.
pub(super) fn channels<'p>(pass: &'p CompiledPass, earlier: &[&CompiledPass]) -> Vec<Channel<'p>> {
    let bound = pass.channels.iter().filter(|&channel| {
        pass.channel(&channel.sampler).is_some_and(|winner| std::ptr::eq(winner, channel))
    });
    let described = bound.map(|channel| Channel {
        name: &channel.sampler,
        kind: kind(&channel.input),
        source: source(&channel.input, earlier),
        filter: match channel.sampling.filter {
            Filter::Nearest => "nearest",
            Filter::Linear => "linear",
            Filter::Mipmap => "mipmap",
        },
        wrap: match channel.sampling.wrap {
            Wrap::Clamp => "clamp",
            Wrap::Repeat => "repeat",
            Wrap::Mirror => "mirror",
        },
        flip: channel.sampling.flip && writer(&channel.input).is_none(),
    });
    described.collect()
}

fn kind(input: &Input) -> &'static str {
    match input {
        Input::Buffer(_) | Input::CubeA | Input::Backbuffer => "pass",
        Input::Texture(_) => "texture",
        Input::Cubemap(_) => "cubemap",
        Input::Volume(_) => "volume",
        Input::Video(_) => "video",
        Input::Audio(_) | Input::Stream(_) => "audio",
        Input::Keyboard => "keyboard",
        Input::Webcam => "webcam",
        Input::Microphone => "microphone",
    }
}

fn source<'p>(input: &'p Input, earlier: &[&CompiledPass]) -> Option<Source<'p>> {
    match input {
        Input::Texture(media)
        | Input::Cubemap(media)
        | Input::Volume(media)
        | Input::Video(media)
        | Input::Audio(media) => Some(match media {
            Media::File(path) => Source::File { file: path.to_string_lossy() },
            Media::Stock(stock) => Source::Stock { stock },
            Media::Builtin(builtin) => Source::Builtin { builtin },
        }),
        Input::Stream(address) => Some(Source::Stream { address }),
        _ => writer(input).map(|kind| {
            let has_run = earlier.iter().any(|pass| pass.kind == kind);
            Source::Pass { pass: kind.key(), frame: if has_run { "current" } else { "previous" } }
        }),
    }
}
