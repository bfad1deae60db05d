//! The snapshots that one variant gets.

use super::Suite;
use crate::program::Program;
use crate::project::Project;
use crate::runtime::Playback;

/// Small enough to commit by the hundred.
const SNAPSHOT_SIZE: [u32; 2] = [256, 144];

/// When the second snapshot starts. At time 0 half of all public shaders are one flat colour.
const LATER_TIME: f64 = 2.5;
/// Enough for each of four buffers to have read the one before.
const LATER_FRAMES: u32 = 5;

/// How much of a Sound pass is held unless the project file says.
const SOUND_SECONDS: f64 = 10.0;

/// What a snapshot holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Subject {
    Colour,
    Alpha,
    Sound { seconds: f64 },
}

/// Which variants get a snapshot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Need {
    Always,
    IfMoving,
    IfSounding,
}

/// One of a variant's snapshots.
#[derive(Clone, Debug)]
pub(super) struct Shot {
    /// What it adds to the variant's name.
    pub suffix: String,
    pub playback: Playback,
    pub subject: Subject,
    pub need: Need,
}

impl Need {
    pub fn is_met_by(self, program: &Program) -> bool {
        match self {
            Self::Always => true,
            Self::IfMoving => program.is_moving(),
            Self::IfSounding => program.has_sound(),
        }
    }
}

/// Every snapshot that a variant of `project` can get.
pub(super) fn shots(project: &Project, suite: &Suite) -> Vec<Shot> {
    let (settings, mut usual) = (&project.settings.test, Playback::of(project));
    usual.size = settings.size.unwrap_or(SNAPSHOT_SIZE);
    usual.frames = settings.frames.unwrap_or(usual.frames);
    usual.fps = settings.fps.unwrap_or(usual.fps);
    let times = if settings.times.is_empty() { &[usual.time][..] } else { &settings.times };
    let asked = times.iter().map(|&time| (Playback { time, ..usual.clone() }, Need::Always));
    let later = (settings.times.is_empty() && suite.fixed_time().is_none()).then(|| {
        let frames = usual.frames.max(LATER_FRAMES);
        (Playback { time: LATER_TIME, frames, ..usual.clone() }, Need::IfMoving)
    });

    let mut shots: Vec<Shot> = Vec::new();
    for (playback, need) in asked.chain(later) {
        let playback = (suite.adjust)(playback);
        // The first has no suffix, so that adding a time renames nothing.
        let suffix = if shots.is_empty() { String::new() } else { format!("@{}s", playback.time) };
        if shots.iter().all(|known| known.playback != playback) {
            shots.push(Shot { suffix, playback, subject: Subject::Colour, need });
        }
    }
    if settings.alpha {
        let alpha =
            |shot: Shot| Shot { suffix: shot.suffix + "@alpha", subject: Subject::Alpha, ..shot };
        shots.extend(shots.clone().into_iter().map(alpha));
    }
    let seconds = settings.sound.unwrap_or(SOUND_SECONDS);
    shots.extend((seconds > 0.0).then(|| Shot {
        suffix: "@sound".to_owned(),
        playback: Playback::default(),
        subject: Subject::Sound { seconds },
        need: Need::IfSounding,
    }));
    shots
}
