//! The inputs that the runtime gives every pass, in the order of the uniform block.

use super::types::{Type, Types};

/// A member of the fixed part of the uniform block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FrameInput {
    Resolution,
    Time,
    Mouse,
    Date,
    TimeDelta,
    FrameRate,
    Frame,
    SampleRate,
    ChannelTime,
    ChannelResolution,
    TileOffset,
    Pointer,
    CubeFace,
    SampleOffset,
    TimeOffset,
    /// 1 where `dFdy` runs up the picture, and -1 where it runs down. Only ports have it.
    Upward,
}

impl FrameInput {
    /// Those that the block holds.
    pub const ALL: [Self; 15] = [
        Self::Resolution,
        Self::Time,
        Self::Mouse,
        Self::Date,
        Self::TimeDelta,
        Self::FrameRate,
        Self::Frame,
        Self::SampleRate,
        Self::ChannelTime,
        Self::ChannelResolution,
        Self::TileOffset,
        Self::Pointer,
        Self::CubeFace,
        Self::SampleOffset,
        Self::TimeOffset,
    ];

    /// The member's name, and its type or that of its four elements.
    pub fn declaration(self) -> (&'static str, Type) {
        match self {
            Self::Resolution => ("iResolution", Type::vec(3)),
            Self::Time => ("iTime", Type::FLOAT),
            Self::Mouse => ("iMouse", Type::vec(4)),
            Self::Date => ("iDate", Type::vec(4)),
            Self::TimeDelta => ("iTimeDelta", Type::FLOAT),
            Self::FrameRate => ("iFrameRate", Type::FLOAT),
            Self::Frame => ("iFrame", Type::INT),
            Self::SampleRate => ("iSampleRate", Type::FLOAT),
            Self::ChannelTime => ("iChannelTime", Type::FLOAT),
            Self::ChannelResolution => ("iChannelResolution", Type::vec(3)),
            Self::TileOffset => ("tileOffset", Type::vec(2)),
            Self::Pointer => ("pointer", Type::vec(2)),
            Self::CubeFace => ("cubeFace", Type::INT),
            Self::SampleOffset => ("iSampleOffset", Type::INT),
            Self::TimeOffset => ("iTimeOffset", Type::FLOAT),
            Self::Upward => ("ySign", Type::FLOAT),
        }
    }

    pub fn name(self) -> &'static str {
        self.declaration().0
    }

    /// The type that a shader sees.
    pub fn ty(self, types: &mut Types) -> Type {
        match (self, self.declaration().1) {
            (Self::ChannelTime | Self::ChannelResolution, element) => types.array_of(element, 4),
            (_, ty) => ty,
        }
    }
}
