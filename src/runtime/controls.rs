//! The mouse and the keyboard, as the site's player keeps them.

use crate::media::{Samples, Texels};

/// The state behind `iMouse`. Places are in pixels from the bottom left.
#[derive(Clone, Debug, Default)]
pub struct Mouse {
    /// `None` until it has been anywhere.
    pointer: Option<[f32; 2]>,
    hop: Hop,
    /// Where the pointer last was with the button down.
    dragged: [f32; 2],
    /// Where the button last went down.
    pressed: [f32; 2],
    is_down: bool,
    /// Whether the button went down since the last frame.
    is_fresh: bool,
    fixed: Option<[f32; 4]>,
}

/// The pointer's way as a row of jumps, which is how a terminal's cursor moves.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Hop {
    pub from: [f32; 2],
    pub to: [f32; 2],
    /// The `iTime` of the jump.
    pub time: f32,
}

impl Mouse {
    /// Moves the pointer. `iMouse` follows it only while the button is down.
    pub fn move_to(&mut self, place: [f64; 2]) {
        let place = place.map(|c| c.floor() as f32);
        self.pointer = Some(place);
        if self.is_down {
            self.dragged = place;
        }
    }

    /// Puts the button down where the pointer is.
    pub fn press(&mut self) {
        if !self.is_down {
            [self.dragged, self.pressed] = [self.pointer.unwrap_or_default(); 2];
            (self.is_down, self.is_fresh) = (true, true);
        }
    }

    /// Lets the button go.
    pub fn release(&mut self) {
        self.is_down = false;
    }

    /// Makes `iMouse` just `value`, whatever else happens.
    pub(super) fn fix(&mut self, value: [f32; 4]) {
        (self.fixed, self.pointer) = (Some(value), Some([value[0], value[1]]));
    }

    /// The value of `iMouse` for the next frame.
    pub fn value(&self) -> [f32; 4] {
        // Subtracting keeps a zero positive, which negating would not.
        let signed = |c: f32, is_positive| if is_positive { c.abs() } else { 0.0 - c.abs() };
        let ([x, y], [px, py]) = (self.dragged, self.pressed);
        self.fixed.unwrap_or([x, y, signed(px, self.is_down), signed(py, self.is_fresh)])
    }

    /// Where the pointer is, pressed or not, once it has been anywhere.
    pub(super) fn pointer(&self) -> Option<[f32; 2]> {
        self.pointer
    }

    /// Jumps to the pointer, if the last jump has had time to be seen.
    pub(super) fn begin_frame(&mut self, time: f32) {
        const REST: f32 = 0.2;
        let Hop { to: from, time: last, .. } = self.hop;
        let is_first = from == [0.0; 2];
        if let Some(to) = self.pointer.filter(|&to| to != from)
            && (is_first || !(last..last + REST).contains(&time))
        {
            self.hop = Hop { from: if is_first { to } else { from }, to, time };
        }
    }

    pub(super) fn hop(&self) -> Hop {
        self.hop
    }

    pub(super) fn end_frame(&mut self) {
        self.is_fresh = false;
    }
}

/// The state behind the keyboard texture. A key is a JavaScript `keyCode`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Keyboard {
    held: [bool; 256],
    fresh: [bool; 256],
    toggled: [bool; 256],
    released: [bool; 256],
}

impl Default for Keyboard {
    fn default() -> Self {
        Self {
            held: [false; 256],
            fresh: [false; 256],
            toggled: [false; 256],
            released: [false; 256],
        }
    }
}

impl Keyboard {
    pub(super) const RESOLUTION: [f32; 3] = [256.0, 3.0, 1.0];

    /// The code of a letter, a digit, `f1` to `f12`, a name such as `space` or `left`, or a number.
    pub fn code(name: &str) -> Option<u8> {
        crate::project::key_code(name)
    }

    /// Puts a key down. Auto-repeat is ignored.
    pub fn press(&mut self, key: u8) {
        let key = usize::from(key);
        if !self.held[key] {
            (self.held[key], self.fresh[key]) = (true, true);
            self.toggled[key] ^= true;
        }
    }

    /// Lets a key go.
    pub fn release(&mut self, key: u8) {
        let key = usize::from(key);
        self.released[key] |= self.held[key];
        (self.held[key], self.fresh[key]) = (false, false);
    }

    pub(super) fn end_frame(&mut self) {
        self.fresh.fill(false);
        self.released.fill(false);
    }

    pub(super) fn releases(&self) -> Texels {
        Texels::flat(
            256,
            1,
            Samples::R8(self.released.map(|is_on| u8::from(is_on) * u8::MAX).into()),
        )
    }

    pub(super) fn texels(&self) -> Texels {
        let rows = [self.held, self.fresh, self.toggled].into_iter().flatten();
        Texels::flat(256, 3, Samples::R8(rows.map(|is_on| u8::from(is_on) * u8::MAX).collect()))
    }
}
