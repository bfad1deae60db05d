//! Shaders over the user's own pictures, video and music.

use super::Shader;
use super::formats::{ffmpeg, streams};

const PASS_THROUGH: &str = "c = texture(iChannel0, p / iResolution.xy);";
/// Twelve frames, whose left half gets lighter by 16 with each, and whose right half is black.
const NUMBERED: &str =
    "-f lavfi -i \"color=s=32x16:r=10:d=1.2,geq=lum='if(lt(X,16),32+16*N,16)':cb=128:cr=128\"";
/// Silence, but for a click at half a second.
const CLICK: &str = "-f lavfi -i \"aevalsrc='0.5*between(t,0.5,0.502)':s=48000:d=1.2\"";

fn filter(medium: &str) -> Shader {
    let shader = Shader::new().pass("image", &[medium], PASS_THROUGH);
    shader.sandbox.write("p/shadeport.toml", "");
    shader
}

/// The number of each frame of a video, as read at the pixel `at`.
fn numbers(shader: &Shader, name: &str, at: &str) -> Vec<u8> {
    let line = format!("-i {name} -vf crop=2:2:{at},format=yuv420p -f rawvideo -");
    ffmpeg(&shader.sandbox, &line).chunks(6).map(|frame| frame[0].saturating_sub(24) / 16).collect()
}

/// The seconds at which a file's sound first gets loud, and at which it does so again.
fn clicks(shader: &Shader, name: &str) -> Vec<f64> {
    let sound = ffmpeg(&shader.sandbox, &format!("-i {name} -ar 44100 -ac 1 -f s16le -"));
    let loud =
        (0..).zip(sound.as_chunks().0).filter(|(_, level)| i16::from_le_bytes(**level) > 6000);
    let mut times: Vec<_> = loud.map(|(frame, _)| f64::from(frame) / 44_100.0).collect();
    times.dedup_by(|later, first| *later - *first < 0.05);
    times.iter().map(|time| (time * 500.0).round() / 500.0).collect()
}

#[test]
fn a_filtered_video_keeps_its_size_frames_and_sound() {
    let shader = filter("in.mov");
    ffmpeg(
        &shader.sandbox,
        &format!("{NUMBERED} {CLICK} -pix_fmt yuv420p -c:a pcm_s16le p/in.mov"),
    );
    let reply = shader.render("-o out.mp4 --match 0 --json").exits(0).json();
    assert_eq!((&reply["size"], &reply["sound"]), (&serde_json::json!([32, 16]), &true.into()));
    assert_eq!(streams(&shader.sandbox, "out.mp4")[0]["r_frame_rate"], "10/1");
    assert_eq!(numbers(&shader, "out.mp4", "4:4"), Vec::from_iter(0..12));
    assert_eq!(clicks(&shader, "out.mp4"), [0.5]);

    shader.render("-o late.mov --match iChannel0 --time 0.3").exits(0);
    assert_eq!(numbers(&shader, "late.mov", "4:4"), Vec::from_iter(3..12));
    assert_eq!(clicks(&shader, "late.mov"), [0.2]);

    shader.render("-o mute.mp4 --match 0 --mute").exits(0);
    assert_eq!(streams(&shader.sandbox, "mute.mp4").as_array().unwrap().len(), 1);

    let scored = shader.pass("sound", &[], "c = vec2(t > .9 && t < .902) * .5;");
    scored.render("-o both.mov --match 0 --duration 2").exits(0);
    assert_eq!(clicks(&scored, "both.mov"), [0.5, 0.9, 1.7]);
}

#[test]
fn every_frame_of_an_uneven_and_rotated_video_comes_once_and_upright() {
    let shader = filter("phone.mp4");
    let uneven = "-vf \"settb=1/100,setpts='N*N+N'\" -fps_mode passthrough -enc_time_base 1/100 -pix_fmt yuv420p";
    ffmpeg(&shader.sandbox, &format!("{NUMBERED} {uneven} flat.mp4"));
    // A quarter turn clockwise, in the matrix of the track's header, which puts the left half on top.
    let mut video = shader.sandbox.read("flat.mp4");
    let matrix = video.windows(4).position(|name| name == b"tkhd").unwrap() + 44;
    let turned = [0, 0x1_0000, 0, -0x1_0000, 0].map(i32::to_be_bytes);
    video[matrix..][..20].copy_from_slice(turned.as_flattened());
    shader.sandbox.write("p/phone.mp4", video);

    let reply = shader.render("-o out.mp4 --match 0 --json").exits(0).json();
    assert_eq!(reply["size"], serde_json::json!([16, 32]));
    assert!((1.32..1.6).contains(&reply["seconds"].as_f64().unwrap()), "{reply}");
    assert_eq!(numbers(&shader, "out.mp4", "10:4"), Vec::from_iter(0..12));
    assert_eq!(numbers(&shader, "out.mp4", "4:26"), [0; 12]);
}

#[test]
fn a_visualiser_comes_out_as_long_as_its_track_and_with_it() {
    let shader = filter("song.flac");
    ffmpeg(&shader.sandbox, &format!("{CLICK} p/song.flac"));
    let reply = shader.render("-o out.mov --match 0 --size 16x16 --fps 10 --json").exits(0).json();
    assert_eq!(reply["frames"], 12);
    assert_eq!(clicks(&shader, "out.mov"), [0.5]);
}

#[test]
fn a_matched_photo_gives_its_size_as_its_exif_turns_it() {
    use image::ImageEncoder;
    let (shader, mut jpeg) = (filter("photo.jpg"), Vec::new());
    let photo = image::GrayImage::from_fn(32, 16, |x, _| [if x < 16 { 255 } else { 0 }].into());
    let mut encoder = image::codecs::jpeg::JpegEncoder::new(&mut jpeg);
    let clockwise = b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x06\0\0\0\0\0\0\0";
    encoder.set_exif_metadata(clockwise.to_vec()).unwrap();
    photo.write_with_encoder(encoder).unwrap();
    shader.sandbox.write("p/photo.jpg", jpeg);
    shader.render("-o out.png --match 0").exits(0);
    let out = shader.sandbox.picture("out.png");
    assert_eq!((out.dimensions(), out[(12, 4)][0], out[(4, 28)][0]), ((16, 32), 255, 0));
}
