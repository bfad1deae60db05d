//! The mouse and the keys, on their way to the shader.

use super::Session;
use crate::project;
use crate::runtime::Engine;
use crate::viewer::state::{Chord, Shortcut};

impl<E: Engine> Session<E> {
    /// Puts the pointer `share` of the way across and up the picture.
    pub fn point_at(&mut self, share: [f64; 2]) {
        self.pointer = share;
        let pixel = self.pointer_pixel();
        self.player.iter_mut().for_each(|player| player.mouse.move_to(pixel));
        self.is_stale |= self.is_dragging;
    }

    /// A drag that leaves the picture stays at its edge.
    pub(super) fn pointer_pixel(&self) -> [f64; 2] {
        let size = self.size().map(f64::from);
        [0, 1].map(|i| (self.pointer[i] * size[i]).clamp(0.0, size[i] - 1.0))
    }

    pub fn set_button(&mut self, is_down: bool) {
        self.point_at(self.pointer);
        let Some(player) = &mut self.player else { return };
        if is_down {
            player.mouse.press()
        } else {
            player.mouse.release()
        }
        self.is_stale |= std::mem::replace(&mut self.is_dragging, is_down) != is_down;
    }

    /// Gives a key to the shader, and says what else it is to do.
    pub fn press_key(&mut self, chord: Chord) -> Option<Shortcut> {
        self.player.iter_mut().for_each(|player| player.keyboard.press(chord.key));
        self.notice_key(chord)
    }

    pub fn release_key(&mut self, chord: Chord) {
        self.player.iter_mut().for_each(|player| player.keyboard.release(chord.key));
        self.notice_key(chord);
    }

    /// A key has a paused shader draw a frame, unless it is part of a shortcut.
    fn notice_key(&mut self, chord: Chord) -> Option<Shortcut> {
        let mut channels =
            self.program.iter().flat_map(|p| &p.passes).flat_map(|pass| &pass.channels);
        let reads_keys = channels.any(|channel| channel.input == project::Input::Keyboard);
        let shortcut = chord.shortcut(reads_keys);
        self.is_stale |= reads_keys && shortcut.is_none() && !chord.is_modifier();
        shortcut
    }

    /// Lets go of the button and the keys, whose release will go to another window.
    pub fn release_all(&mut self) {
        self.set_button(false);
        if let Some(player) = &mut self.player {
            (0..=u8::MAX).for_each(|key| player.keyboard.release(key));
        }
    }
}
