//! Comments that say what a channel reads: `// iChannel0: Buffer A, filter = nearest`.

use std::collections::BTreeMap;

use super::name::{Tab, words};
use crate::diagnostic::{Code, Diagnostic, Location};
use crate::project::binding::{FILTERS, WRAPS, meaning};
use crate::project::{Channel, Input, Media, Pass, PassId, Project, STOCK, file_input};
use crate::syntax::{Kind, Lexer};

/// What may stand between a channel and its source. Only the signs make a comment a statement
/// that can be wrong.
const SIGNS: [&str; 7] = ["->", "<-", "=>", ":", "=", "→", "←"];
const PHRASES: [&str; 6] = ["must be set to ", "should be ", "is set to ", "set to ", "is ", "- "];

/// The channels that the comments of `pass` name. One that they disagree about is left open.
pub(super) fn channels(project: &Project, pass: &Pass) -> Result<Vec<Channel>, Diagnostic> {
    let text = pass.source.text();
    let mut named = BTreeMap::<u8, Vec<Channel>>::new();
    for comment in Lexer::new(text).with_comments().filter(|it| it.kind == Kind::Comment) {
        let mut start = comment.range.start;
        for line in text[comment.range].split('\n') {
            let place = pass.source.at(start..start + line.len());
            start += line.len() + 1;
            for remark in remarks(line) {
                named
                    .entry(remark.channel)
                    .or_default()
                    .extend(remark.read(project, pass, &place)?);
            }
        }
    }
    let agreed = named.into_values().filter(|all| all.iter().all(|it| it.input == all[0].input));
    Ok(agreed.filter_map(|all| all.into_iter().next()).collect())
}

/// What a line says of one channel.
struct Remark<'a> {
    channel: u8,
    text: &'a str,
    has_sign: bool,
}

/// The remarks of a line that starts with one.
fn remarks(line: &str) -> Vec<Remark<'_>> {
    let lower = line.to_ascii_lowercase();
    let starts: Vec<_> = lower.match_indices("channel").map(|(at, _)| at).collect();
    let lead =
        starts.first().map_or("", |&at| lower[..at].trim_matches(|c: char| !c.is_alphanumeric()));
    if !["", "i", "set i"].contains(&lead) {
        return Vec::new();
    }
    let ends = starts.iter().skip(1).copied().chain([line.len()]);
    let remark = |(&start, end): (&usize, usize)| {
        let rest = line[start + "channel".len()..end].trim_start();
        let channel = rest.chars().next()?.to_digit(10)? as u8;
        let rest = rest[1..].trim_start_matches([' ', '\t', '*', '`', '"']);
        let signed = SIGNS.iter().find_map(|sign| rest.strip_prefix(sign));
        let text = signed
            .or_else(|| PHRASES.iter().chain(&["to "]).find_map(|it| rest.strip_prefix(it)))?;
        Some(Remark { channel, text: text.trim(), has_sign: signed.is_some() })
    };
    starts.iter().zip(ends).filter_map(remark).collect()
}

impl Remark<'_> {
    fn read(
        &self,
        project: &Project,
        pass: &Pass,
        place: &Location,
    ) -> Result<Option<Channel>, Diagnostic> {
        let blame =
            |error: Diagnostic| error.with_label(place.clone(), "this comment wires a channel");
        let (source, options) = self.text.split_once([',', '(', ';']).unwrap_or((self.text, ""));
        let input = match input(project, pass, source) {
            Ok(Some(input)) => input,
            Err(error) if self.has_sign => return Err(blame(error)),
            _ => return Ok(None),
        };
        if self.channel > 3 {
            let message = format!("there is no `iChannel{}`: a tab has 0 to 3", self.channel);
            return Err(blame(Diagnostic::error(Code::Usage, message)));
        }
        let mut channel = Channel::unstated(&format!("iChannel{}", self.channel), input);
        let (words, sampling) = (words(options), &mut channel.sampling);
        let is_assigned = options.contains(['=', ':']);
        for (index, word) in words.iter().enumerate() {
            let value = words.get(index + 1).map_or("", String::as_str);
            match word.as_str() {
                "filter" if is_assigned => _ = meaning(FILTERS, "filter", value).map_err(blame)?,
                "wrap" if is_assigned => _ = meaning(WRAPS, "wrap", value).map_err(blame)?,
                "vflip" | "flip" => sampling.flip = !["false", "off", "no", "0"].contains(&value),
                word => {
                    sampling.filter =
                        FILTERS.iter().find(|it| it.0 == word).map_or(sampling.filter, |it| it.1);
                    sampling.wrap =
                        WRAPS.iter().find(|it| it.0 == word).map_or(sampling.wrap, |it| it.1);
                }
            }
        }
        Ok(Some(channel))
    }
}

/// The input that `text` starts by naming, if we know it.
fn input(project: &Project, pass: &Pass, text: &str) -> Result<Option<Input>, Diagnostic> {
    let file = text.trim_matches(|c: char| c.is_whitespace() || "\"'`]*/".contains(c));
    if let Some(path) = project.find_medium(&pass.source, file).filter(|_| file.contains('.')) {
        project.check_access(&path)?;
        return file_input(&project.files, &project.files.identity(&path)).map(Some);
    }
    let words = words(text);
    let tab = (1..=words.len().min(2)).find_map(|count| Tab::named(&words[..count]));
    let missing = |name: &str| {
        let tabs: Vec<_> = project.passes.iter().map(|it| it.id.title()).collect();
        Diagnostic::error(Code::Usage, format!("there is no {name}"))
            .with_note(format!("the tabs are {}", tabs.join(", ")))
    };
    match (tab, &words[..]) {
        (Some(Tab::Pass(id)), _) if PassId::BUFFERS.contains(&id) || id == PassId::CUBE_A => {
            return project
                .pass(id)
                .map(|it| Some(Input::Target(it.target)))
                .ok_or_else(|| missing(id.title()));
        }
        (_, [buffer, letter])
            if buffer == "buffer" && letter.len() == 1 && !letter.starts_with(char::is_numeric) =>
        {
            return Err(missing(&format!("Buffer {}", letter.to_uppercase())));
        }
        _ => {}
    }
    let joined = words.concat().replace("grey", "gray");
    let is_named =
        |title: &str| joined.starts_with(&self::words(title).concat().replace("grey", "gray"));
    if let Some(stock) =
        STOCK.iter().filter(|it| is_named(it.title)).max_by_key(|it| it.title.len())
    {
        return Ok(Some(stock.input(Media::Stock(stock.file.to_owned()))));
    }
    let has = |any: &[&str]| words.iter().take(3).any(|word| any.contains(&word.as_str()));
    Ok(match () {
        () if has(&["self", "itself", "backbuffer", "feedback"]) => {
            Some(Input::Target(pass.readable()))
        }
        () if has(&["keyboard"]) => Some(Input::Keyboard),
        () if has(&["webcam"]) => Some(Input::Webcam),
        () if has(&["microphone", "mic"]) => Some(Input::Microphone),
        () if has(&["music", "audio", "soundcloud", "song"]) => Some(Input::music()),
        () if has(&["font"]) => Some(Input::builtin("font")),
        () => None,
    })
}
