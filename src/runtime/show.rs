//! Plays a program at a fixed time step, drawing only what reaches the output.

use super::error::PlayError;
use super::stream::Sink;
use super::{Engine, Goal, Loader, Playback, Player, Progress, Region, SAMPLE_RATE};
use crate::diagnostic::Result;
use crate::media::Library;
use crate::program::Program;
use crate::project::{Action, PassId};

/// Sound is sent in pieces of this many frames, so that whole blocks do not queue up.
const SOUND_PIECE: usize = 8192;

/// A player that follows a [`Playback`] for the sake of one pass.
pub(crate) struct Show<E: Engine> {
    player: Player<E>,
    playback: Playback,
    pass: PassId,
    /// The frames that come before the playback's time.
    lead_in: u32,
    /// The actions still to come, the next one last.
    pending: Vec<(u32, Action)>,
}

impl<E: Engine> Show<E> {
    pub fn new(
        engine: E,
        program: &Program,
        library: &Library,
        playback: &Playback,
        pass: PassId,
    ) -> Result<Self> {
        playback.check()?;
        program.pass(pass)?;
        let player =
            Player::new(Loader::new(engine, library, Goal::Pass(pass)), program, playback.size)?;
        Ok(Self { player, playback: playback.clone(), pass, lead_in: 0, pending: Vec::new() })
    }

    pub fn player(&mut self) -> &mut Player<E> {
        &mut self.player
    }

    /// Plays up to the wanted pass of the last frame.
    pub fn play_to_end(&mut self) -> Result<()> {
        self.start(0, None);
        self.play_to(self.playback.frames - 1, true, || Ok(()))
    }

    /// Starts afresh, `lead_in` frames before the playback's time, on `tile` or the whole frame.
    pub(super) fn start(&mut self, lead_in: u32, tile: Option<Region>) {
        self.player.restart_on(tile);
        (self.lead_in, self.pending) = (lead_in, self.playback.schedule(lead_in));
        self.pending.reverse();
        if let Some(value) = self.playback.mouse {
            self.player.mouse.fix(value);
        }
    }

    /// Plays on up to and including `last`, with only the draws that can affect it. `on_frame`
    /// hears of each frame that is drawn. If it `is_final`, passes after the wanted one are left.
    pub(super) fn play_to(
        &mut self,
        last: u32,
        is_final: bool,
        mut on_frame: impl FnMut() -> Result<()>,
    ) -> Result<()> {
        let first = last.saturating_sub(self.player.reach()).max(self.player.frame());
        if first > self.player.frame() {
            self.act_until(first - 1);
            self.player.skip_to(first);
        }
        for frame in first..=last {
            self.act_until(frame);
            let tick = self.playback.tick(i64::from(frame) - i64::from(self.lead_in));
            let final_pass = (is_final && frame == last).then_some(self.pass);
            self.player.step_towards(tick, last - frame, final_pass)?;
            self.player.engine().wait()?;
            on_frame()?;
        }
        Ok(())
    }

    /// How many of the `count` frames up to a picture [`Self::play_to`] draws.
    pub(super) fn drawn_of(&self, count: u32) -> u64 {
        count.min(self.player.reach().saturating_add(1)).into()
    }

    /// Sends `length` frames of the Sound pass to `sink`, from the frame `start` on.
    pub(super) fn record(
        &mut self,
        start: i64,
        length: u32,
        sink: &Sink<Vec<[i16; 2]>>,
    ) -> Result<()> {
        // `samp` is an `int`, and a WAV file holds 4 GiB.
        if start.unsigned_abs() + u64::from(length) > 1 << 29 {
            return Err(PlayError::Setting("sound must lie within 3 hours of time 0").into());
        }
        let (mut next, end) = (start, start + i64::from(length));
        while next < end {
            let frames = match u32::try_from(next) {
                Ok(next) => self.player.sound(next..end as u32, self.playback.tick(0).date)?,
                Err(_) => vec![[0; 2]; (end.min(0) - next).min(SAMPLE_RATE.into()) as usize],
            };
            next += frames.len() as i64;
            frames.chunks(SOUND_PIECE).try_for_each(|piece| sink.send(piece.to_vec()))?;
            sink.progress(Progress {
                done: (next - start) as u64,
                total: length.into(),
                frames: 0,
            })?;
        }
        Ok(())
    }

    /// Does what the timeline has the user do before `frame`.
    fn act_until(&mut self, frame: u32) {
        while let Some((_, action)) = self.pending.pop_if(|(due, _)| *due <= frame) {
            match action {
                Action::MouseMove(to) => self.player.mouse.move_to(to.in_frame(self.playback.size)),
                Action::MouseDown => self.player.mouse.press(),
                Action::MouseUp => self.player.mouse.release(),
                Action::KeyDown(key) => self.player.keyboard.press(key),
                Action::KeyUp(key) => self.player.keyboard.release(key),
            }
        }
    }
}
