//! Adds up a shader's sounds at the device's rate.

use std::sync::Arc;

use super::score::Score;
use crate::media::Track;
use crate::runtime::SAMPLE_RATE;

/// The sound jumps to the picture's time once they are this many seconds apart. A device asks for
/// frames well before it plays them, so following more closely would click.
const LARGEST_DRIFT: f64 = 0.3;

#[derive(Default)]
pub(super) struct Mixer {
    /// They loop.
    pub tracks: Vec<Arc<Track>>,
    pub score: Option<Score>,
    /// `iTime` of the next frame.
    time: f64,
}

impl Mixer {
    pub fn seek(&mut self, time: f64) {
        self.time = time;
    }

    pub fn follow(&mut self, time: f64) {
        if (time - self.time).abs() > LARGEST_DRIFT {
            self.seek(time);
        }
    }

    /// Writes the next `frames`, of which there are `rate` in a second.
    pub fn fill(&mut self, frames: &mut [[f32; 2]], rate: u32) {
        self.score.iter_mut().for_each(|score| score.prepare(self.time));
        let time_of = |index: usize| self.time + index as f64 / f64::from(rate);
        for (index, frame) in frames.iter_mut().enumerate() {
            let time = time_of(index);
            let tracks = self.tracks.iter().map(|track| {
                between(time, track.rate, |at| {
                    track.frames[(at % track.frames.len() as u64) as usize]
                })
            });
            let score =
                self.score.iter().map(|score| between(time, SAMPLE_RATE, |at| score.frame(at)));
            let sum = tracks.chain(score).fold([0.0; 2], |sum, [l, r]| [sum[0] + l, sum[1] + r]);
            *frame = sum.map(|level| level.clamp(-1.0, 1.0));
        }
        self.time = time_of(frames.len());
    }
}

/// The levels at `time` of a sound that starts at time 0, interpolated between two of its frames.
fn between(time: f64, rate: u32, frame: impl Fn(u64) -> [i16; 2]) -> [f32; 2] {
    if time < 0.0 {
        return [0.0; 2];
    }
    let position = time * f64::from(rate);
    let (first, second) = (frame(position as u64), frame((position + 1.0) as u64));
    [0, 1].map(|side| {
        let (first, second) = (f32::from(first[side]), f32::from(second[side]));
        (first + (second - first) * position.fract() as f32) / 32768.0
    })
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, Instant};

    use super::*;
    use crate::media::Library;
    use crate::program::Program;
    use crate::project::{Pass, PassId, Project};
    use crate::runtime::cpu::{Cpu, DEFAULT_LOOP_BUDGET};

    fn next<const N: usize>(mixer: &mut Mixer, rate: u32) -> [[f32; 2]; N] {
        let mut frames = [[9.0; 2]; N];
        mixer.fill(&mut frames, rate);
        frames
    }

    #[test]
    fn a_track_is_resampled_and_loops_from_time_zero() {
        let track = Track { rate: 2, frames: vec![[0, 16384], [16384, 0]] };
        let mut mixer = Mixer { tracks: vec![Arc::new(track)], score: None, time: -0.25 };
        assert_eq!(next(&mut mixer, 4), [[0.0, 0.0], [0.0, 0.5], [0.25, 0.25], [0.5, 0.0]]);
        mixer.follow(0.8);
        assert_eq!(next(&mut mixer, 4), [[0.25, 0.25], [0.0, 0.5]]);
        mixer.follow(10.5);
        assert_eq!(next(&mut mixer, 4), [[0.5, 0.0]]);
    }

    #[test]
    fn a_sound_pass_is_drawn_where_it_is_played() {
        let code = "vec2 mainSound(int samp, float time) { return vec2(time / 100.0, -0.25); }";
        let mut project = Project::from_source("tone", code);
        project.passes[0] = Pass::new(PassId::SOUND, project.passes[0].source.clone());
        let program = Program::compile(&project).unwrap();
        let score = Score::start(&Cpu::new(DEFAULT_LOOP_BUDGET), &Library::default(), &program);
        let mut mixer = Mixer { score: Some(score), ..Mixer::default() };
        for time in [50.0, 10.0] {
            let deadline = Instant::now() + Duration::from_secs(120);
            let [left, right] = loop {
                mixer.seek(time);
                match next(&mut mixer, 48_000) {
                    [[0.0, 0.0]] => assert!(Instant::now() < deadline, "still silent"),
                    [frame] => break frame,
                }
                std::thread::sleep(Duration::from_millis(5));
            };
            assert!((f64::from(left) - time / 100.0).abs() < 1e-3 && (right + 0.25).abs() < 1e-3);
        }
    }
}
