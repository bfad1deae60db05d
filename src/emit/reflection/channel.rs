//! What each sampler reads: the edges of the pass graph, and the media.

use serde::Serialize;

use super::Version;
use crate::files::portable;
use crate::program::{CompiledPass, Program, TargetSampling};
use crate::project::{Input, Media, TargetId};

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
    Pass {
        pass: String,
        frame: &'static str,
        #[serde(skip_serializing_if = "Option::is_none")]
        target: Option<TargetId>,
    },
    File {
        file: String,
    },
    Stock {
        stock: &'p str,
    },
    Builtin {
        builtin: &'p str,
    },
    Stream {
        address: &'p str,
    },
}

pub(super) fn channels<'p>(
    program: &Program,
    pass: &'p CompiledPass,
    targets: &TargetSampling,
    version: Version,
) -> Vec<Channel<'p>> {
    let described = pass.bound_channels().map(|channel| {
        let sampling = targets.as_read(pass, channel);
        Channel {
            name: &channel.sampler,
            kind: kind(&channel.input),
            source: match channel.input {
                Input::Target(target) => Some(drawn(program, pass, target, version)),
                _ => source(&channel.input),
            },
            filter: sampling.filter.key(),
            wrap: sampling.wrap.key(),
            flip: sampling.flip,
        }
    });
    described.collect()
}

fn kind(input: &Input) -> &'static str {
    match input {
        Input::Target(_) => "pass",
        Input::Texture(_) => "texture",
        Input::Cubemap(_) => "cubemap",
        Input::Volume(_) => "volume",
        Input::Video(_) => "video",
        Input::Audio(_) | Input::Stream(_) => "audio",
        Input::Keyboard => "keyboard",
        Input::KeyReleases => "key-releases",
        Input::Webcam => "webcam",
        Input::Microphone => "microphone",
    }
}

fn source(input: &Input) -> Option<Source<'_>> {
    match input {
        Input::Texture(media)
        | Input::Cubemap(media)
        | Input::Volume(media)
        | Input::Video(media)
        | Input::Audio(media) => Some(match media {
            Media::File(path) => Source::File { file: portable(path) },
            Media::Stock(stock) => Source::Stock { stock },
            Media::Builtin(builtin) => Source::Builtin { builtin },
        }),
        Input::Stream(address) => Some(Source::Stream { address }),
        _ => None,
    }
}

/// Which draw `reader` sees in `target`. One that nothing draws into goes by its own name.
fn drawn<'p>(
    program: &Program,
    reader: &CompiledPass,
    target: TargetId,
    version: Version,
) -> Source<'p> {
    let drawn = program.last_draw(target, reader.id);
    Source::Pass {
        pass: drawn.as_ref().map_or(target.key(), |drawn| drawn.by.key()).to_owned(),
        frame: if drawn.is_none_or(|drawn| drawn.is_stale) { "previous" } else { "current" },
        target: (version == Version::Graph).then_some(target),
    }
}
