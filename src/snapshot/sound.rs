//! A Sound pass as a snapshot: a picture of its waveform, and a digest of every sample.

use image::{Rgb, RgbImage};

use super::frame::Frame;
use super::session::Session;
use super::stamp::Digest;
use crate::diagnostic::Result;
use crate::program::Program;
use crate::project::PassId;
use crate::runtime::{Playback, SAMPLE_RATE, Shots, Take};

// Baselines hold these pictures, so none of this may change.
const WIDTH: usize = 256;
/// The left channel lies above the right one.
const LANE_HEIGHT: u32 = 72;
const PAPER: Rgb<u8> = Rgb([17, 19, 24]);
const PEAK: Rgb<u8> = Rgb([70, 130, 200]);
/// The band of the mean level gets redder with the pitch.
const LEVEL_GREEN_BLUE: [u8; 2] = [200, 160];

/// What one channel does during one column of the picture.
#[derive(Clone, Copy, Default)]
struct Column {
    lowest: i16,
    highest: i16,
    magnitudes: u64,
    crossings: u64,
    samples: u64,
}

/// The first `seconds` of the Sound pass, or of silence if there is none.
pub(super) fn listen(
    session: &Session,
    program: &Program,
    playback: &Playback,
    seconds: f64,
) -> Result<Frame> {
    let shots = Shots { pass: PassId::SOUND.key().into(), take: Take::Each, ..Shots::default() };
    let job = session.job(program, playback, &shots)?;
    let length = ((seconds * f64::from(SAMPLE_RATE)).round() as usize).max(1);
    let (mut columns, mut digest) = ([[Column::default(); 2]; WIDTH], Digest::new());
    let (mut index, mut previous) = (0, [0; 2]);
    for piece in program.has_sound().then(|| job.sound(seconds)).transpose()?.into_iter().flatten()
    {
        for frame in piece? {
            digest.add(frame.into_iter().flat_map(i16::to_le_bytes));
            let lanes = &mut columns[(index * WIDTH / length).min(WIDTH - 1)];
            (0..2).for_each(|side| lanes[side].add(frame[side], previous[side]));
            (index, previous) = (index + 1, frame);
        }
    }
    let picture = RgbImage::from_fn(WIDTH as u32, 2 * LANE_HEIGHT, |x, y| {
        columns[x as usize][(y / LANE_HEIGHT) as usize].colour(y % LANE_HEIGHT)
    });
    let (samples, engine, warnings) = (Some(digest.text()), job.engine(), job.warnings());
    Ok(Frame { picture, non_finite: None, samples, engine, warnings })
}

impl Column {
    fn add(&mut self, sample: i16, previous: i16) {
        (self.lowest, self.highest) = (self.lowest.min(sample), self.highest.max(sample));
        self.magnitudes += u64::from(sample.unsigned_abs());
        self.crossings += u64::from((sample < 0) != (previous < 0));
        self.samples += 1;
    }

    fn colour(self, row: u32) -> Rgb<u8> {
        let row_of = |level: i64| ((32767 - level) * i64::from(LANE_HEIGHT) / 65536).max(0) as u32;
        let covers = |low: i64, high: i64| (row_of(high)..=row_of(low)).contains(&row);
        let mean = (self.magnitudes / self.samples.max(1)) as i64;
        if covers(-mean, mean) {
            let pitch = (self.crossings * 255 * 255 * 4 / self.samples.max(1)).isqrt().min(255);
            Rgb([pitch as u8, LEVEL_GREEN_BLUE[0], LEVEL_GREEN_BLUE[1]])
        } else if covers(self.lowest.into(), self.highest.into()) {
            PEAK
        } else {
            PAPER
        }
    }
}
