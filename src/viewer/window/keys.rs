//! From winit's keys to the JavaScript `keyCode`s that the keyboard texture is indexed by.

use winit::keyboard::{Key, KeyCode, NamedKey, PhysicalKey};

/// The code of a key, given what it types without modifiers and where it is. As in browsers, a
/// letter follows the layout, and a key that types something else has the code of its place.
pub(super) fn code(typed: &Key, place: PhysicalKey) -> Option<u8> {
    let by_place = match place {
        PhysicalKey::Code(place) => of_place(place),
        PhysicalKey::Unidentified(_) => None,
    };
    match typed {
        Key::Character(text) => match text.as_bytes() {
            [letter] if letter.is_ascii_alphabetic() => Some(letter.to_ascii_uppercase()),
            // Where a layout has moved a letter away, its code must not stay behind.
            &[sign] if by_place.is_none_or(|code| code.is_ascii_uppercase()) => {
                SIGNS.iter().find(|known| known.0 == sign).map(|known| known.2)
            }
            _ => by_place,
        },
        // Without modifiers the number pad's digits would be arrows.
        Key::Named(name) if !matches!(by_place, Some(96..=111)) => of_name(*name).or(by_place),
        _ => by_place,
    }
}

/// What each key of punctuation types on a US keyboard, its place, and its code.
const SIGNS: [(u8, KeyCode, u8); 11] = [
    (b';', KeyCode::Semicolon, 186),
    (b'=', KeyCode::Equal, 187),
    (b',', KeyCode::Comma, 188),
    (b'-', KeyCode::Minus, 189),
    (b'.', KeyCode::Period, 190),
    (b'/', KeyCode::Slash, 191),
    (b'`', KeyCode::Backquote, 192),
    (b'[', KeyCode::BracketLeft, 219),
    (b'\\', KeyCode::Backslash, 220),
    (b']', KeyCode::BracketRight, 221),
    (b'\'', KeyCode::Quote, 222),
];

/// The code of `key`, if it is in one of `runs`: keys with consecutive codes, after the first's.
fn in_runs<T: PartialEq>(runs: &[(u8, &[T])], key: &T) -> Option<u8> {
    runs.iter().find_map(|(first, keys)| Some(first + keys.iter().position(|k| k == key)? as u8))
}

#[rustfmt::skip]
fn of_place(place: KeyCode) -> Option<u8> {
    use KeyCode::*;
    const RUNS: [(u8, &[KeyCode]); 4] = [
        (48, &[Digit0, Digit1, Digit2, Digit3, Digit4, Digit5, Digit6, Digit7, Digit8, Digit9]),
        (65, &[
            KeyA, KeyB, KeyC, KeyD, KeyE, KeyF, KeyG, KeyH, KeyI, KeyJ, KeyK, KeyL, KeyM,
            KeyN, KeyO, KeyP, KeyQ, KeyR, KeyS, KeyT, KeyU, KeyV, KeyW, KeyX, KeyY, KeyZ,
        ]),
        (96, &[
            Numpad0, Numpad1, Numpad2, Numpad3, Numpad4, Numpad5, Numpad6, Numpad7, Numpad8, Numpad9,
            NumpadMultiply, NumpadAdd, NumpadComma, NumpadSubtract, NumpadDecimal, NumpadDivide,
        ]),
        (226, &[IntlBackslash]),
    ];
    in_runs(&RUNS, &place).or_else(|| SIGNS.iter().find(|sign| sign.1 == place).map(|sign| sign.2))
}

#[rustfmt::skip]
fn of_name(name: NamedKey) -> Option<u8> {
    use NamedKey::*;
    const RUNS: [(u8, &[NamedKey]); 10] = [
        (8, &[Backspace, Tab]),
        (13, &[Enter]),
        (16, &[Shift, Control, Alt, Pause, CapsLock]),
        (27, &[Escape]),
        (32, &[Space, PageUp, PageDown, End, Home, ArrowLeft, ArrowUp, ArrowRight, ArrowDown]),
        (44, &[PrintScreen, Insert, Delete]),
        (91, &[Super]),
        (93, &[ContextMenu]),
        (112, &[F1, F2, F3, F4, F5, F6, F7, F8, F9, F10, F11, F12]),
        (144, &[NumLock, ScrollLock]),
    ];
    in_runs(&RUNS, &name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_are_those_of_a_browser() {
        let typed =
            |text: &str, place| code(&Key::Character(text.into()), PhysicalKey::Code(place));
        let named = |name, place| code(&Key::Named(name), PhysicalKey::Code(place));
        assert_eq!(typed("z", KeyCode::KeyZ), Some(90));
        assert_eq!(typed(".", KeyCode::Period), Some(190));
        assert_eq!(named(NamedKey::ArrowDown, KeyCode::ArrowDown), Some(40));
        assert_eq!(named(NamedKey::F12, KeyCode::F12), Some(123));
        assert_eq!(named(NamedKey::End, KeyCode::Numpad1), Some(97));
        // A French keyboard, and a Russian one.
        assert_eq!(typed("a", KeyCode::KeyQ), Some(65));
        assert_eq!(typed("&", KeyCode::Digit1), Some(49));
        assert_eq!(typed(",", KeyCode::KeyM), Some(188));
        assert_eq!(typed("ц", KeyCode::KeyW), Some(87));
    }
}
