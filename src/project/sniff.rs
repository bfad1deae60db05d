//! Telling what a binary file holds from its first bytes.

/// What a binary file holds. `Display` gives a noun with its article.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Content {
    #[error("a picture")]
    Picture,
    #[error("a cubemap")]
    Cubemap,
    #[error("a volume")]
    Volume,
    #[error("a sound")]
    Audio,
    #[error("a video")]
    Video,
    #[error("a ZIP archive")]
    Archive,
    #[error("compiled SPIR-V")]
    SpirV,
}

/// Knows the formats by their signatures, none of which can start a shader.
pub(super) fn sniff(bytes: &[u8]) -> Option<Content> {
    let head = &bytes[..bytes.len().min(512)];
    let at = |offset: usize, signature: &[u8]| {
        head.get(offset..).is_some_and(|rest| rest.starts_with(signature))
    };
    let has = |word: &[u8]| head.windows(word.len()).any(|window| window == word);
    let is_riff = |kind: &[u8]| at(0, b"RIFF") && at(8, kind);
    let pictures: [&[u8]; 7] =
        [b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a", b"#?RADIANCE", b"#?RGBE", b"v/1\x01"];
    Some(match head {
        _ if pictures.iter().any(|signature| at(0, signature)) || is_riff(b"WEBP") => {
            Content::Picture
        }
        // KTX 2 gives the number of faces at byte 36, and the depth at 28.
        _ if at(0, b"\xabKTX 20") && at(36, &[6]) => Content::Cubemap,
        _ if at(0, b"\xabKTX 20") && at(28, &[0; 4]) => Content::Picture,
        _ if at(0, b"\xabKTX 20") => Content::Volume,
        [b'B', b'I', b'N', 0, ..] => Content::Volume,
        [b'P', b'K', 3 | 5, 4 | 6, ..] => Content::Archive,
        [3, 2, 0x23, 7, ..] => Content::SpirV,
        [0x1a, 0x45, 0xdf, 0xa3, ..] => Content::Video,
        [0, _, _, _, b'f', b't', b'y', b'p', ..] if at(8, b"M4A") => Content::Audio,
        [0, _, _, _, b'f', b't', b'y', b'p', ..] => Content::Video,
        _ if is_riff(b"AVI ") || at(0, b"OggS\0") && has(b"\x80theora") => Content::Video,
        _ if is_riff(b"WAVE") || at(0, b"OggS\0") || at(0, b"fLaC") => Content::Audio,
        // An MP3 tag, or the start of a frame. `ff fe` would be UTF-16's mark.
        [b'I', b'D', b'3', 2..=4, ..] | [0xff, 0xe0..=0xfd, ..] => Content::Audio,
        _ => return None,
    })
}
