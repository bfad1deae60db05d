//! Bytes to text: the one place that knows how people save and paste files.

use std::borrow::Cow;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::Unusable;
use super::sniff::{Content, sniff};
use crate::files::Vfs;

/// The largest shader or article, in bytes.
pub(crate) const SOURCE_LIMIT: usize = 16 << 20;

/// The largest JSON file, packed or not. A bulk export holds all of a user's shaders.
pub(super) const JSON_LIMIT: usize = 128 << 20;

pub(super) fn read_file(files: &Vfs, path: &Path) -> Result<Vec<u8>, Unusable> {
    let file = files.open(path)?;
    let size = file.length()?;
    read_stream(file, size)
}

/// Reads to the end, or to the limit for what the start shows it to be. `size` may be 0.
pub(super) fn read_stream(mut stream: impl Read, size: u64) -> Result<Vec<u8>, Unusable> {
    let mut bytes = Vec::new();
    let mut fits = |bytes: &mut Vec<u8>, limit: usize| -> io::Result<bool> {
        bytes.reserve_exact((size.min(limit as u64) as usize + 1).saturating_sub(bytes.len()));
        stream.by_ref().take((limit + 1 - bytes.len()) as u64).read_to_end(bytes)?;
        Ok(bytes.len() <= limit)
    };
    if fits(&mut bytes, SOURCE_LIMIT)? {
        return Ok(bytes);
    }
    let head = &bytes[..1024];
    let is_json = decode(head.to_vec()).is_ok_and(|head| looks_like_json(&head));
    match sniff(head) {
        Some(Content::Archive) => {}
        Some(content) => return Err(Unusable::Binary(Some(content))),
        None if is_json => {}
        None => return Err(Unusable::TooLarge(SOURCE_LIMIT)),
    }
    if fits(&mut bytes, JSON_LIMIT)? { Ok(bytes) } else { Err(Unusable::TooLarge(JSON_LIMIT)) }
}

/// The text of a file in UTF-8, UTF-16, UTF-32, Shift-JIS or Windows-1252.
pub(super) fn decode(bytes: Vec<u8>) -> Result<String, Unusable> {
    if let Some(content) = sniff(&bytes) {
        return Err(Unusable::Binary(Some(content)));
    }
    let mut text = match decode_wide(&bytes) {
        Some(text) => text,
        None => String::from_utf8(bytes).or_else(|error| decode_legacy(error.as_bytes()))?,
    };
    // Ctrl-Z is how DOS ended a file.
    text.truncate(text.trim_end_matches(['\0', '\x1a']).len());
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    if let Some(nul) = text.find('\0') {
        if !text[nul..].chars().all(|c| c == '\0' || c.is_whitespace()) {
            let is_stray = text.matches('\0').count() * 100 < text.len();
            let line = 1 + text[..nul].matches('\n').count();
            return Err(if is_stray { Unusable::StrayNul(line) } else { Unusable::Binary(None) });
        }
        text.truncate(nul);
    }
    Ok(text)
}

fn decode_wide(bytes: &[u8]) -> Option<String> {
    let utf32 = |unit: fn([u8; 4]) -> u32| {
        let units = bytes.as_chunks().0.iter().map(|&four| char::from_u32(unit(four)));
        Some(units.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
    };
    // Without a mark, the zero halves of ASCII characters give UTF-16 away.
    let pairs = bytes[..bytes.len().min(512)].as_chunks::<2>().0;
    let is_ascii_at = |side: usize| {
        let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        let ascii = pairs.iter().filter(|pair| is_text(pair[side]) && pair[1 - side] == 0);
        pairs.len() > 2 && ascii.count() * 2 > pairs.len()
    };
    let encoding: &Encoding = match bytes {
        [0xff, 0xfe, 0, 0, ..] => return utf32(u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] => return utf32(u32::from_be_bytes),
        [0xff, 0xfe, ..] => UTF_16LE,
        [0xfe, 0xff, ..] => UTF_16BE,
        _ if is_ascii_at(0) => UTF_16LE,
        _ if is_ascii_at(1) => UTF_16BE,
        _ => return None,
    };
    Some(encoding.decode_without_bom_handling(&bytes[..bytes.len() & !1]).0.into_owned())
}

/// Decodes what is not UTF-8. The choice matters beyond comments: the second byte of a Shift-JIS
/// character can be a backslash, which would join the next line to the comment.
fn decode_legacy(bytes: &[u8]) -> Result<String, Unusable> {
    let controls = bytes.iter().filter(|byte| matches!(byte, 1..=8 | 14..=31));
    if controls.count() > 1 + bytes.len() / 100 {
        return Err(Unusable::Binary(None));
    }
    if let Some(text) = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes) {
        let has_kana = text.chars().any(|c| ('\u{3041}'..='\u{30ff}').contains(&c));
        // Accents and curly quotes can form valid pairs too, but high ones, or inside a word.
        let is_western = |three: &[u8]| match *three {
            [first, second, third] if first.is_ascii() && second.is_ascii() => {
                third >= 0xa0 || !third.is_ascii() && second.is_ascii_alphabetic()
            }
            _ => false,
        };
        if has_kana || !bytes.windows(3).any(is_western) {
            return Ok(text.into_owned());
        }
    }
    // Text that is pasted together can be UTF-8 in one part and not in another.
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    Ok(text)
}

/// Whether `c` takes no room, or only that of a space.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || is_zero_width(c)
}

fn is_zero_width(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

/// `text` with a web page's odd spaces made plain, or `None` if it has none.
pub(super) fn with_plain_spaces(text: &str) -> Option<String> {
    text.contains(|c: char| !c.is_ascii() && is_blank(c)).then(|| {
        let visible = text.chars().filter(|&c| !is_zero_width(c));
        visible.map(|c| if !c.is_ascii() && c.is_whitespace() { ' ' } else { c }).collect()
    })
}

/// `text` without a code fence on its first and last lines. Line numbers stay as they were.
pub(super) fn unfenced(text: &str) -> Cow<'_, str> {
    let is_fence = |line: &str| {
        let label = line.trim_start_matches(['`', '~']);
        line.len() - label.len() >= 3 && label.chars().all(|c| c.is_alphanumeric() || is_blank(c))
    };
    let body = text.trim_end_matches(is_blank);
    let last = body.rfind(['\n', '\r']).map_or(0, |end| end + 1);
    let text =
        if is_fence(body[last..].trim_start_matches(is_blank)) { &text[..last] } else { text };
    let body = text.trim_start_matches(is_blank);
    let (first, rest) = body.split_at(body.find(['\n', '\r']).unwrap_or(body.len()));
    if is_fence(first) {
        [&text[..text.len() - body.len()], rest].concat().into()
    } else {
        text.into()
    }
}

/// Whether `text` starts as a JSON object or a list of them, which no shader does.
pub(super) fn looks_like_json(text: &str) -> bool {
    let mut signs = text.chars().filter(|&c| !is_blank(c));
    matches!((signs.next(), signs.next()), (Some('{'), _) | (Some('['), Some('{' | ']')))
}

/// Refuses the files that a browser, a word processor or Git leaves in place of the text.
pub(super) fn refuse_wrappers(text: &str) -> Result<(), Unusable> {
    let head = text.trim_start_matches(is_blank).as_bytes();
    let starts = |with: &str| {
        head.get(..with.len()).is_some_and(|start| start.eq_ignore_ascii_case(with.as_bytes()))
    };
    let page = ["<!doctype", "<html", "<head", "<body", "<?xml", "<!-- saved from", "from: <saved"];
    match () {
        () if head.is_empty() => Err(Unusable::Empty),
        () if page.into_iter().any(starts) => Err(Unusable::WebPage),
        () if starts("{\\rtf") => Err(Unusable::RichText),
        () if starts("version https://git-lfs") => Err(Unusable::LfsPointer),
        () => Ok(()),
    }
}

/// What pasting has done to the line of JSON or TOML where a parser stopped, if that shows.
pub(super) fn paste_damage(text: &str, offset: usize) -> Option<&'static str> {
    let offset = text.floor_char_boundary(offset);
    let start = text[..offset].rfind('\n').map_or(0, |end| end + 1);
    let near = text.floor_char_boundary(offset.saturating_sub(40)).max(start);
    let near = text[near..text.ceil_char_boundary(offset + 40)].lines().next()?;
    let number = |line: &str| {
        line.trim_start().split(|c: char| !c.is_ascii_digit()).next()?.parse::<u32>().ok()
    };
    let mut numbers = text[start..].lines().map(number);
    if text[offset..].starts_with('/') {
        Some("JSON has no comments, and those of TOML start with `#`")
    } else if near.contains(['“', '”', '„', '‘', '’']) {
        Some("the line has typographic quotes: replace them with plain ones, \" or '")
    } else if near.contains(['−', '–', '—']) {
        Some("the line has a typographic minus sign or dash: replace it with a plain `-`")
    } else if ["&quot;", "&lt;", "&gt;", "&amp;", "&nbsp;", "&#"].iter().any(|e| near.contains(e)) {
        Some(
            "the line has HTML entities such as `&quot;`: copy the text that the page shows, not the page's source",
        )
    } else if numbers.next().flatten().is_some() && numbers.flatten().next().is_some() {
        Some("line numbers were pasted with the text: remove them")
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> String {
        decode(bytes.to_vec()).unwrap()
    }

    #[test]
    fn shift_jis_keeps_its_backslash_bytes_to_itself() {
        for text in ["// 表\nx", "// 色の性能\nx", "//ソ\nx", "// 機能\nx"] {
            assert_eq!(decoded(&SHIFT_JIS.encode(text).0), text);
        }
    }

    #[test]
    fn western_text_is_not_taken_for_shift_jis() {
        for text in [r#""// café\nx""#, r#""// à\nx""#, "// éléments", r#""// “abc”\nx""#] {
            assert_eq!(decoded(&WINDOWS_1252.encode(text).0), text);
        }
    }

    #[test]
    fn a_stray_byte_does_not_spoil_the_utf8_around_it() {
        assert_eq!(decoded(b"a\xc2\xa0b // \xa9 me"), "a\u{a0}b // © me");
    }

    #[test]
    fn a_fence_goes_but_its_line_stays() {
        assert_eq!(unfenced("\n```glsl\nx\n```\n"), "\n\nx\n");
        assert_eq!(unfenced("x\n// ```"), "x\n// ```");
    }

    #[test]
    fn an_endless_stream_stops_at_the_limit() {
        assert!(matches!(read_stream(io::repeat(b' '), 0), Err(Unusable::TooLarge(SOURCE_LIMIT))));
    }
}
