//! The HTML report and JUnit XML, with names that are markup.

use std::process::Command;

use serde_json::{Value, json};

use super::held;
use crate::support::{Run, Sandbox};
use crate::variants::{MODES, shader};

const NAME: &str = "z<u>&amp;\"'.glsl";

/// Five snapshots that pass, then three that pass and two that changed, then a broken shader.
fn reported() -> Sandbox {
    let sandbox = held();
    let source = MODES.replace("1=green", "1=a<u>b</u>\"c");
    sandbox.write(NAME, &source);
    sandbox.run("test --update").exits(0);
    sandbox.write(NAME, source.replace("0.25", "0.5"));
    sandbox.write("zz.glsl", shader("#error </pre><u>\u{1}]]>", ""));
    sandbox.run("test --report out --junit junit.xml").exits(1);
    sandbox
}

/// The body of the page at `name`, once Chromium has run its scripts, as JSON.
fn browse(sandbox: &Sandbox, name: &str) -> Value {
    let mut chromium = Command::new("chromium");
    chromium
        .args(["--headless", "--no-sandbox", "--disable-gpu", "--dump-dom"])
        .args(["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"])
        .arg(format!("--user-data-dir={}", sandbox.path(".profile").display()))
        .arg(sandbox.path(name));
    let page = Run::of(&mut chromium).exits(0).stdout;
    let body =
        page.split_once("<body>").and_then(|(_, rest)| rest.split_once("</body>")).unwrap().0;
    serde_json::from_str(body).unwrap_or_else(|error| panic!("{error}: {body}"))
}

#[test]
fn the_report_works_in_chromium() {
    let sandbox = reported();
    assert_eq!(std::fs::read_dir(sandbox.path("out")).unwrap().count(), 1);
    let probe = format!("<script>{}</script>", include_str!("probe.js"));
    sandbox.write("elsewhere/page.html", [sandbox.read("out/index.html"), probe.into()].concat());
    let seen = browse(&sandbox, "elsewhere/page.html");

    let headings = [
        format!("{NAME} DIM=off,MODE=1 changed"),
        format!("{NAME} DIM=on,MODE=1 changed"),
        "zz.glsl broken".to_owned(),
        format!("{NAME} 2 failed, 3 passed"),
        "zz.glsl 1 failed".to_owned(),
        "modes.glsl 5 passed".to_owned(),
    ];
    assert_eq!(seen["headings"], json!(headings));
    let text = seen["text"].as_str().unwrap();
    assert!(text.contains("MODE=1 (a<u>b</u>\"c)") && text.contains("#error </pre><u>"), "{text}");
    assert_eq!(seen["roles"], json!(["old", "new", "difference"].repeat(2)));
    assert_eq!(seen["widths"], json!([16]));
    assert_eq!([&seen["injected"], &seen["fetched"], &seen["tiles"]], [0, 0, 11]);
    assert_eq!(seen["clip"], "inset(0px 0px 0px 25%)");
    assert_eq!(seen["zoom"], "matrix(4, 0, 0, 4, 0, 0)");
    assert_eq!(seen["enlarged"], true);
}

#[test]
fn junit_is_well_formed_and_counts_every_snapshot() {
    let sandbox = reported();
    let xml = json!(String::from_utf8(sandbox.read("junit.xml")).unwrap());
    let script = r#"
        const root = new DOMParser().parseFromString(xml, "text/xml").documentElement;
        const counts = ["parsererror", "testcase", "failure", "error"].map((tag) => root.querySelectorAll(tag).length);
        const totals = ["tests", "failures", "errors"].map((name) => root.getAttribute(name));
        const name = [...root.children[1].getAttribute("name")].map((c) => c.charCodeAt(0));
        document.body.textContent = JSON.stringify([counts, totals, name]);"#;
    sandbox.write("page.html", format!("<body><script>const xml = {xml};{script}</script>"));
    let expected = json!([[0, 11, 2, 1], ["11", "2", "1"], NAME.as_bytes()]);
    assert_eq!(browse(&sandbox, "page.html"), expected);
}
