//! What each sampler reads: the edges of the pass graph, and the media.

use std::borrow::Cow;

use serde::Serialize;

use crate::program::{CompiledPass, Program, TargetSampling, target_of};
use crate::project::{self, Filter, Input, Media, PassKind, Sampling, Wrap};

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

pub(super) fn channels<'p>(
    program: &Program,
    pass: &'p CompiledPass,
    targets: &TargetSampling,
) -> Vec<Channel<'p>> {
    let order = program.passes_in_order().into_iter().map(|pass| pass.kind);
    let earlier: Vec<_> = order.take_while(|&kind| kind != pass.kind).collect();
    let described = pass.bound_channels().map(|channel| {
        let sampling = sampling(pass, channel, targets);
        Channel {
            name: &channel.sampler,
            kind: kind(&channel.input),
            source: source(&channel.input, &earlier),
            filter: match sampling.filter {
                Filter::Nearest => "nearest",
                Filter::Linear => "linear",
                Filter::Mipmap => "mipmap",
            },
            wrap: match sampling.wrap {
                Wrap::Clamp => "clamp",
                Wrap::Repeat => "repeat",
                Wrap::Mirror => "mirror",
            },
            flip: sampling.flip,
        }
    });
    described.collect()
}

/// How the site reads a channel, which is not always how the channel asks to be read.
fn sampling(pass: &CompiledPass, channel: &project::Channel, targets: &TargetSampling) -> Sampling {
    let fixed = |filter, wrap| Sampling { filter, wrap, flip: false };
    match channel.input {
        Input::Buffer(_) | Input::CubeA | Input::Backbuffer => {
            Sampling { flip: false, ..targets.sampling(pass, channel) }
        }
        Input::Keyboard => fixed(Filter::Nearest, Wrap::Clamp),
        Input::Audio(_) | Input::Stream(_) | Input::Microphone => {
            fixed(Filter::Linear, Wrap::Clamp)
        }
        Input::Cubemap(_) => Sampling { wrap: Wrap::Clamp, ..channel.sampling },
        Input::Volume(_) => Sampling { flip: false, ..channel.sampling },
        Input::Texture(_) | Input::Video(_) | Input::Webcam => channel.sampling,
    }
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

fn source<'p>(input: &'p Input, earlier: &[PassKind]) -> Option<Source<'p>> {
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
        _ => target_of(input).map(|kind| {
            let has_run = earlier.contains(&kind);
            Source::Pass { pass: kind.key(), frame: if has_run { "current" } else { "previous" } }
        }),
    }
}
