//! A virtual screen with the real window on it.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use image::RgbImage;

use crate::support::{Run, Sandbox};

/// Far more than anything takes, even on a loaded machine. A test that passes never waits it out.
const PATIENCE: Duration = Duration::from_secs(120);

/// A process that ends with the test.
pub struct Guest(pub Child);

impl Guest {
    pub fn start(command: &mut Command) -> Self {
        Self(command.spawn().unwrap_or_else(|error| {
            panic!("cannot run {:?}: {error}; scripts/test installs it", command.get_program())
        }))
    }
}

impl Drop for Guest {
    fn drop(&mut self) {
        // Asked politely, Xvfb removes its socket and its lock file.
        if matches!(self.0.try_wait(), Ok(None)) {
            _ = Command::new("sh").args(["-c", &format!("kill {}", self.0.id())]).status();
        }
        _ = self.0.wait();
    }
}

/// An X server without a window manager, so that the window lies at its top left.
pub struct Desk {
    guests: Vec<Guest>,
    _server: Guest,
    display: String,
    pub files: Sandbox,
}

impl Desk {
    pub fn new() -> Self {
        let files = Sandbox::new();
        let mut xvfb = Command::new("Xvfb");
        xvfb.args(
            "-displayfd 1 -nolisten tcp -noreset -nocursor -screen 0 1000x600x24 -fbdir".split(' '),
        );
        let mut server =
            Guest::start(xvfb.arg(files.path("")).stdout(Stdio::piped()).stderr(Stdio::null()));
        let mut number = String::new();
        BufReader::new(server.0.stdout.take().unwrap()).read_line(&mut number).unwrap();
        assert!(!number.is_empty(), "Xvfb did not start");
        Self { guests: Vec::new(), _server: server, display: format!(":{}", number.trim()), files }
    }

    fn on_screen<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command
            .env("DISPLAY", &self.display)
            .env_remove("WAYLAND_DISPLAY")
            .env_remove("WAYLAND_SOCKET")
    }

    /// Starts `shadeport run`, and gives its window the focus.
    pub fn open(&mut self, arguments: &str) {
        self.open_with(arguments, &[]);
    }

    pub fn open_with(&mut self, arguments: &str, variables: &[(&str, &str)]) {
        let mut command = self.files.command(&format!("run {arguments}"));
        let log = std::fs::File::create(self.files.write("logs/window", "")).unwrap();
        self.on_screen(&mut command).stdout(log.try_clone().unwrap()).stderr(log);
        // No test is to reach the machine's own speakers or microphone.
        command.env("ALSA_CONFIG_PATH", self.files.path("alsa.conf"));
        command.env("WINIT_X11_SCALE_FACTOR", "1").envs(variables.iter().copied());
        self.guests.insert(0, Guest::start(&mut command));
        // The title names the shader once a frame has been drawn.
        self.wait("the window", |desk| {
            desk.try_xdotool("search --name '. shadeport' windowfocus").status == Some(0)
        });
    }

    fn try_xdotool(&self, line: &str) -> Run {
        Run::of(self.on_screen(&mut Command::new("xdotool")).args(shlex::split(line).unwrap()))
    }

    #[track_caller]
    pub fn xdotool(&self, line: &str) -> String {
        self.try_xdotool(line).exits(0).stdout
    }

    /// Has `xclip` hold `text` as the clipboard.
    pub fn copy(&mut self, text: &str) {
        let mut xclip = Command::new("xclip");
        self.on_screen(&mut xclip).args(["-quiet", "-selection", "clipboard"]);
        let mut owner = Guest::start(xclip.stdin(Stdio::piped()).stderr(Stdio::null()));
        owner.0.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
        self.guests.push(owner);
        self.wait("the clipboard", |desk| desk.clipboard() == text);
    }

    pub fn clipboard(&self) -> String {
        Run::of(self.on_screen(&mut Command::new("xclip")).args(["-o", "-selection", "clipboard"]))
            .stdout
    }

    /// What the window has printed.
    pub fn log(&self) -> String {
        String::from_utf8_lossy(&self.files.read("logs/window")).into_owned()
    }

    /// The processor time that the window has used, in hundredths of a second.
    pub fn processor_time(&self) -> u64 {
        let stat =
            std::fs::read_to_string(format!("/proc/{}/stat", self.guests[0].0.id())).unwrap();
        let fields = stat.rsplit(") ").next().unwrap().split(' ');
        fields.skip(11).take(2).map(|ticks| ticks.parse::<u64>().unwrap()).sum()
    }

    /// Waits for the program to end.
    pub fn exit_status(&mut self) -> Option<i32> {
        let deadline = Instant::now() + PATIENCE;
        while self.guests[0].0.try_wait().unwrap().is_none() && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(30));
        }
        self.guests[0].0.try_wait().unwrap()?.code()
    }

    /// The screen, from the XWD file in which Xvfb keeps it.
    pub fn screenshot(&self) -> RgbImage {
        let file = self.files.read("Xvfb_screen0");
        let field = |index: usize| u32::from_be_bytes(file[4 * index..][..4].try_into().unwrap());
        let (start, stride) = (field(0) + 12 * field(19), field(12));
        RgbImage::from_fn(field(4), field(5), |x, y| {
            let bgr = &file[(start + y * stride + 4 * x) as usize..];
            [bgr[2], bgr[1], bgr[0]].into()
        })
    }

    /// Polls until `is_there`. If it never is, the screen is kept for a look.
    #[track_caller]
    pub fn wait(&mut self, what: &str, is_there: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        while !is_there(self) {
            let ended = self.guests[0].0.try_wait().unwrap();
            if ended.is_some() || Instant::now() > deadline {
                let path =
                    format!("{}/screen{}.png", env!("CARGO_TARGET_TMPDIR"), &self.display[1..]);
                self.screenshot().save(&path).unwrap();
                panic!("no sign of {what}; the screen is {path}; exit: {ended:?}\n{}", self.log());
            }
            std::thread::sleep(Duration::from_millis(30));
        }
    }

    #[track_caller]
    pub fn wait_for_pixel(&mut self, place: (u32, u32), colour: [u8; 3]) {
        self.wait(&format!("{colour:?} at {place:?}"), |desk| desk.screenshot()[place].0 == colour);
    }

    /// Waits until the window uses no processor time for so long.
    #[track_caller]
    pub fn wait_for_rest(&mut self, length: Duration) {
        self.wait("a rest", |desk| {
            let before = desk.processor_time();
            std::thread::sleep(length);
            desk.processor_time() == before
        });
    }

    #[track_caller]
    pub fn wait_for_text(&mut self, text: &str) {
        self.wait(text, |desk| desk.log().contains(text));
    }

    /// Waits until the screen's top left is just the picture that `render` draws with `arguments`.
    #[track_caller]
    pub fn wait_for_render(&mut self, arguments: &str) {
        self.files.run(&format!("render {arguments} --engine gpu -o expected.png")).exits(0);
        self.wait_for_picture("expected.png");
    }

    #[track_caller]
    pub fn wait_for_picture(&mut self, name: &str) {
        let expected = self.files.picture(name);
        assert!(expected.pixels().any(|pixel| *pixel != expected[(0, 0)]), "{name} is flat");
        self.wait(name, |desk| {
            let screen = desk.screenshot();
            expected.enumerate_pixels().all(|(x, y, pixel)| screen[(x, y)] == *pixel)
        });
    }
}
