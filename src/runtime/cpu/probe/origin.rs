//! Finds the expression that first made a NaN or an infinity, through buffers and frames.

use super::trace::{Blame, Word};
use super::{Probe, Traced};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::program::Drawn;
use crate::project::{PassId, TargetId};
use crate::runtime::cpu::graph::Definition;
use crate::runtime::cpu::math::Op;
use crate::runtime::cpu::texture::{Read, Request};
use crate::runtime::{Playback, Region};

/// How many times a fault is followed into a buffer.
const MOST_HOPS: usize = 8;

/// A pixel of a pass in the last of some frames.
#[derive(Clone, Copy, PartialEq)]
struct Site {
    pass: PassId,
    pixel: [u32; 2],
    frames: u32,
}

impl Probe<'_> {
    /// Points at the expression behind the pixel's NaN or infinity, if it has one.
    pub fn origin(&self) -> Result<Option<Diagnostic>> {
        let start = Site { pass: self.pass, pixel: self.pixel, frames: self.playback.frames };
        let (mut site, mut found) = (start, None);
        for _ in 0..MOST_HOPS {
            let traced = self.at(site, |probe| {
                probe.trace_in(&mut probe.play()?, &|_, _| false, &mut |_, _, _| {})
            })?;
            let Some((number, blame)) = traced.fault() else { break };
            let mut diagnostic = traced.describe(number, blame);
            if site != start {
                let Site { pass, pixel: [x, y], frames } = site;
                let place = format!("pixel {x},{y} of {} in frame {}", pass.title(), frames - 1);
                diagnostic = diagnostic.with_note(format!("that was at {place}"));
            }
            found = Some(diagnostic);
            let Some(source) = self.source(site, &traced, blame)? else { break };
            site = source;
        }
        Ok(found)
    }

    fn at<T>(&self, site: Site, work: impl FnOnce(Probe) -> T) -> T {
        let playback = Playback { frames: site.frames, ..self.playback.clone() };
        work(Probe { playback: &playback, pass: site.pass, pixel: site.pixel, ..*self })
    }

    /// A pixel next to the site's that is not finite, or itself.
    fn faulty_near(&self, site: Site) -> Result<Option<[u32; 2]>> {
        let origin = site.pixel.map(|at| at.saturating_sub(1));
        let extent = self.extent(site.pass)?;
        let size = [0, 1].map(|axis| (site.pixel[axis] + 2).min(extent[axis]) - origin[axis]);
        let texels = self
            .at(site, |probe| probe.play()?.player().read(site.pass, 0, Region { origin, size }))?;
        let faulty = (0..).zip(texels).filter(|(_, texel)| !texel.iter().all(|it| it.is_finite()));
        let pixels = faulty.map(|(at, _)| [origin[0] + at % size[0], origin[1] + at / size[0]]);
        Ok(pixels.min_by_key(|pixel| *pixel != site.pixel))
    }

    /// Where the fault was written, if it was only read from a buffer here.
    fn source(&self, site: Site, traced: &Traced, blame: Blame) -> Result<Option<Site>> {
        let Definition::Texture(Read { texture, request }, _) =
            traced.graph.definition(blame.value)
        else {
            return Ok(None);
        };
        let channel = traced.pass.channel(&traced.pass.textures[texture as usize].name);
        let target = channel.and_then(|channel| channel.input.target());
        let buffer = target.filter(|it| ![TargetId::IMAGE, TargetId::CUBE_A].contains(it));
        let Some(Drawn { by: pass, is_stale }) =
            buffer.and_then(|buffer| self.program.last_draw(buffer, site.pass))
        else {
            return Ok(None);
        };
        let extent = self.extent(pass)?;
        let pixel = [0, 1].map(|axis| {
            let (at, side) = (blame.operands[axis], extent[axis]);
            if request == Request::Texel { at.to_bits() } else { (at * side as f32) as u32 }
                .min(side - 1)
        });
        let mut source = Site { pass, pixel, frames: site.frames - u32::from(is_stale) };
        if source.frames == 0 {
            return Ok(None);
        }
        // A buffer that feeds on itself keeps a fault, so bisect for the frame that it came in.
        let mut sound = if is_stale { 0 } else { source.frames - 1 };
        while source.frames - sound > 1 {
            let frames = sound.midpoint(source.frames);
            match self.faulty_near(Site { frames, ..source })? {
                Some(_) => source.frames = frames,
                None => sound = frames,
            }
        }
        Ok(self.faulty_near(source)?.map(|pixel| Site { pixel, ..source }))
    }
}

impl Traced {
    /// The first NaN in the colour, or else its first infinity.
    pub(super) fn fault(&self) -> Option<(f32, Blame)> {
        let faults = self
            .colour
            .iter()
            .flatten()
            .filter_map(|&Word { number, blame }| Some((number, blame?)));
        faults.min_by_key(|(number, _)| !number.is_nan())
    }

    pub(super) fn describe(
        &self,
        number: f32,
        Blame { value, operands: [a, b] }: Blame,
    ) -> Diagnostic {
        let what = if number.is_nan() { "NaN" } else { "infinity" };
        let how = match self.graph.definition(value) {
            Definition::Texture(read, _) => {
                format!("read from `{}`", self.pass.textures[read.texture as usize].name)
            }
            Definition::Op(Op::Add, _) => format!("from {a:?} + {b:?}"),
            Definition::Op(Op::Sub, _) => format!("from {a:?} - {b:?}"),
            Definition::Op(Op::Mul, _) => format!("from {a:?} * {b:?}"),
            Definition::Op(Op::Div, _) => format!("from {a:?} / {b:?}"),
            Definition::Op(Op::Sqrt, _) => format!("from the square root of {a:?}"),
            Definition::Op(Op::Log2, _) => format!("from the logarithm of {a:?}"),
            Definition::Op(Op::Pow, _) => format!("from {a:?} to the power {b:?}"),
            _ => "from here".to_owned(),
        };
        let diagnostic = Diagnostic::warning(
            Code::NotFinite,
            format!("this is where the {what} in the colour is first made"),
        );
        match self.pass.locate(self.graph.spans[value.index()]) {
            Some(location) => diagnostic.with_label(location, format!("{what}, {how}")),
            None => diagnostic.with_note(format!("{what}, {how}, outside the shader's own text")),
        }
    }
}
