//! What a host's samplers read until the user binds them, and how it reads pictures.

use super::Setting;
use crate::diagnostic::{Code, Control};
use crate::frontend::report::{Problem, Report};
use crate::frontend::source_map::Token;
use crate::project::{Channel, Dialect, Feed, Input, Sampling};

/// The spectra of Bonzomatic, which are views of the first.
const SPECTRA: [&str; 3] = ["texFFT", "texFFTSmoothed", "texFFTIntegrated"];

pub(super) fn feed(setting: &Setting, channels: &mut Vec<Channel>, report: &mut Report) {
    let Setting { dialect, pass, survey, .. } = *setting;
    let host = dialect.host();
    if let Some(usual) = host.sampling {
        channels.iter_mut().for_each(|channel| channel.default_to(usual));
    }
    let named = host.samplers.iter().filter(|(name, _)| survey.has(name));
    let named = named.filter_map(|&(name, feed)| Some((read_of(name, setting)?, feed)));
    let others =
        survey.samplers().filter(|name| host.samplers.iter().all(|(own, _)| !name.is(own)));
    let others =
        others.filter_map(|name| Some((read_of(&name.text, setting)?, host.other_samplers?)));

    for (read, feed) in named.chain(others) {
        let is_spectrum = dialect == Dialect::Bonzomatic && SPECTRA.contains(&read.text.as_str());
        let name = if is_spectrum { SPECTRA[0] } else { read.text.as_str() };
        if channels.iter().any(|channel| channel.sampler == name) {
            continue;
        }
        let is_the_hosts = host.samplers.iter().any(|(own, _)| *own == name);
        let (input, sampling, guess) = match feed {
            Feed::Picture(picture) => {
                let guess =
                    format!("no picture is bound to `{name}`, so `builtin:{picture}` stands in");
                (Input::builtin(picture), host.sampling.unwrap_or_default(), Some(guess))
            }
            Feed::Previous(filter, wrap) => {
                let guess =
                    format!("`{name}` reads the frame before, as every sampler does in its host");
                let sampling = Sampling { filter, wrap, flip: false };
                (Input::Target(pass.target), sampling, (!is_the_hosts).then_some(guess))
            }
            Feed::Music => {
                let guess =
                    format!("no sound is bound to `{name}`, so a synthetic signal stands in");
                (Input::music(), Sampling::SMOOTH, Some(guess))
            }
        };
        if let Some(guess) = guess {
            let problem = Problem::warning(Code::Unset, read, guess);
            let digit = name.strip_prefix("iChannel").unwrap_or(name);
            report.add(problem.remedy("bind your own", Control::Channel, format!("{digit}=FILE")));
        }
        channels.insert(0, Channel::new(name, input, sampling));
    }
}

/// Where the shader first reads the sampler `name`, if it does more than declare it.
fn read_of<'a>(name: &str, setting: &Setting<'a>) -> Option<&'a Token> {
    let survey = setting.survey;
    match survey.port(name) {
        Some(port) if port.ty.starts_with("sampler") => survey.mentions(name).nth(1),
        Some(_) => None,
        None => survey.mentions(name).next().filter(|_| survey.uses(name)),
    }
}
