//! What ffmpeg is told for each kind of video, and for lossy WebP.

use std::ffi::OsString;
use std::path::Path;

use super::error::OutputError;
use super::finish::Finish;
use super::format::Format;
use super::{ffmpeg, timing};
use crate::runtime::Depth;

/// Players want even sides and BT.709, and guess wrongly unless the file says so. ffmpeg 5 takes
/// the tags from its options, and later ones from the frames, so both are set.
const PADDING: &str = "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=black@0,scale=out_color_matrix=bt709";
const FRAME_TAGS: &str =
    "setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1:range=tv";
const STREAM_TAGS: &str =
    "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv";

/// The largest term that ffmpeg keeps of a frame rate.
const LARGEST_TERM: u32 = 1_001_000;

/// The encoders for one file, and their settings.
pub(super) struct Codecs {
    picture: &'static str,
    pixels: &'static str,
    sound: &'static str,
    options: String,
    finish: Finish,
}

impl Codecs {
    /// `None` for a file that we encode ourselves.
    pub fn of(finish: &Finish, is_animated: bool) -> Option<Self> {
        let Finish { has_alpha, is_deep, .. } = *finish;
        let yuv420 = match (has_alpha, is_deep) {
            (true, _) => "yuva420p",
            (false, true) => "yuv420p10le",
            (false, false) => "yuv420p",
        };
        let (picture, pixels, sound, options) = match finish.format {
            Format::Mp4 => {
                let crf = finish.grade([45, 6], 18);
                (
                    "libx264",
                    yuv420,
                    "aac",
                    format!("-crf {crf} -b:a 192k -movflags +faststart -f mp4"),
                )
            }
            Format::WebM => {
                let crf = finish.grade([63, 6], 24);
                let options = format!("-crf {crf} -b:v 0 -cpu-used 4 -row-mt 1 -b:a 160k -f webm");
                ("libvpx-vp9", yuv420, "libopus", options)
            }
            Format::Mov => {
                let (profile, pixels) =
                    if has_alpha { ("4444", "yuva444p10le") } else { ("hq", "yuv422p10le") };
                let scale =
                    finish.quality.map(|_| format!("-qscale:v {}", finish.grade([32, 1], 0)));
                let options = format!(
                    "-profile:v {profile} {} -vendor apl0 -f mov",
                    scale.unwrap_or_default()
                );
                ("prores_ks", pixels, "pcm_s16le", options)
            }
            Format::WebP => {
                let options = format!("-quality {} -loop 0 -f webp", finish.quality?);
                (if is_animated { "libwebp_anim" } else { "libwebp" }, "bgra", "", options)
            }
            _ => return None,
        };
        Some(Self { picture, pixels, sound, options, finish: *finish })
    }

    /// Refuses an ffmpeg that could not do the work.
    pub fn require(&self, has_sound: bool) -> Result<(), OutputError> {
        let what = if self.finish.format.is_video() { "a video" } else { "a lossy WebP" };
        ffmpeg::require(what, &[self.picture, self.sound][..1 + usize::from(has_sound)])
    }

    /// For frames on standard input, and the sound in the WAV file `track`.
    pub fn arguments(&self, fps: f64, track: Option<&Path>) -> Vec<OsString> {
        let Self { picture, pixels, sound, options, finish } = self;
        let ([width, height], [frames, seconds]) =
            (finish.size, timing::fraction(fps, LARGEST_TERM));
        let given = match finish.depth() {
            Depth::Rgb8 => "rgb24",
            Depth::Rgba8 => "rgba",
            // In the machine's own byte order.
            _ => "rgba64",
        };
        let input = format!(
            "-f rawvideo -pixel_format {given} -video_size {width}x{height} \
             -framerate {frames}/{seconds} -i pipe:0"
        );
        let filters = match finish.format.is_video() {
            true => format!("{PADDING},format={pixels},{FRAME_TAGS} {STREAM_TAGS}"),
            false => format!("format={pixels}"),
        };
        let words = |text: &str| text.split_whitespace().map(OsString::from).collect::<Vec<_>>();
        let mut arguments = words(&input);
        if let Some(track) = track {
            arguments.extend(["-i".into(), ffmpeg::address(track), "-c:a".into(), sound.into()]);
        }
        arguments.extend(words(&format!("-vf {filters} -c:v {picture} {options}")));
        arguments
    }
}
