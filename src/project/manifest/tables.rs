//! The tables of a project file that hold settings: one function for each.

use std::collections::BTreeMap;

use toml::de::DeValue;

use super::node::{Node, Result};
use crate::diagnostic::{Code, Diagnostic};
use crate::project::binding::{Binding, FILTERS, KINDS, WRAPS};
use crate::project::{
    Action, Define, Event, KEY_NAMES, Moment, Point, RenderSettings, TestSettings,
    ToleranceSettings, UniformSpec, Value, is_identifier, key_code,
};

const SECONDS: &str = "a number of seconds";
const COUNT: &str = "a whole number above 0";

pub(super) fn render(table: &Node, render: &mut RenderSettings) -> Result<()> {
    for node in table.entries()? {
        match node.key {
            "size" => render.size = Some(size(&node)?),
            "time" => render.time = Some(node.number(.., SECONDS)?),
            "frames" => render.frames = Some(node.whole(1.., COUNT)?),
            "fps" => render.fps = Some(rate(&node)?),
            "duration" => render.duration = Some(node.positive()?),
            "samples" => render.samples = Some(node.whole(1..=1024, "a whole number from 1 to 1024")?),
            "shutter" => render.shutter = Some(node.share()?),
            "warmup" => render.warmup = Some(node.number(0.0.., SECONDS)?),
            "loop" => render.fade = Some(node.number(0.0.., SECONDS)?),
            "alpha" => render.alpha = Some(node.boolean()?),
            "depth" => render.deep = Some(is_deep(&node)?),
            "quality" => render.quality = Some(node.whole(1..=100, "a whole number from 1 to 100")?),
            "linear" => render.linear = Some(node.boolean()?),
            _ => return Err(node.unknown_key("size time frames fps duration samples shutter warmup loop alpha depth quality linear")),
        }
    }
    Ok(())
}

pub(super) fn test(table: &Node, test: &mut TestSettings) -> Result<()> {
    for node in table.entries()? {
        match node.key {
            "skip" => test.skip = node.boolean()?,
            "size" => test.size = Some(size(&node)?),
            "times" => test.times = node.list(|time| time.number(.., SECONDS))?,
            "frames" => test.frames = Some(node.whole(1.., COUNT)?),
            "fps" => test.fps = Some(rate(&node)?),
            "alpha" => test.alpha = node.boolean()?,
            "sound" => test.sound = Some(node.number(0.0..=3600.0, "from 0 to 3600 seconds")?),
            "tolerance" => tolerance(&node, &mut test.tolerance)?,
            _ => return Err(node.unknown_key("size times frames fps alpha sound tolerance skip")),
        }
    }
    Ok(())
}

/// A number above 0, or a fraction in quotes.
fn rate(node: &Node) -> Result<f64> {
    let Some(text) = node.value().as_str() else { return node.positive() };
    let term = |text: &str| text.trim().parse::<f64>().ok();
    let rate = text.split_once('/').and_then(|(above, below)| Some(term(above)? / term(below)?));
    let rate = rate.filter(|rate| rate.is_finite() && *rate > 0.0);
    rate.ok_or_else(|| node.expected("a number above 0, or a fraction such as \"30000/1001\""))
}

fn is_deep(node: &Node) -> Result<bool> {
    match node.whole(.., "8 or 16")? {
        8_u8 => Ok(false),
        16 => Ok(true),
        _ => Err(node.expected("8 or 16")),
    }
}

fn tolerance(table: &Node, tolerance: &mut ToleranceSettings) -> Result<()> {
    for node in table.entries()? {
        match node.key {
            "channel" => tolerance.channel = Some(node.whole(.., "a whole number from 0 to 255")?),
            "pixels" => tolerance.pixels = Some(node.share()?),
            "perceptual" => tolerance.perceptual = Some(node.share()?),
            _ => return Err(node.unknown_key("channel pixels perceptual")),
        }
    }
    Ok(())
}

pub(super) fn size(node: &Node) -> Result<[u32; 2]> {
    let sides: Option<Vec<u32>> = match node.value().as_str() {
        Some(text) => text.split(['x', 'X', '×']).map(|side| side.trim().parse().ok()).collect(),
        None => node.list(|side| side.whole(.., "")).ok(),
    };
    match sides.as_deref() {
        Some(&[width, height]) if width > 0 && height > 0 => Ok([width, height]),
        _ => Err(node.expected("a width and a height above 0, such as \"640x360\"")),
    }
}

/// The key of an entry that is about a macro.
pub(super) fn macro_name(node: &Node) -> Result<String> {
    if is_identifier(node.key) {
        return Ok(node.key.to_owned());
    }
    let error = Diagnostic::error(Code::Format, format!("`{}` cannot name a macro", node.key));
    Err(error.with_label(node.key_location(), ""))
}

/// A number keeps its spelling, because `4.0` and `4` differ in GLSL.
pub(super) fn define(node: &Node) -> Result<Define> {
    match node.value() {
        DeValue::Boolean(true) => Ok(Define::On),
        DeValue::Boolean(false) => Ok(Define::Off),
        DeValue::String(text) if !text.contains(['\n', '\r']) => {
            Ok(Define::Value(text.to_string()))
        }
        _ if node.as_number().is_some() => Ok(Define::Value(node.spelling().replace('_', ""))),
        _ => Err(node.expected("a number, a line of text, true (defined) or false (undefined)")),
    }
}

pub(super) fn exclusion(table: &Node) -> Result<BTreeMap<String, Vec<Define>>> {
    let entries = table.entries()?;
    if entries.is_empty() {
        return Err(table.expected("a table that names at least one axis"));
    }
    entries.iter().map(|node| Ok((node.key.to_owned(), node.list(define)?))).collect()
}

pub(super) fn binding(entry: &Node) -> Result<Binding> {
    if let Some(source) = entry.value().as_str() {
        return Ok(Binding { source: source.to_owned(), ..Binding::default() });
    }
    let expected = || entry.expected("a source in quotes, or a table with a `source`");
    let mut binding = Binding::default();
    for node in entry.entries().map_err(|_| expected())? {
        match node.key {
            "source" => binding.source = node.string()?.to_owned(),
            "kind" => binding.kind = Some(node.word(KINDS)?),
            "filter" => binding.filter = Some(node.word(FILTERS)?),
            "wrap" => binding.wrap = Some(node.word(WRAPS)?),
            "flip" => binding.flip = Some(node.boolean()?),
            _ => return Err(node.unknown_key("source kind filter wrap flip")),
        }
    }
    if binding.source.is_empty() { Err(expected()) } else { Ok(binding) }
}

pub(super) fn uniform(entry: &Node) -> Result<UniformSpec> {
    match entry.value() {
        DeValue::Array(_) => entry.list(value).map(UniformSpec::List),
        DeValue::Table(_) => random_uniform(entry),
        _ => value(entry).map(UniformSpec::Value),
    }
}

fn random_uniform(table: &Node) -> Result<UniformSpec> {
    let (mut min, mut max, mut is_hue) = (None, None, false);
    let (mut saturation, mut brightness) = (0.6, 0.9);
    for node in table.entries()? {
        match node.key {
            "min" => min = Some(value(&node)?),
            "max" => max = Some(value(&node)?),
            "hue" => is_hue = node.word(&[("random", true)])?,
            "saturation" => saturation = node.share()?,
            "brightness" => brightness = node.share()?,
            _ => return Err(node.unknown_key("min max hue saturation brightness")),
        }
    }
    match (min, max, is_hue) {
        (Some(min), Some(max), false) => Ok(UniformSpec::Range { min, max }),
        (None, None, true) => Ok(UniformSpec::Hue { saturation, brightness }),
        _ => Err(table.expected("either `{ min = .., max = .. }` or `{ hue = \"random\" }`")),
    }
}

fn value(node: &Node) -> Result<Value> {
    fn numbers(node: &Node) -> Result<Vec<f64>> {
        match node.value() {
            DeValue::Array(_) => Ok(node.list(numbers)?.concat()),
            &DeValue::Boolean(truth) => Ok(vec![f64::from(truth)]),
            _ => {
                Ok(vec![node.number(.., "a number, true, false, a list of those or \"#rrggbb\"")?])
            }
        }
    }
    match node.value().as_str() {
        Some(text) => Value::read(text).map_err(|e| node.blame(Diagnostic::error(Code::Format, e))),
        None => numbers(node).map(Value::Numbers),
    }
}

/// One `[[input]]` table. The pointer moves before anything else in it happens.
pub(super) fn events(table: &Node) -> Result<Vec<Event>> {
    let (mut at, mut actions) = (Moment::Frame(0), Vec::new());
    for node in table.entries()? {
        match node.key {
            "frame" => at = Moment::Frame(node.whole(.., "a whole number, 0 or more")?),
            "time" => at = Moment::Time(node.number(.., SECONDS)?),
            "mouse" => actions.insert(0, Action::MouseMove(point(&node)?)),
            "button" => {
                actions.push(node.word(&[("down", Action::MouseDown), ("up", Action::MouseUp)])?);
            }
            "press" => actions.extend(node.list(key)?.into_iter().map(Action::KeyDown)),
            "release" => actions.extend(node.list(key)?.into_iter().map(Action::KeyUp)),
            _ => return Err(node.unknown_key("frame time mouse button press release")),
        }
    }
    Ok(actions.into_iter().map(|action| Event { at, action }).collect())
}

fn point(node: &Node) -> Result<Point> {
    let share = |node: &Node| {
        let percent = node.value().as_str()?.strip_suffix('%')?.trim().parse::<f64>().ok()?;
        percent.is_finite().then_some(percent / 100.0)
    };
    let point = match &node.items()[..] {
        [x, y] => {
            let pixels = x.as_number().zip(y.as_number()).map(|both| Point::Pixels(both.into()));
            pixels.or(share(x).zip(share(y)).map(|both| Point::Share(both.into())))
        }
        _ => None,
    };
    point.ok_or_else(|| node.expected("pixels such as [120, 80], or [\"50%\", \"25%\"]"))
}

fn key(node: &Node) -> Result<u8> {
    let name = node.value().as_str().unwrap_or(node.spelling());
    key_code(name).ok_or_else(|| {
        let names = KEY_NAMES.map(|(name, _)| name);
        node.blame(Diagnostic::error(Code::Format, format!("no key is called `{name}`")))
            .with_suggestion(name, names)
            .with_note(format!(
                "give a letter, a digit, f1 to f12, a key code, or {}",
                names.join(", ")
            ))
    })
}
