//! OpenEXR, written row by row.

use std::io::{Seek, Write};

use exr::block::writer::ChunksWriter;
use exr::block::{BlockIndex, UncompressedBlock};
use exr::compression::Compression;
use exr::math::Vec2;
use exr::meta::BlockDescription;
use exr::meta::attribute::{ChannelDescription, Chromaticities, LineOrder, SampleType};
use exr::meta::header::Header;

use super::error::{Encoded, Failure};
use super::finish::{Finish, Meaning};
use super::{Strips, next_picture};

/// In the order of their names, as the format demands, each with its place in a pixel.
const CHANNELS: [(&str, usize); 4] = [("A", 3), ("B", 2), ("G", 1), ("R", 0)];

const REC_709: Chromaticities = Chromaticities {
    red: Vec2(0.64, 0.33),
    green: Vec2(0.3, 0.6),
    blue: Vec2(0.15, 0.06),
    white: Vec2(0.3127, 0.329),
};

pub(super) fn write(strips: Strips, finish: &Finish, file: impl Write + Seek) -> Encoded {
    let width = finish.size[0] as usize;
    let mut failure = None;
    let headers = std::iter::once(header(finish)).collect();
    let written = exr::block::write(file, headers, true, |meta, writer| {
        let mut y = 0;
        for strip in next_picture(strips, finish.size[1]) {
            let strip = strip.map_err(|error| {
                failure = Some(error);
                exr::error::Error::Aborted
            })?;
            for row in strip.floats().chunks_exact(width) {
                let mut data = Vec::with_capacity(size_of_val(row));
                for (_, channel) in CHANNELS {
                    data.extend(row.iter().flat_map(|pixel| pixel[channel].to_ne_bytes()));
                }
                let (pixel_position, pixel_size) = (Vec2(0, y), Vec2(width, 1));
                let index = BlockIndex { layer: 0, pixel_position, pixel_size, level: Vec2(0, 0) };
                let chunk = UncompressedBlock { index, data }.compress_to_chunk(&meta.headers)?;
                writer.write_chunk(y, chunk)?;
                y += 1;
            }
        }
        Ok(())
    });
    failure.map_or(written.map_err(Failure::from), |error| Err(error.into()))
}

fn header(finish: &Finish) -> Header {
    let channels = CHANNELS.map(|(name, _)| ChannelDescription::named(name, SampleType::F32));
    let size = Vec2(finish.size[0] as usize, finish.size[1] as usize);
    // With this compression, a block is one row.
    let mut header = Header::new("".into(), size, channels.into_iter().collect()).with_encoding(
        Compression::RLE,
        BlockDescription::ScanLines,
        LineOrder::Increasing,
    );
    header.own_attributes.layer_name = None;
    let remark = match finish.meaning {
        Meaning::Displayed => "values as displayed: sRGB, not linear",
        Meaning::Linear => "linear light",
        Meaning::Data => "values as the pass wrote them",
    };
    header.own_attributes.comments = Some(remark.into());
    header.shared_attributes.chromaticities = (finish.meaning != Meaning::Data).then_some(REC_709);
    header
}
