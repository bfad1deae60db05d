//! Headless Chromium, served from a sandbox over the loopback interface.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::Duration;

use serde_json::Value;

use crate::support::Sandbox;

const PATIENCE: Duration = Duration::from_secs(600);

const FLAGS: &str = "--headless --no-sandbox --no-first-run --no-proxy-server --disable-quic \
    --disable-background-networking --disable-component-update --disable-sync \
    --enable-gpu --ignore-gpu-blocklist --disable-gpu-watchdog --use-gl=angle \
    --use-angle=swiftshader --enable-unsafe-swiftshader --enable-unsafe-webgpu \
    --use-webgpu-adapter=swiftshader --enable-features=Vulkan --use-vulkan=swiftshader";

/// Calls `function` of browser.js with `argument`, and returns what it resolves to. The page can
/// fetch any file of `sandbox`.
pub fn call(sandbox: &Sandbox, function: &str, argument: Value) -> Value {
    // A browser takes every core, so a second one would only make both slow.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);

    sandbox.write("argument.json", argument.to_string());
    let script = include_str!("browser.js");
    sandbox.write("test.html", format!("<body><script>{script}\nreport({function})</script>"));
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    let (sender, answers) = mpsc::channel();
    let root = sandbox.path("");
    std::thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let (root, sender) = (root.clone(), sender.clone());
            std::thread::spawn(move || serve(&stream, &root, &sender));
        }
    });

    let mut browser = Command::new("chromium")
        .args(FLAGS.split_whitespace())
        .arg("--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1")
        .arg(format!("--user-data-dir={}", sandbox.path("profile").display()))
        .arg(format!("http://{address}/test.html"))
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap_or_else(|error| panic!("cannot run chromium: {error}; scripts/test installs it"));
    let answer = answers.recv_timeout(PATIENCE);
    // Its other processes end with it.
    browser.kill().unwrap();
    browser.wait().unwrap();

    let mut answer: Value = serde_json::from_slice(&answer.expect("Chromium answers")).unwrap();
    assert!(answer["error"].is_null(), "in Chromium: {}", answer["error"]);
    answer["value"].take()
}

/// Answers a GET with a file, and hands on the body of a POST.
fn serve(mut stream: &TcpStream, root: &Path, answers: &mpsc::Sender<Vec<u8>>) -> Option<()> {
    let mut reader = BufReader::new(stream);
    let head: Vec<_> =
        (&mut reader).lines().map_while(Result::ok).take_while(|l| !l.is_empty()).collect();
    let path = head.first()?.split(' ').nth(1)?.trim_start_matches('/');
    if let Some(length) = head.iter().find_map(|line| line.strip_prefix("Content-Length: ")) {
        let mut body = vec![0; length.parse().ok()?];
        reader.read_exact(&mut body).ok()?;
        return answers.send(body).ok();
    }
    let body = std::fs::read(root.join(path)).ok()?;
    let kind = if path.ends_with(".html") { "text/html" } else { "text/plain" };
    let length = body.len();
    write!(stream, "HTTP/1.0 200 OK\r\nContent-Type: {kind}\r\nContent-Length: {length}\r\n\r\n")
        .ok()?;
    stream.write_all(&body).ok()
}
