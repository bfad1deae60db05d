//! Fits a pass graph into the site's tabs.

use std::collections::{BTreeMap, BTreeSet};

use super::flatten::Flattener;
use super::site::has_place_for;
use crate::diagnostic::{Code, Diagnostic};
use crate::frontend::Prepared;
use crate::project::{Channel, Input, Pass, PassId, Project, Role, TargetId, TargetSpec};
use crate::syntax::{self, Lexer, Pin};

/// A shader as the site holds it.
pub(super) struct Tabs {
    pub common: Option<String>,
    pub passes: Vec<Tab>,
}

/// One pass, under the name of one of the site's.
pub(super) struct Tab {
    pub id: PassId,
    pub role: Role,
    pub code: String,
    pub channels: Vec<Channel>,
}

/// The tabs of `project`, whose graph is complete. `constants` holds the declaration that is to
/// replace each custom uniform's.
pub(super) fn arrange(
    project: &Project,
    constants: &BTreeMap<String, String>,
    losses: &mut Vec<String>,
) -> Result<Tabs, Diagnostic> {
    let mut channels: Vec<_> = project.passes.iter().map(|p| channels_of(project, p)).collect();
    let places = places(project, &channels, losses)?;
    for channel in channels.iter_mut().flatten() {
        if let Some(&place) = channel.input.target().and_then(|target| places.get(&target)) {
            channel.input = Input::Target(place.into());
        }
    }
    let expressed = channels.iter().flatten().filter(|channel| has_place_for(channel));
    let mut bound: BTreeSet<_> = expressed.map(|channel| channel.sampler.as_str()).collect();
    for kept in channels.iter().flatten().filter(|channel| !has_place_for(channel)) {
        bound.remove(kept.sampler.as_str());
    }

    let pins: Vec<_> = project.passes.iter().map(|pass| pins_of(project, pass)).collect();
    let is_shared = |pin: &&Pin| pins.iter().all(|all| all.contains(pin));
    let shared: Vec<_> = pins.iter().take(1).flatten().filter(is_shared).cloned().collect();
    let fresh = Flattener::new(project, constants, &bound);
    let mut after_common = fresh.clone();
    let common = project.common.as_ref().map(|it| after_common.tab(&[it], &shared, &[]));
    // Common cannot be one tab if it reads a macro that differs between the passes.
    let differs = |name: &str| pins.iter().flatten().any(|p| p.name == name && !shared.contains(p));
    let common = common
        .transpose()?
        .filter(|code| !Lexer::new(code).any(|word| differs(&word.spelling(code))));

    let mut passes = Vec::new();
    for ((pass, pins), channels) in project.passes.iter().zip(&pins).zip(&channels) {
        let code = if common.is_some() {
            after_common.clone().tab(&[&pass.source], pins, &shared)?
        } else {
            let sources: Vec<_> = project.common.iter().chain([&pass.source]).collect();
            fresh.clone().tab(&sources, pins, &[])?
        };
        let id = places.get(&pass.target).copied().unwrap_or(pass.id);
        passes.push(Tab { id, role: pass.role, code, channels: channels.clone() });
    }
    Ok(Tabs { common, passes })
}

/// What each sampler reads, by the project's word or by an `#iChannel`.
fn channels_of(project: &Project, pass: &Pass) -> Vec<Channel> {
    let mut channels: Vec<Channel> = Vec::new();
    for channel in Prepared::new(project, pass).channels {
        channels.retain(|earlier| earlier.sampler != channel.sampler);
        channels.push(channel);
    }
    channels
}

fn pins_of(project: &Project, pass: &Pass) -> Vec<Pin> {
    let texts: Vec<_> = project.common.iter().chain([&pass.source]).map(|it| it.text()).collect();
    syntax::resolve(&project.defines_of(pass), &texts)
}

/// The site's buffer that takes each of the buffers that passes draw into.
fn places(
    project: &Project,
    channels: &[Vec<Channel>],
    losses: &mut Vec<String>,
) -> Result<BTreeMap<TargetId, PassId>, Diagnostic> {
    let read = channels.iter().flatten().filter_map(|channel| channel.input.target());
    let taken: BTreeSet<_> = project.passes.iter().map(|pass| pass.target).chain(read).collect();
    let mut free = PassId::BUFFERS.into_iter().filter(|&id| !taken.contains(&id.into()));
    let mut places = BTreeMap::new();
    for pass in project.passes.iter().filter(|pass| pass.role == Role::Buffer) {
        let refuse = |reason: &str| {
            let message = format!("the site has no place for the pass `{}`", pass.id.key());
            Diagnostic::error(Code::Unsupported, message).with_note(reason)
        };
        let place = PassId::tab(pass.target.key()).or_else(|| free.next());
        let place = place.ok_or_else(|| refuse("it has only four buffers"))?;
        if places.insert(pass.target, place).is_some() {
            return Err(refuse("there, no two passes draw into one buffer"));
        }
        if *project.targets.get(pass.target) != TargetSpec::BUFFER {
            losses.push(format!(
                "`{}` becomes {}, which has the frame's size and 32-bit floats, and lasts",
                pass.id.key(),
                place.title()
            ));
        }
    }
    Ok(places)
}
