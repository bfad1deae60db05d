//! What a baseline says about how it was made.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::series::{Shot, Subject};
use super::stamp::Stamps;
use super::steering::Steering;
use crate::diagnostic::Control;
use crate::program::Program;
use crate::project::{Action, Dialect, Event, Moment, PassId, Point, Project, Value};
use crate::runtime::{EngineKind, Playback};
use crate::variants::name::tagged;
use crate::variants::{Plan, Setting};

/// The version of the record, and of what a baseline's pixels mean. A field that an older
/// release can do without needs no new version.
pub(super) const FORMAT: u32 = 1;

/// A longer setting is recorded as its start and a hash.
const LONGEST_SETTING: usize = 200;

/// The JSON in a baseline's text chunk.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Record {
    pub format: u32,
    /// The shader's path from the folder that holds the snapshots' folder, with `/` on every
    /// system. The first release left it out for a shader that lies elsewhere.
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
    /// For a sound, a digest of its samples.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub samples: Option<String>,
    /// Without them, the rules were those of the first release.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rules: Option<Rules>,
    /// The first release did not record this.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub made: Option<Made>,
    /// While it waits for review: what it was made from.
    #[serde(default, skip_serializing_if = "Stamps::is_empty")]
    pub inputs: Stamps,
}

/// The dialect that the Image was read in, and the version of its rules.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Rules {
    dialect: String,
    version: u32,
}

/// What a baseline was made as.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Made {
    pub snapshot: String,
    #[serde(default, skip_serializing_if = "Steering::is_plain")]
    pub options: Steering,
}

impl Rules {
    pub fn of(program: &Program) -> Option<Self> {
        let dialect = program.passes.iter().find(|pass| pass.id == PassId::IMAGE)?.dialect;
        Some(Self { dialect: dialect.key().to_owned(), version: dialect.rules() })
    }

    /// How these rules differ from those that a baseline was drawn under.
    fn changes_since(&self, then: Option<&Self>) -> Vec<String> {
        let Self { dialect, version } = self;
        let since = match then {
            Some(then) if then.dialect != *dialect => {
                return vec![format!(
                    "the baseline was read as {}, and this as {dialect}",
                    then.dialect
                )];
            }
            then => then.map_or(1, |then| then.version),
        };
        let versions = (since != *version).then(|| {
            format!("the baseline has version {since} of the rules for {dialect}, and this shadeport {version}")
        });
        let known = Dialect::all().filter(|known| known.key() == dialect);
        let corrections = known.flat_map(|known| known.corrections(since));
        versions
            .into_iter()
            .chain(corrections.map(|words| format!("corrected since: {words}")))
            .collect()
    }
}

impl Record {
    /// Whether it was made with options, and no plain run has used it since.
    pub fn is_steered(&self) -> bool {
        self.made.as_ref().is_some_and(|made| !made.options.is_plain())
    }

    pub fn make_plain(&mut self) {
        self.made.iter_mut().for_each(|made| made.options = Steering::default());
    }

    /// Whether a run with `options` is the kind that made it.
    pub fn was_made_with(&self, options: &Steering) -> bool {
        match self.made.as_ref().filter(|_| self.is_steered()) {
            Some(made) => made.options == *options,
            None => options.is_nearly_plain(),
        }
    }

    /// Whether a file with this record is what its `name` says, and no copy that somebody put aside.
    pub fn may_be_called(&self, name: &str) -> bool {
        self.made.as_ref().is_none_or(|made| made.snapshot.to_lowercase() == name)
    }

    /// What may explain why a picture made as `now` says differs from this baseline.
    pub fn explanations(&self, now: &Self) -> Vec<String> {
        let devices = self.device.as_ref().zip(now.device.as_ref()).filter(|(old, new)| old != new);
        let devices = devices.map(|(old, new)| {
            format!("the baseline was drawn on {old}, and this picture on {new}")
        });
        let rules = now.rules.iter().flat_map(|rules| rules.changes_since(self.rules.as_ref()));
        rules.chain(devices).collect()
    }

    /// Why a picture made as `now` says cannot be compared with this baseline.
    pub fn mismatches(
        &self,
        now: &Self,
        naming: fn(Control, &str) -> Option<String>,
    ) -> Vec<String> {
        let mut reasons = Vec::new();
        if self.engine != now.engine {
            let (old, new) = (key(self.engine), key(now.engine));
            let old = naming(Control::Engine, old).unwrap_or_else(|| format!("the engine `{old}`"));
            reasons.push(format!("the baseline was made with {old}, and this run uses `{new}`"));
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

fn key(engine: EngineKind) -> &'static str {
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
    shot: &Shot,
) -> BTreeMap<String, String> {
    let list = |numbers: &[f64]| Value::Numbers(numbers.to_vec()).to_string();
    let Playback { size: [width, height], time, frames, fps, date, mouse, timeline, .. } =
        &shot.playback;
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
    let of_playback = match shot.subject {
        Subject::Sound { seconds } => vec![("seconds", Some(seconds.to_string()))],
        Subject::Colour | Subject::Alpha => of_playback.into(),
    };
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
