//! What the user can ask for, and the keys that ask for it.

use std::path::PathBuf;

use super::{Input, Overlay, View};
use crate::diagnostic::Source;
use crate::project::Binding;
use crate::variants::Setting;

/// Something that a session does.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Action {
    /// Goes on with another shader, unless that cannot even be read.
    Open(Input),
    /// Goes on with another shader, whatever is wrong with it.
    Visit(Input),
    /// Binds a picture, a sound or a video, to the named slot or a free one. Opens anything else.
    Take(PathBuf, Option<String>),
    TogglePause,
    /// Pauses, and draws one more frame.
    Step,
    /// Goes back to time 0 and frame 0, with empty buffers.
    Rewind,
    /// Sets the time, and leaves the buffers alone.
    Seek(f64),
    /// Sets how many of the shader's pixels there are along one of the screen's.
    Scale(f64),
    Show(View),
    /// Gives a macro, the seed or a uniform another value.
    Tweak(String, Setting),
    /// Takes back every tweak.
    Reset,
    /// Binds something to the slot of this name.
    Bind(String, Binding),
    /// Starts afresh from a preset, or from none.
    UsePreset(Option<String>),
    SavePreset(String),
    SaveChannels,
    SaveProject,
    /// Works out what saving to the source would change.
    Propose,
    Withdraw,
    /// Makes the changes that were proposed.
    SaveToSource,
    Overlay(Overlay),
    /// Probes the pixel under the pointer.
    Probe,
    /// Has the probe show the values on a line.
    Watch(Option<(Source, usize)>),
    Record {
        seconds: f64,
        extension: &'static str,
    },
    StopRecording,
    ToggleMute,
    Screenshot,
    /// Hides the errors until there are new ones.
    Dismiss,
}

/// What a key does besides reaching the shader.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shortcut {
    Session(Action),
    TogglePanel,
    ToggleFullscreen,
    LeaveFullscreen,
    CopyCommand,
    Paste,
    /// Shows the grid of shaders, or leaves it.
    Browse,
    /// Opens a shader of the grid.
    Choose(usize),
    /// Opens the next shader of the grid, or the one before.
    Turn {
        is_next: bool,
    },
    Quit,
}

/// A key that went down.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chord {
    /// Its JavaScript `keyCode`.
    pub key: u8,
    /// Whether Ctrl is held, or on macOS Command.
    pub has_command: bool,
}

impl Chord {
    const TAB: u8 = 9;
    const ESCAPE: u8 = 27;
    const F1: u8 = 112;
    const F11: u8 = 122;
    const PERIOD: u8 = 190;

    /// Keys without Ctrl are left to a shader that reads the keyboard, but for F1 and F11.
    pub fn shortcut(self, shader_reads_keys: bool) -> Option<Shortcut> {
        let is_spare = !self.has_command && !shader_reads_keys;
        let is_ours = self.has_command || is_spare;
        Some(match self.key {
            Self::F1 => Shortcut::TogglePanel,
            Self::F11 => Shortcut::ToggleFullscreen,
            Self::TAB if is_spare => Shortcut::TogglePanel,
            Self::ESCAPE if is_spare => Shortcut::LeaveFullscreen,
            b' ' if is_spare => Shortcut::Session(Action::TogglePause),
            b'P' if is_ours => Shortcut::Session(Action::TogglePause),
            Self::PERIOD if is_ours => Shortcut::Session(Action::Step),
            b'R' if is_ours => Shortcut::Session(Action::Rewind),
            b'S' if self.has_command => Shortcut::Session(Action::Screenshot),
            b'C' if self.has_command => Shortcut::CopyCommand,
            b'B' if self.has_command => Shortcut::Browse,
            b'V' if self.has_command => Shortcut::Paste,
            b'Q' | b'W' if self.has_command => Shortcut::Quit,
            _ => return None,
        })
    }

    /// Page Up and Page Down, which in a collection are taken from every shader.
    pub fn turn(self) -> Option<Shortcut> {
        matches!(self.key, 33 | 34).then_some(Shortcut::Turn { is_next: self.key == 34 })
    }

    /// Whether it is Shift, Ctrl, Alt or a Command key, with which a shortcut may be starting.
    pub fn is_modifier(self) -> bool {
        matches!(self.key, 16..=18 | 91)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shader_that_reads_keys_has_all_but_two_to_itself() {
        let taken = |reads_keys| -> Vec<u8> {
            let is_taken =
                |&key: &u8| Chord { key, has_command: false }.shortcut(reads_keys).is_some();
            (0..=u8::MAX).filter(is_taken).collect()
        };
        assert_eq!(taken(true), [Chord::F1, Chord::F11]);
        assert!(taken(false).contains(&b' '));
        let pause = Chord { key: b'P', has_command: true }.shortcut(true);
        assert_eq!(pause, Some(Shortcut::Session(Action::TogglePause)));
    }
}
