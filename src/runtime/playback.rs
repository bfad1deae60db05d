//! What to play when there is no window: the size, the clock and the user's actions.

use super::Tick;
use super::error::{LONGEST_SIDE, MOST_FRAMES, MOST_PIXELS, PlayError};
use crate::order::Order;
use crate::project::{Action, Event, Moment, Point, Project};

/// The frames to draw. Frame `i` has `iFrame` = `i` and `iTime` = `time` + `i` / `fps`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Playback {
    /// Width and height in pixels; 800 by 450 by default.
    pub size: [u32; 2],
    /// `iTime` of the first frame; 0 by default.
    pub time: f64,
    /// How many frames there are; 1 by default. A still shows the last.
    pub frames: u32,
    /// Frames a second; 60 by default.
    pub fps: f64,
    /// `iDate` when `iTime` is 0: the year, the month from 0, the day, and seconds since midnight.
    /// Noon on 1 January 2024 by default.
    pub date: [f64; 4],
    /// A fixed value for `iMouse`, in place of what the project's timeline does with the mouse.
    pub mouse: Option<[f32; 4]>,
    pub(crate) timeline: Vec<Event>,
}

/// A key that is held for some frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeyHold {
    /// A JavaScript `keyCode`. See [`Keyboard::code`](crate::Keyboard::code).
    pub code: u8,
    /// `iFrame` of the first frame in which it is held.
    pub down: u32,
    /// That of the first in which it no longer is, if there is one.
    pub up: Option<u32>,
}

fn before(frame: u32, action: Action) -> Event {
    Event { at: Moment::Frame(frame), action }
}

impl Default for Playback {
    fn default() -> Self {
        Self {
            size: [800, 450],
            time: 0.0,
            frames: 1,
            fps: 60.0,
            date: [2024.0, 0.0, 1.0, 43_200.0],
            mouse: None,
            timeline: Vec::new(),
        }
    }
}

impl Playback {
    /// The defaults, overridden by the `[render]` table and the timeline of a project file.
    pub fn of(project: &Project) -> Self {
        let (usual, settings) = (Self::default(), &project.settings.render);
        Self {
            size: settings.size.unwrap_or(usual.size),
            time: settings.time.unwrap_or(usual.time),
            frames: settings.frames.unwrap_or(usual.frames),
            fps: settings.fps.unwrap_or(usual.fps),
            timeline: project.settings.timeline.clone(),
            ..usual
        }
    }

    /// How many frames fill `seconds`; at least one.
    pub fn frames_in(&self, seconds: f64) -> u32 {
        ((seconds * self.fps).round() as u32).max(1)
    }

    /// Holds the mouse button down at `place` throughout, in pixels from the bottom left. This
    /// replaces what the timeline does with the mouse.
    pub fn hold_mouse(&mut self, place: [f64; 2]) {
        self.forget_mouse();
        let actions = [Action::MouseMove(Point::Pixels(place)), Action::MouseDown];
        self.timeline.extend(actions.map(|action| before(0, action)));
    }

    /// Makes `iMouse` just `value` throughout, and has the timeline leave the pointer alone.
    pub fn fix_mouse(&mut self, value: [f32; 4]) {
        self.forget_mouse();
        self.mouse = Some(value);
    }

    /// Adds `keys` to what the timeline does.
    pub fn hold_keys(&mut self, keys: &[KeyHold]) {
        // Releases go first, so that a key can be struck in one frame after another.
        let releases = keys.iter().filter_map(|key| Some(before(key.up?, Action::KeyUp(key.code))));
        let presses = keys.iter().map(|key| before(key.down, Action::KeyDown(key.code)));
        self.timeline.extend(releases.chain(presses));
    }

    fn forget_mouse(&mut self) {
        self.mouse = None;
        self.timeline.retain(|event| matches!(event.action, Action::KeyDown(_) | Action::KeyUp(_)));
    }

    pub(super) fn check(&self) -> Result<(), PlayError> {
        let [width, height] = self.size;
        Err(if width == 0 || height == 0 {
            PlayError::Setting("a frame needs at least one pixel")
        } else if width.max(height) > LONGEST_SIDE || self.pixels() > MOST_PIXELS {
            PlayError::FrameSize(self.size)
        } else if self.frames == 0 {
            PlayError::Setting("there must be at least one frame")
        } else if self.frames > MOST_FRAMES {
            PlayError::FrameCount(self.frames.into())
        } else if !(self.fps.is_finite() && self.fps > 0.0) {
            PlayError::Setting("the frame rate must be above 0")
        } else if !self.time.is_finite() {
            PlayError::Setting("the time must be a finite number")
        } else {
            return Ok(());
        })
    }

    pub(super) fn pixels(&self) -> u64 {
        u64::from(self.size[0]) * u64::from(self.size[1])
    }

    /// The clock so many frames after the playback's time.
    pub(super) fn tick(&self, frame: i64) -> Tick {
        let time = self.time + frame as f64 / self.fps;
        let [year, month, day, seconds] = self.date;
        Tick {
            time,
            delta: 1.0 / self.fps,
            rate: self.fps,
            date: [year, month, day, seconds + time],
        }
    }

    /// The timeline's actions in order, each with the frame that it comes just before, if
    /// `lead_in` frames come before the playback's time.
    pub(super) fn schedule(&self, lead_in: u32) -> Vec<(u32, Action)> {
        // Keeps an event at 0.1 s on frame 6 of 60, whichever way the product is rounded.
        const SLACK: f64 = 1e-6;
        let frame_of = |moment| match moment {
            Moment::Frame(frame) => frame,
            Moment::Time(time) => {
                (((time - self.time) * self.fps - SLACK).ceil() + f64::from(lead_in)) as u32
            }
        };
        let mut actions: Vec<_> =
            self.timeline.iter().map(|e| (frame_of(e.at), e.action)).collect();
        actions.order_by_key(|&(frame, _)| frame);
        actions
    }
}
