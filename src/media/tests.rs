//! Files through the library, with answers that can be worked out.

use std::path::Path;
use std::process::Command;
use std::sync::Arc;

use image::{GrayImage, ImageFormat, Rgb, Rgb32FImage, RgbImage};

use super::*;
use crate::project::{Dimension, Filter, Input, Media, Sampling, Stock, Wrap};

const AS_STORED: Sampling = Sampling { filter: Filter::Linear, wrap: Wrap::Repeat, flip: false };
const FLIPPED: Sampling = Sampling { flip: true, ..AS_STORED };

fn open(kind: fn(Media) -> Input, path: &Path, sampling: Sampling) -> Feed {
    Library::default().open(&kind(Media::File(path.to_owned())), sampling).unwrap().unwrap()
}

fn fault(kind: fn(Media) -> Input, path: &Path) -> String {
    let opened = Library::default().open(&kind(Media::File(path.to_owned())), AS_STORED);
    opened.err().expect("the file is refused").message().to_owned()
}

fn reds(feed: &Feed) -> Vec<u8> {
    let texels = feed.texels();
    texels.levels[0].bytes().iter().step_by(texels.format().texel_bytes()).copied().collect()
}

fn save_grey(path: &Path, width: u32, levels: &[u8]) {
    let picture = GrayImage::from_raw(width, levels.len() as u32 / width, levels.to_vec()).unwrap();
    picture.save_with_format(path, ImageFormat::Png).unwrap();
}

fn ffmpeg(arguments: &str, output: &Path) {
    let mut command = Command::new("ffmpeg");
    command.args(["-v", "error", "-f", "lavfi"]).args(arguments.split(' '));
    let status = command.arg(format!("file:{}", output.display())).status();
    assert!(status.expect("install ffmpeg, as scripts/test does").success());
}

#[test]
fn pictures_are_decoded_by_content() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("picture.txt");
    for format in [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::WebP, ImageFormat::Gif] {
        RgbImage::from_pixel(3, 2, Rgb([90; 3])).save_with_format(&path, format).unwrap();
        let feed = open(Input::Texture, &path, AS_STORED);
        assert_eq!((feed.resolution(), reds(&feed)), ([3.0, 2.0, 1.0], vec![90; 6]), "{format:?}");
    }
    for format in [ImageFormat::Hdr, ImageFormat::OpenExr] {
        Rgb32FImage::from_pixel(1, 1, Rgb([8.0, 2.0, 0.5]))
            .save_with_format(&path, format)
            .unwrap();
        let feed = open(Input::Texture, &path, AS_STORED);
        assert_eq!(feed.texels().levels[0].get(0), [8.0, 2.0, 0.5, 1.0], "{format:?}");
    }
}

#[test]
fn bad_files_name_their_fault() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bad");
    assert!(fault(Input::Texture, folder.path()).ends_with("not a regular file"));
    std::fs::write(&path, "").unwrap();
    assert!(fault(Input::Audio, &path).ends_with("it is empty"));
    std::fs::write(&path, "<html>Just a moment...</html>").unwrap();
    assert!(fault(Input::Texture, &path).contains("not a PNG"));
    assert!(fault(Input::Audio, &path).contains("not MP3"));
    assert!(fault(Input::Video, &path).contains("finds no video"));
    save_grey(&path, 16_385, &[0; 16_385]);
    assert!(fault(Input::Texture, &path).contains("16385x1, and the limit is 16384"));
    save_grey(&path, 16, &(0..=255).collect::<Vec<_>>());
    std::fs::write(&path, &std::fs::read(&path).unwrap()[..50]).unwrap();
    assert!(fault(Input::Texture, &path).contains("damaged"));
    std::fs::write(&path, "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 16000 +X 16000\n").unwrap();
    assert!(fault(Input::Texture, &path).contains("512 MiB"));
}

#[test]
fn an_exr_file_cannot_store_more_than_the_limit_and_show_less() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("wide.exr");
    Rgb32FImage::new(2, 2).save(&path).unwrap();
    let mut bytes = std::fs::read(&path).unwrap();
    let right = bytes.windows(10).position(|name| name == b"dataWindow").unwrap() + 29;
    bytes[right..right + 4].copy_from_slice(&99_999_999u32.to_le_bytes());
    std::fs::write(&path, bytes).unwrap();
    assert!(fault(Input::Texture, &path).contains("100000000x2"));
}

#[test]
fn flipping_a_cubemap_turns_each_face_and_swaps_up_with_down() {
    let folder = tempfile::tempdir().unwrap();
    let names = [["a.png", "a_1.png"], ["b_0.png", "b_1.png"], ["c{}.png", "cnx.png"]];
    for (face, side) in (0..).zip(["px", "nx", "py", "ny", "pz", "nz"]) {
        let first = if face == 0 { "a.png".to_owned() } else { format!("a_{face}.png") };
        for name in [first, format!("b_{face}.png"), format!("c{side}.png")] {
            save_grey(&folder.path().join(name), 2, &[face, face, 10 + face, 10 + face]);
        }
    }
    for [name, second] in names {
        let path = folder.path().join(name);
        let corners = |sampling| -> Vec<u8> {
            reds(&open(Input::Cubemap, &path, sampling)).into_iter().step_by(4).collect()
        };
        assert_eq!(corners(AS_STORED), [0, 1, 2, 3, 4, 5]);
        assert_eq!(corners(FLIPPED), [10, 11, 13, 12, 14, 15]);
        assert_eq!(open(Input::Cubemap, &path, FLIPPED).resolution(), [0.0; 3]);
        save_grey(&folder.path().join(second), 1, &[0]);
        assert!(fault(Input::Cubemap, &path).contains(second));
    }
}

#[test]
fn mip_levels_sample_the_centre_of_each_texel() {
    let levels = |dimension, size, bytes: &[u8]| {
        let mut texels = Texels::new(dimension, size, Samples::R8(bytes.to_vec()));
        texels.generate_mipmaps();
        texels.levels[1..].iter().map(|level| level.bytes().to_vec()).collect::<Vec<_>>()
    };
    assert_eq!(levels(Dimension::Flat, [2, 2, 1], &[0, 1, 0, 0]), [[1]], "each axis rounds up");
    let uneven = levels(Dimension::Flat, [5, 1, 1], &[0, 100, 7, 200, 40]);
    assert_eq!(uneven, [vec![75, 160], vec![118]]);
    assert_eq!(levels(Dimension::Volume, [1, 1, 2], &[10, 30]), [[20]]);
    let faces: Vec<u8> = (0..24).map(|index| index / 4).collect();
    assert_eq!(levels(Dimension::Cube, [2, 2, 6], &faces), [[0, 1, 2, 3, 4, 5]]);
}

#[test]
fn stock_files_are_found_or_stood_in_for_with_one_warning() {
    let folder = tempfile::tempdir().unwrap();
    let library = Library::new(vec![folder.path().to_owned()]);
    let stock = Stock::by_builtin("bayer").unwrap();
    let input = Input::Texture(Media::Stock(stock.file.to_owned()));
    let open = || library.clone().open(&input, FLIPPED).unwrap().unwrap();

    assert!(Arc::ptr_eq(open().texels(), open().texels()));
    let warnings = library.warnings().take();
    assert!(matches!(&warnings[..], [only] if only.message().contains("`builtin:bayer`")));
    assert_eq!(open().resolution(), [8.0, 8.0, 1.0]);
    assert!(library.warnings().take().is_empty());

    save_grey(&folder.path().join(stock.legacy), 1, &[1, 2]);
    assert_eq!(open().texels().levels, [Samples::R8(vec![2, 1])]);
    save_grey(&folder.path().join(stock.legacy), 2, &[1, 2, 3, 4]);
    assert_eq!(reds(&open()), [3, 4, 1, 2], "a changed file is read again");
}

#[test]
fn audio_files_play_and_loop() {
    let folder = tempfile::tempdir().unwrap();
    for extension in ["wav", "flac", "mp3", "ogg", "m4a"] {
        let path = folder.path().join("tone").with_extension(extension);
        ffmpeg("-i sine=frequency=2153:duration=1:sample_rate=48000 -af volume=0.2", &path);
        let mut feed = open(Input::Audio, &path, FLIPPED);
        assert!(feed.advance(1.5).unwrap());
        let rows = reds(&feed);
        // 2153 Hz is 100 bins of 44100 / 2048 Hz.
        assert_eq!((0..512).max_by_key(|&column| rows[column]), Some(100), "{extension}");
        assert!((feed.time() - 0.5).abs() < 0.05, "{extension}: {}", feed.time());
        assert_eq!((feed.resolution(), feed.sampling().wrap), ([512.0, 2.0, 1.0], Wrap::Clamp));
    }
}

#[test]
fn absent_sound_is_the_sites_synthetic_signal() {
    let library = Library::default();
    let mut feed = library.open(&Input::Microphone, FLIPPED).unwrap().unwrap();
    feed.advance(0.25).unwrap();
    let rows = reds(&feed);
    assert_eq!((&rows[..3], rows[512], feed.time()), (&[254, 169, 84][..], 144, 10.25));
    assert_eq!(library.warnings().take().len(), 1);
}

#[test]
fn video_plays_seeks_and_loops() {
    let folder = tempfile::tempdir().unwrap();
    // Frame n is the grey 6 n. The sound outlasts the picture, whose last frame then stays.
    let source = "-i color=size=64x48:rate=10:duration=4,format=rgb24,geq=r=6*N:g=6*N:b=6*N";
    for (name, options, at_4_5) in [
        ("-odd: %d name.mp4", "-g 7", 5),
        ("clip.ogv", "-q:v 10", 5),
        ("clip.webm", "-f lavfi -i sine=duration=5 -c:v libvpx -g 7 -pix_fmt yuv420p", 39),
    ] {
        let path = folder.path().join(name);
        ffmpeg(&format!("{source} {options}"), &path);
        let mut feed = open(Input::Video, &path, AS_STORED);
        assert_eq!(feed.resolution(), [64.0, 48.0, 1.0]);
        assert!(!feed.advance(0.05).unwrap());
        for (time, frame) in [(0.1, 1), (0.7, 7), (3.35, 33), (1.2, 12), (1.3, 13), (4.55, at_4_5)]
        {
            assert!(feed.advance(time).unwrap());
            assert_eq!((reds(&feed)[0] + 3) / 6, frame, "{name} at {time} s");
        }
    }
}

#[test]
fn a_playlist_is_not_followed() {
    let folder = tempfile::tempdir().unwrap();
    ffmpeg("-i color=size=16x16:duration=0.2", &folder.path().join("real.mp4"));
    let path = folder.path().join("list.mp4");
    std::fs::write(&path, "ffconcat version 1.0\nfile real.mp4\n").unwrap();
    assert!(fault(Input::Video, &path).ends_with("not a video container"));
}

#[test]
fn labels_stay_within_their_width_and_the_picture() {
    let mut picture = image::RgbaImage::new(60, 20);
    draw_label(&mut picture, "MM", [4, 2], 16, [255; 3]);
    let inked = picture.enumerate_pixels().filter(|(.., pixel)| pixel[0] > 128);
    let last = inked.map(|(x, ..)| x).max().unwrap();
    assert!((label_width("M", 16)..label_width("MM", 16)).contains(&(last - 4)));
    draw_label(&mut picture, "far too long for the picture", [50, 15], 16, [255; 3]);
}
