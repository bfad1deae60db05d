//! Sessions on the built-in engine, with real files.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

mod keeping;

use super::*;
use crate::input::Overrides;
use crate::project::{Define, PassId, Value};
use crate::runtime::cpu::{Cpu, DEFAULT_LOOP_BUDGET};
use crate::variants::Setting;

const BUFFER_A: PassId = PassId::BUFFERS[0];

/// Loads as if `-D PINNED=1` had been given.
struct Pinned;

impl Inputs for Pinned {
    fn overrides(&self, _: &Input) -> Overrides {
        Overrides { macros: vec!["PINNED=1".parse().unwrap()], ..Overrides::default() }
    }

    fn arguments(&self, overrides: &Overrides) -> Vec<String> {
        overrides.macros.iter().flat_map(|it| ["-D".into(), it.to_string()]).collect()
    }
}

/// A paused session of 8 by 4 pixels, in a folder of its own.
struct Rig {
    session: Session<Cpu>,
    woken: Receiver<()>,
    folder: tempfile::TempDir,
}

impl Rig {
    /// Writes `files` and opens the first.
    fn open(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = folder.path().join(name);
            crate::files::Guard::default()
                .reserve(&path, crate::files::Purpose::Source)
                .unwrap()
                .write(text)
                .unwrap();
            // A file that was written a moment before it was read would be read again.
            let long_ago = std::time::SystemTime::now() - Duration::from_secs(60);
            std::fs::File::options()
                .write(true)
                .open(path)
                .unwrap()
                .set_modified(long_ago)
                .unwrap();
        }
        let input = Input::Path(folder.path().join(files[0].0));
        let start = Start {
            inputs: Arc::new(Pinned),
            input,
            waits: false,
            time: 0.0,
            is_paused: true,
            folder: folder.path().into(),
        };
        let (wake, woken) = mpsc::channel();
        let mut session =
            Session::new(Cpu::new(DEFAULT_LOOP_BUDGET), start, Arc::new(move || _ = wake.send(())))
                .unwrap();
        session.resize(Layout { picture: [8, 4] });
        let mut rig = Self { session, woken, folder };
        rig.until(|session| session.program.is_some() || session.error.is_some());
        rig
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Saves by renaming, as many editors do.
    fn save(&self, name: &str, contents: impl AsRef<[u8]>) {
        crate::files::Guard::default()
            .reserve(&self.path(name), crate::files::Purpose::Source)
            .unwrap()
            .write(contents)
            .unwrap();
    }

    /// Takes in builds and draws their frames until `is_done`.
    #[track_caller]
    fn until(&mut self, is_done: impl Fn(&Session<Cpu>) -> bool) {
        while !is_done(&self.session) {
            let woken = self.woken.recv_timeout(Duration::from_secs(120));
            assert!(
                woken.is_ok(),
                "still {:?}, with {:?}",
                self.session.texel(),
                self.session.error
            );
            self.session.receive();
            self.draw();
        }
    }

    #[track_caller]
    fn until_red(&mut self, red: f32) {
        self.until(|session| {
            session.texel().is_some_and(|texel| (texel.value[0] - red).abs() < 0.01)
        });
    }

    fn draw(&mut self) -> Option<[f32; 4]> {
        self.session.advance(Instant::now(), false);
        self.session.texel().map(|texel| texel.value)
    }

    fn act(&mut self, action: Action) -> [f32; 4] {
        self.session.act(action);
        self.draw().unwrap()
    }

    fn turn(&mut self, name: &str, value: &[f64]) -> [f32; 4] {
        self.act(Action::Tweak(name.into(), Setting::Uniform(Value::Numbers(value.into()))))
    }

    fn tweak(&mut self, name: &str, value: &str) {
        self.act(Action::Tweak(name.into(), Setting::Macro(Define::Value(value.into()))));
    }
}

fn image(colour: &str) -> String {
    format!("void mainImage(out vec4 c, vec2 p) {{ c = vec4({colour}); }}\n")
}

/// A project whose Buffer A holds `colour`, and reads itself and the keyboard.
fn buffered(colour: &str) -> Rig {
    let project = "[buffer_a]\nfile = 'a.glsl'\nchannels.0 = 'buffer_a'\nchannels.1 = 'keyboard'\n[image]\nfile = 'image.glsl'";
    let mut rig = Rig::open(&[
        ("shadeport.toml", project),
        ("a.glsl", &image(colour)),
        ("image.glsl", &image("1")),
    ]);
    rig.act(Action::Show(View::of(BUFFER_A)));
    rig
}

const COUNTER: &str = "texelFetch(iChannel0, ivec2(p), 0).x + 1., iTime, iFrame, 0";

#[test]
fn a_save_compiles_only_its_pass_and_time_and_buffers_carry_on() {
    let mut rig = buffered(COUNTER);
    assert_eq!(rig.act(Action::Seek(5.0)), [2.0, 5.0, 1.0, 0.0]);
    rig.session.take_notices();
    rig.save("image.glsl", image("0.5"));
    rig.until(|session| session.frame() == 2);
    assert_eq!(rig.draw(), Some([3.0, 5.0, 2.0, 0.0]));
    let notices = rig.session.take_notices();
    let [Notice::Loaded(loaded)] = &notices[..] else { panic!("{notices:?}") };
    assert_eq!((loaded.cause, &loaded.compiled[..]), (Cause::Save, &[PassId::IMAGE][..]));
}

#[test]
fn a_paused_shader_draws_only_when_it_is_made_to() {
    let mut rig = buffered(COUNTER);
    rig.session.point_at([0.1, 0.1]);
    rig.session.press_key(Chord { key: 17, has_command: false });
    assert!(!rig.session.is_moving());
    assert_eq!(rig.act(Action::Step), [2.0, 1.0 / 60.0, 1.0, 0.0]);
    rig.session.resize(Layout { picture: [9, 9] });
    assert_eq!(rig.draw(), Some([3.0, 1.0 / 60.0, 2.0, 0.0]));
    assert_eq!(rig.act(Action::Rewind), [1.0, 0.0, 0.0, 0.0]);
    assert!(!rig.session.is_moving());
}

#[test]
fn the_mouse_is_in_the_shaders_pixels_at_any_scale() {
    let mut rig = buffered("iMouse");
    rig.act(Action::Scale(2.0));
    rig.session.point_at([0.26, 0.76]);
    rig.session.set_button(true);
    assert_eq!(rig.draw(), Some([4.0, 6.0, 4.0, 6.0]));
    rig.session.point_at([1.5, -0.5]);
    assert_eq!(rig.draw(), Some([15.0, 0.0, 4.0, -6.0]));
    rig.session.release_all();
    assert_eq!(rig.draw(), Some([15.0, 0.0, -4.0, -6.0]));
}

#[test]
fn keys_reach_a_shader_that_reads_them_and_are_no_shortcuts() {
    let row = |row| format!("texelFetch(iChannel1, ivec2(32, {row}), 0).x");
    let mut rig = buffered(&format!("{}, {}, {}, 0", row(0), row(1), row(2)));
    assert_eq!(rig.session.press_key(Chord { key: 32, has_command: false }), None);
    assert_eq!(rig.draw(), Some([1.0, 1.0, 1.0, 0.0]));
    rig.session.release_all();
    assert_eq!(rig.act(Action::Step), [0.0, 0.0, 1.0, 0.0]);
}

#[test]
fn includes_textures_and_the_project_file_are_watched() {
    let project = |value| {
        format!("[image]\nfile = 'a.glsl'\nchannels.0 = 'art/t.png'\n[uniforms]\nu = {value}")
    };
    let code = format!(
        "#include \"lib/k.glsl\"\nuniform float u;\n{}",
        image("K + u + texture(iChannel0, p).x")
    );
    let png =
        |red| crate::output::png_bytes(&::image::RgbImage::from_pixel(1, 1, [red, 0, 0].into()));
    let mut rig = Rig::open(&[
        ("shadeport.toml", &project(0.0)),
        ("a.glsl", &code),
        ("lib/k.glsl", "#define K 0.1"),
        ("art/readme", ""),
    ]);
    assert!(rig.session.error.is_some(), "the texture is missing");
    rig.save("art/t.png", png(0));
    rig.until_red(0.1);
    std::fs::write(rig.path("lib/k.glsl"), "#define K 0.2").unwrap();
    rig.until_red(0.2);
    rig.save("art/t.png", png(51));
    rig.until_red(0.4);
    rig.save("shadeport.toml", project(0.3));
    rig.until_red(0.7);

    std::fs::remove_dir_all(rig.path("lib")).unwrap();
    rig.until(|session| session.error.is_some());
    rig.save("lib/k.glsl", "#define K 0.4");
    rig.until_red(0.9);
}

#[cfg(unix)]
#[test]
fn the_target_of_a_link_is_watched() {
    let mut rig = Rig::open(&[("a.glsl", &image("0")), ("far/b.glsl", &image("0.2"))]);
    std::os::unix::fs::symlink(rig.path("far/b.glsl"), rig.path("link.glsl")).unwrap();
    rig.act(Action::Open(Input::Path(rig.path("link.glsl"))));
    rig.until_red(0.2);
    rig.save("far/b.glsl", image("0.6"));
    rig.until_red(0.6);
}

#[test]
fn a_broken_save_keeps_the_picture_and_the_panel() {
    let mut rig = Rig::open(&[("a.glsl", &format!("#define K 0.2\n{}", image("K")))]);
    rig.save("a.glsl", image("oops"));
    rig.until(|session| session.error.is_some());
    assert_eq!(rig.act(Action::Step)[0], 0.2);
    assert_eq!(rig.session.knobs.dials.len(), 1);
    rig.save("a.glsl", image("0.6"));
    rig.until_red(0.6);
    assert_eq!(rig.session.error, None);
}

#[test]
fn a_broken_paste_leaves_the_file_in_use_and_a_good_one_takes_its_place() {
    let mut rig = Rig::open(&[("a.glsl", &image("0.2"))]);
    rig.act(Action::Open(Input::pasted("oops")));
    rig.until(|session| session.error.is_some());
    rig.save("a.glsl", image("0.4"));
    rig.until_red(0.4);
    rig.act(Action::Open(Input::pasted(&image("0.8"))));
    rig.until_red(0.8);
    assert_eq!(rig.session.input.name(), "pasted text");
}

#[test]
fn a_tweak_outlives_a_save_unless_the_author_changes_that_value() {
    let code = |a, b, rest| {
        format!("#define A {a}\n#define PI 3.14\nuniform float b = {b};\n{}", image(rest))
    };
    let mut rig = Rig::open(&[("a.glsl", &code(0.1, 0.1, "A + b"))]);
    assert_eq!(rig.session.knobs.dials.len(), 1);
    rig.turn("A", &[0.2]);
    rig.act(Action::Tweak("b".into(), Setting::Uniform(Value::Numbers(vec![0.3]))));
    rig.until_red(0.5);
    rig.save("a.glsl", code(0.1, 0.1, "A + b + 0.1"));
    rig.until_red(0.6);
    rig.save("a.glsl", code(0.4, 0.1, "A + b + 0.1"));
    rig.until_red(0.8);
    rig.save("a.glsl", code(0.1, 0.2, "A + b + 0.1"));
    rig.until_red(0.4);
    assert!(rig.session.tweaks.is_empty());
}

#[test]
fn the_command_has_the_tweaks_in_place_of_the_flags_and_replays_the_frames() {
    let code = format!(
        "#define PINNED 0 // 0=a, 1=b, 2=c\n#if PINNED == 2\n{}#else\n{}#endif",
        image("1"),
        image("iFrame")
    );
    let mut rig = Rig::open(&[("it's here.glsl", &code)]);
    assert_eq!(rig.session.knobs.switches[0].current, Some(1));
    rig.tweak("PINNED", "2");
    rig.until_red(1.0);
    rig.act(Action::Seek(4.0));
    let words = shlex::split(&rig.session.command().unwrap()).unwrap();
    assert_eq!(Path::new(&words[2]), rig.path("it's here.glsl"));
    assert_eq!(
        words[3..words.len() - 2].join(" "),
        "-D PINNED=2 --size 8x4 --time 0 --frames 3 --fps 0.5"
    );
}

#[test]
fn a_screenshot_is_upright_and_replaces_no_file() {
    let mut rig = Rig::open(&[("a.glsl", &image("p.y < 1., 0, 0, 0")), ("a-001.png", "mine")]);
    rig.act(Action::Screenshot);
    let picture = ::image::open(rig.path("a-002.png")).unwrap().to_rgb8();
    assert_eq!(
        (picture.dimensions(), picture[(0, 0)].0, picture[(0, 3)].0),
        ((8, 4), [0; 3], [255, 0, 0])
    );
    assert_eq!(std::fs::read(rig.path("a-001.png")).unwrap(), b"mine");
}
