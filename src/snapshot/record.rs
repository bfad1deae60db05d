//! What a baseline says about how it was made.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::program::Program;
use crate::project::{Action, Event, Moment, Point, Project, Value};
use crate::runtime::{EngineKind, Playback};
use crate::variants::name::tagged;
use crate::variants::{Plan, Setting};

/// The version of the record, and of what a baseline's pixels mean.
pub(super) const FORMAT: u32 = 1;

/// A longer setting is recorded as its start and a hash.
const LONGEST_SETTING: usize = 200;

/// The JSON in a baseline's text chunk.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Record {
    pub format: u32,
    /// The shader's path from the folder that holds the snapshots' folder, if it lies there.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shader: Option<String>,
    pub engine: EngineKind,
    /// The version of the built-in engine's arithmetic.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub arithmetic: Option<u32>,
    /// The adapter that wgpu drew on. Another one is no mismatch: tolerances are there for that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub device: Option<String>,
    /// All that decides the picture and is not in the shader's text or the variant's name.
    pub settings: BTreeMap<String, String>,
    /// How many pixels were NaN or infinite.
    #[serde(default)]
    pub non_finite: u64,
}

impl Record {
    /// Why a picture made as `now` says cannot be compared with this baseline.
    pub fn mismatches(&self, now: &Self) -> Vec<String> {
        let mut reasons = Vec::new();
        if self.engine != now.engine {
            let (old, new) = (flag(self.engine), flag(now.engine));
            reasons.push(format!(
                "the baseline was made with `--engine {old}`, and this run uses `{new}`"
            ));
        } else if let (Some(old), Some(new)) = (self.arithmetic, now.arithmetic)
            && old != new
        {
            reasons.push(format!(
                "the baseline was made with version {old} of the built-in engine's arithmetic, and \
                 this shadeport has version {new}"
            ));
        }
        let names: BTreeSet<_> = self.settings.keys().chain(now.settings.keys()).collect();
        for name in names {
            let [old, new] = [self, now].map(|record| record.settings.get(name));
            reasons.extend((old != new).then(|| changed_setting(name, old, new)));
        }
        reasons
    }
}

pub(super) fn changed_setting(name: &str, old: Option<&String>, new: Option<&String>) -> String {
    let [old, new] = [old, new].map(|value| value.map_or("not set", String::as_str));
    format!("{name} was {old} for the baseline, and is {new} now")
}

fn flag(engine: EngineKind) -> &'static str {
    match engine {
        EngineKind::Gpu => "gpu",
        EngineKind::Cpu => "cpu",
    }
}

/// The settings with which `program`, a variant of `project`, is played.
pub(super) fn settings(
    project: &Project,
    plan: &Plan,
    program: &Program,
    playback: &Playback,
) -> BTreeMap<String, String> {
    let list = |numbers: &[f64]| Value::Numbers(numbers.to_vec()).to_string();
    let Playback { size: [width, height], time, frames, fps, date, mouse, timeline, .. } = playback;
    let of_playback = [
        ("size", Some(format!("{width}x{height}"))),
        ("time", Some(time.to_string())),
        ("frames", Some(frames.to_string())),
        ("fps", Some(fps.to_string())),
        ("date", (*date != Playback::default().date).then(|| list(date))),
        ("mouse", mouse.map(|mouse| list(&mouse.map(f64::from)))),
        (
            "input",
            (!timeline.is_empty())
                .then(|| timeline.iter().map(event).collect::<Vec<_>>().join("; ")),
        ),
    ];
    let of_playback =
        of_playback.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?)));

    let is_axis = |name: &str| plan.axes.iter().any(|axis| axis.name == name);
    let pins = project.defines.iter().filter(|(name, _)| !is_axis(name));
    let pins =
        pins.map(|(name, pin)| (format!("macro {name}"), Setting::Macro(pin.clone()).to_string()));
    let uniforms =
        program.uniforms.iter().filter(|u| u.is_used && project.uniforms.contains_key(&u.name));
    let uniforms = uniforms.map(|uniform| {
        let numbers: Vec<_> =
            uniform.value.iter().map(|&number| (number as f32).to_string()).collect();
        (format!("uniform {}", uniform.name), numbers.join(","))
    });

    let short =
        |text: String| if text.len() > LONGEST_SETTING { tagged(&text, &text) } else { text };
    of_playback.chain(pins).chain(uniforms).map(|(name, value)| (name, short(value))).collect()
}

fn event(event: &Event) -> String {
    let action = match event.action {
        Action::MouseMove(Point::Pixels([x, y])) => format!("move to {x},{y}"),
        Action::MouseMove(Point::Share([x, y])) => format!("move to {x},{y} of the frame"),
        Action::MouseDown => "press".to_owned(),
        Action::MouseUp => "release".to_owned(),
        Action::KeyDown(key) => format!("press key {key}"),
        Action::KeyUp(key) => format!("release key {key}"),
    };
    match event.at {
        Moment::Frame(frame) => format!("{action} at frame {frame}"),
        Moment::Time(time) => format!("{action} at {time} s"),
    }
}
