//! Guesses what the channels of loose tabs read.
//!
//! [`reading`] looks at how each channel is used, [`weigh`] turns that into the [`clue`]s for each
//! source, and [`search`] takes the wiring whose clues weigh most.

mod clue;
mod code;
mod reading;
mod search;
mod weigh;

use super::Prepared;
use super::source_map::Place;
use crate::diagnostic::{Code as Kind, Control, Diagnostic};
use crate::order::Order;
use crate::project::{Channel, Filter, Input, Media, Pass, PassId, Project, Role, Stock, TargetId};
use code::Code;
use reading::{Medium, Reading};
use search::Puzzle;
use weigh::{Source, Tab};

const SAMPLERS: [&str; 4] = ["iChannel0", "iChannel1", "iChannel2", "iChannel3"];

/// Binds every channel that a tab reads and that nothing is bound to, and says so in one warning.
pub(super) fn guess(project: &mut Project) {
    let guesses = guesses(project);
    let mut notes = Vec::new();
    for (pass, channels) in
        project.passes.iter_mut().zip(guesses).filter(|(_, all)| !all.is_empty())
    {
        let each: Vec<_> = channels.iter().map(describe).collect();
        notes.push(format!("{}: {}", pass.id.title(), each.join(", ")));
        pass.channels.extend(channels.into_iter().map(|it| Channel { is_guessed: true, ..it }));
    }
    if !notes.is_empty() {
        let warning =
            Diagnostic::warning(Kind::Unset, "copied tabs have no wiring, so this is a guess");
        project.warnings.push(
            notes
                .into_iter()
                .fold(warning, Diagnostic::with_note)
                .with_help(
                    "to change a channel, put a comment like `// iChannel0: Buffer B` in its tab",
                )
                .with_remedy("or bind it", Control::Channel, "image.0=SOURCE")
                .with_help(
                    "`shadeport import FOLDER -o DIR` writes the guess as a project to edit",
                ),
        );
    }
}

/// The new channels of each pass. Buffers are the first passes, in their order.
fn guesses(project: &Project) -> Vec<Vec<Channel>> {
    let prepared: Vec<_> = project.passes.iter().map(|pass| Prepared::new(project, pass)).collect();
    let codes: Vec<_> = prepared.iter().map(code_of).collect();
    let bound = |tab: usize, number: usize| {
        prepared[tab].channels.iter().rfind(|it| it.sampler == SAMPLERS[number])
    };
    let buffers: Vec<_> =
        project.passes.iter().map_while(|pass| Some((letter(pass)?, pass.target))).collect();

    let (mut guesses, mut tabs) = (vec![Vec::new(); codes.len()], Vec::new());
    for (index, (pass, code)) in project.passes.iter().zip(&codes).enumerate() {
        let readings =
            (0..4).filter_map(|number| Some((number, Reading::of(code, SAMPLERS[number])?)));
        // The sampler's type has to be right even in code that never runs.
        let (solid, flat): (Vec<_>, Vec<_>) =
            readings.partition(|(_, it)| matches!(it.medium(), Medium::Cubemap | Medium::Volume));
        for (number, reading) in solid.iter().filter(|(number, _)| bound(index, *number).is_none())
        {
            let is_drawn =
                reading.medium() == Medium::Cubemap && project.pass(PassId::CUBE_A).is_some();
            let input =
                if is_drawn { Input::Target(TargetId::CUBE_A) } else { stand_in(reading.medium()) };
            guesses[index].push(channel(*number, input, reading));
        }
        let live = flat.into_iter().filter(|(_, reading)| reading.is_live).collect();
        tabs.push(Tab::new(
            code,
            buffers.get(index).map(|it| it.0),
            pass.role == Role::Image,
            live,
        ));
    }

    let puzzle = Puzzle::new(&tabs);
    let known = |(tab, rank): (usize, usize)| match bound(tab, tabs[tab].readings[rank].0)
        .map(|it| &it.input)
    {
        Some(Input::Keyboard) => Some(Source::Keyboard),
        Some(input) => Some(
            buffers
                .iter()
                .position(|it| input.target() == Some(it.1))
                .map_or(Source::Medium, Source::Buffer),
        ),
        None => (project.passes[tab].role == Role::Sound).then_some(Source::Medium),
    };
    let best = puzzle.solve(clue::WEIGHTS, known).into_iter().next().map(|(_, best)| best);
    for (&(tab, rank), source) in puzzle.sockets.iter().zip(best.unwrap_or_default()) {
        let (number, reading) = &tabs[tab].readings[rank];
        let input = match source {
            _ if bound(tab, *number).is_some() => continue,
            Source::Buffer(index) => Input::Target(buffers[index].1),
            Source::Keyboard => Input::Keyboard,
            Source::Medium => stand_in(reading.medium()),
        };
        guesses[tab].push(channel(*number, input, reading));
    }
    guesses.iter_mut().for_each(|all| all.order_by(|a, b| a.sampler.cmp(&b.sampler)));
    guesses
}

fn letter(pass: &Pass) -> Option<usize> {
    PassId::BUFFERS.iter().position(|&id| id == pass.id)
}

fn code_of<'a>(prepared: &'a Prepared) -> Code<'a> {
    let Prepared { fragment, map, pass, .. } = prepared;
    let (mut code, mut newest) = (Code::default(), 0);
    let is_own = |place: Place| std::ptr::eq(map.source(place.source).text(), pass.source.text());
    let outermost = |place| map.backtrace(place).last().unwrap_or(place);
    code.own = fragment.tokens.iter().take_while(|token| !is_own(outermost(token.place))).count();
    for (index, token) in fragment.tokens.iter().enumerate() {
        let entered = map.backtrace(token.place).filter(|place| place.expansion > newest);
        code.macros
            .extend(entered.filter_map(|place| Some((index, map.expansion(place)?.name.as_str()))));
        newest = newest.max(token.place.expansion);
        if SAMPLERS.contains(&token.text.as_str()) {
            let place = outermost(token.place);
            code.comments
                .push((index, comments_at(map.source(place.source).text(), place.start as usize)));
        }
        code.words.push(&token.text);
    }
    code.indexed()
}

/// The comments on the line of the byte `at`, and on the line above.
fn comments_at(text: &str, at: usize) -> String {
    const REACH: usize = 300;
    let before = &text[text.floor_char_boundary(at.saturating_sub(REACH))..at];
    let after = &text[at..text.floor_char_boundary(at + REACH)];
    let lines = before.rsplit('\n').nth(1).into_iter().chain(after.lines().next());
    lines.filter_map(|line| Some(line.split_once("//")?.1)).collect::<Vec<_>>().join(" ")
}

fn stand_in(medium: Medium) -> Input {
    let name = match medium {
        Medium::Cubemap => "forest",
        Medium::Volume => "rgba-noise-3d",
        Medium::Font => "font",
        Medium::Noise(64) => "rgba-noise-small",
        Medium::Noise(1024) => "blue-noise",
        Medium::Noise(_) => "rgba-noise-medium",
        Medium::Music => "music-1",
        Medium::Picture => "london",
    };
    Stock::by_builtin(name)
        .map_or(Input::builtin(name), |stock| stock.input(Media::Builtin(name.to_owned())))
}

fn channel(number: usize, input: Input, reading: &Reading) -> Channel {
    let mut channel = Channel::unstated(SAMPLERS[number], input);
    if reading.wants_mipmaps && channel.input.target().is_some() {
        channel.sampling.filter = Filter::Mipmap;
    } else if let Medium::Noise(256) = reading.medium()
        && channel.input.is_picture()
    {
        // Value noise finds the next layer at an offset that holds only in the file's own order of rows.
        (channel.sampling.filter, channel.sampling.flip) = (Filter::Linear, false);
    }
    channel
}

fn describe(channel: &Channel) -> String {
    let source = match &channel.input {
        Input::Target(target) => {
            PassId::tab(target.key()).map_or_else(String::new, |id| id.title().to_owned())
        }
        Input::Texture(Media::Builtin(name))
        | Input::Cubemap(Media::Builtin(name))
        | Input::Volume(Media::Builtin(name))
        | Input::Audio(Media::Builtin(name)) => format!("builtin:{name}"),
        _ => "the keyboard".to_owned(),
    };
    format!("{} is {source}", channel.sampler)
}
