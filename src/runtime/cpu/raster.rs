//! Which pixels a triangle covers, and the inputs that it gives them.
//!
//! Edges are planes through the eye, so nothing has to be clipped.

use naga::{Binding, BuiltIn, Interpolation};

use super::math::{Lanes, TRUE};
use super::translate::{Port, Ports};

/// Where a fragment's input comes from.
#[derive(Clone, Copy)]
enum Source {
    Constant(u32),
    X,
    Y,
    Depth,
    InverseW,
    /// Its values at the corners.
    Smooth([f32; 3]),
}

/// Something to draw: a triangle, or the whole target.
pub(super) struct Shape {
    triangle: Option<Triangle>,
    sources: Vec<Source>,
}

struct Triangle {
    /// The factors of x, y and 1 that give each corner's weight. They are positive inside.
    edges: [[f32; 3]; 3],
    /// Turns the sum of the weights into 1/w.
    scale: f32,
    /// The factors of x, y and 1 that give the depth.
    depths: [f32; 3],
}

/// Pixels of a shape.
#[derive(Clone, Copy)]
pub(super) struct Fragments<L: Lanes> {
    place: [L; 2],
    weights: [L; 3],
    pub depth: L,
    /// True for those that the shape covers.
    pub covered: L,
}

fn sources(ports: &Ports, is_front: bool, varying: impl Fn(&Port) -> [f32; 3]) -> Vec<Source> {
    let source = |port: &Port| match port.binding {
        Binding::BuiltIn(BuiltIn::Position { .. }) => {
            [Source::X, Source::Y, Source::Depth, Source::InverseW][port.component]
        }
        Binding::BuiltIn(BuiltIn::FrontFacing) if is_front => Source::Constant(TRUE),
        Binding::BuiltIn(_) => Source::Constant(0),
        Binding::Location { interpolation: Some(Interpolation::Flat), .. } => {
            Source::Constant(varying(port)[0].to_bits())
        }
        Binding::Location { .. } => Source::Smooth(varying(port)),
    };
    ports.inputs.iter().map(source).collect()
}

impl Shape {
    pub fn whole_target(fragment: &Ports) -> Self {
        Self { triangle: None, sources: sources(fragment, true, |_| [0.0; 3]) }
    }

    /// The triangle between three vertices' outputs, unless it has no area or is culled.
    pub fn triangle(
        corners: &[Vec<f32>; 3],
        [vertex, fragment]: [&Ports; 2],
        ([width, height], shift): ([u32; 2], [f32; 2]),
        culls: bool,
    ) -> Option<Self> {
        let output = |is_it: &dyn Fn(&Port) -> bool| {
            let at = vertex.outputs.iter().position(is_it);
            corners.each_ref().map(|corner| at.map_or(0.0, |at| corner[at]))
        };
        let [x, y, z, w] = [0, 1, 2, 3].map(|component| {
            let is_position =
                |port: &Port| matches!(port.binding, Binding::BuiltIn(BuiltIn::Position { .. }));
            output(&|port| is_position(port) && port.component == component).map(f64::from)
        });
        let (half_width, half_height) = (f64::from(width) / 2.0, f64::from(height) / 2.0);
        let mut points =
            [0, 1, 2].map(|i| [(w[i] + x[i]) * half_width, (w[i] - y[i]) * half_height, w[i]]);
        if shift != [0.0; 2] {
            let [right, up] = shift.map(f64::from);
            points = points.map(|[x, y, w]| [x + right * w, y + up * w, w]);
        }
        let edges = [(1, 2), (2, 0), (0, 1)].map(|(from, to)| {
            let (a, b) = (points[from], points[to]);
            [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
        });
        let volume: f64 = (0..3).map(|axis| edges[0][axis] * points[0][axis]).sum();
        let triangle = Triangle {
            edges: edges.map(|edge| edge.map(|factor| (factor * volume.signum()) as f32)),
            scale: (1.0 / volume.abs()) as f32,
            depths: [0, 1, 2]
                .map(|axis| ((0..3).map(|i| edges[i][axis] * z[i]).sum::<f64>() / volume) as f32),
        };
        let varying = |input: &Port| {
            output(&|port| port.location() == input.location() && port.component == input.component)
        };
        let sources = sources(fragment, volume > 0.0, varying);
        let is_seen = volume.is_normal() && (volume > 0.0 || !culls);
        is_seen.then_some(Self { triangle: Some(triangle), sources })
    }

    #[inline(always)]
    pub fn is_triangle(&self) -> bool {
        self.triangle.is_some()
    }

    #[inline(always)]
    pub fn inputs(&self) -> usize {
        self.sources.len()
    }

    /// The pixels whose centres are at `place`.
    #[inline(always)]
    pub fn fragments<L: Lanes>(&self, place @ [x, y]: [L; 2]) -> Fragments<L> {
        let (zero, one) = (x.splat(0.0), x.splat(1.0));
        let Some(Triangle { edges, scale, depths }) = &self.triangle else {
            // As for a triangle at z = 0 in WebGL's clip space.
            return Fragments {
                place,
                weights: [one, zero, zero],
                depth: x.splat(0.5),
                covered: x.word(TRUE),
            };
        };
        let (mut weights, mut is_inside) = ([zero; 3], zero.lt(one));
        for corner in 0..3 {
            let (weight, [across, up, constant]) = (&mut weights[corner], edges[corner]);
            *weight = x * across + y * up + constant;
            // A neighbour's weight is exactly the opposite, so just one of them gets a tie.
            let wins_ties = across > 0.0 || across == 0.0 && up > 0.0;
            is_inside = is_inside & if wins_ties { zero.le(*weight) } else { zero.lt(*weight) };
        }
        for weight in &mut weights {
            *weight = *weight * *scale;
        }
        let depth = x * depths[0] + y * depths[1] + depths[2];
        Fragments {
            place,
            weights,
            depth,
            covered: L::truth(is_inside & zero.le(depth) & depth.le(one)),
        }
    }

    #[inline(always)]
    pub fn input<L: Lanes>(&self, index: usize, fragments: &Fragments<L>) -> L {
        let Fragments { place: [x, y], weights: [u, v, w], depth, .. } = *fragments;
        match self.sources[index] {
            Source::Constant(bits) => x.word(bits),
            Source::X => x,
            Source::Y => y,
            Source::Depth => depth,
            Source::InverseW => u + v + w,
            Source::Smooth([a, b, c]) => (v * (b - a) + w * (c - a)) / (u + v + w) + a,
        }
    }
}
