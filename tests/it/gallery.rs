//! The gallery, as an installed program offers it.

use std::fs;

use image::RgbImage;

use crate::support::{Run, Sandbox, repository};

fn names(sandbox: &Sandbox) -> Vec<String> {
    let listing = sandbox.run("gallery --json").exits(0).json();
    let shaders = listing["shaders"].as_array().unwrap();
    shaders.iter().map(|shader| shader["name"].as_str().unwrap().to_owned()).collect()
}

fn render(sandbox: &Sandbox, arguments: &str) -> RgbImage {
    sandbox.run(&format!("render {arguments} --engine cpu -o out.png")).exits(0);
    sandbox.picture("out.png")
}

#[test]
fn every_variant_compiles_by_name_without_a_warning() {
    let sandbox = Sandbox::new();
    let inputs: Vec<_> = names(&sandbox).iter().map(|name| format!("gallery:{name}")).collect();
    let reply = sandbox.run(&format!("check --variants --strict --json {}", inputs.join(" ")));
    assert_eq!(reply.exits(0).json()["diagnostics"], serde_json::json!([]));
}

#[test]
fn every_variant_matches_its_snapshot() {
    let mut command = Sandbox::new().command("test shadertoy");
    Run::of(command.current_dir(repository(""))).exits(0);
}

#[test]
fn the_embedded_shaders_draw_what_their_files_do() {
    let sandbox = Sandbox::new();
    for (name, file) in [("hashes", "hashes.glsl"), ("walls", "walls"), ("flood", "flood")] {
        let path = repository("shadertoy").join(file);
        let path = shlex::try_quote(path.to_str().unwrap()).unwrap().into_owned();
        let draw = |input: &str| render(&sandbox, &format!("{input} --size 48x27 -D HASH=2"));
        assert!(draw(&format!("gallery:{name}")) == draw(&path), "{name}");
    }
}

#[test]
fn a_misspelt_name_gets_a_suggestion() {
    Sandbox::new().run("render gallery:cloud -o out.png").exits(2).says("did you mean `clouds`?");
}

#[test]
fn the_manual_shows_every_shader() {
    let page = fs::read_to_string(repository("docs/gallery.md")).unwrap();
    for name in names(&Sandbox::new()) {
        let picture = format!("images/gallery/{name}.jpg");
        assert!(page.contains(&format!("gallery:{name}")) && page.contains(&picture), "{name}");
        assert!(repository("docs").join(picture).is_file(), "{name}");
    }
}

#[test]
fn the_clouds_tile_on_all_three_axes() {
    const TILE: u32 = 64;
    let sandbox = Sandbox::new();
    let slice =
        |time| render(&sandbox, &format!("gallery:clouds -D VIEW=1 --size 128x128 --time {time}"));
    let (first, halfway, round) = (slice(1), slice(9), slice(17));
    // The mean difference between the first tile and the one at an offset in `other`.
    let change = |other: &RgbImage, across: u32, down: u32| {
        let pixels = (0..TILE * TILE).map(|index| (index % TILE, index / TILE));
        let steps =
            pixels.map(|(x, y)| first[(x, y)][0].abs_diff(other[(x + across, y + down)][0]));
        steps.map(f64::from).sum::<f64>() / f64::from(TILE * TILE)
    };
    assert_eq!([change(&first, TILE, 0), change(&first, 0, TILE), change(&round, 0, 0)], [0.0; 3]);
    let half = TILE / 2;
    for unlike in [change(&first, half, 0), change(&first, 0, half), change(&halfway, 0, 0)] {
        assert!(unlike > 20.0, "half a tile away the noise differs by only {unlike}");
    }

    // A pattern that is merely cut and repeated would pass so far, but would jump at the cut.
    let step = |a: (u32, u32), b: (u32, u32)| f64::from(first[a][0].abs_diff(first[b][0]));
    let across: f64 = (0..TILE).map(|y| step((TILE - 1, y), (TILE, y))).sum();
    let down: f64 = (0..TILE).map(|x| step((x, TILE - 1), (x, TILE))).sum();
    let usual = change(&first, 1, 0) * f64::from(TILE);
    assert!(across.max(down) < 1.5 * usual, "seams of {across} and {down}, against {usual}");
}

#[test]
fn the_flood_reaches_the_seed_under_the_mouse() {
    let sandbox = Sandbox::new();
    let picture = render(&sandbox, "gallery:flood --size 160x90");
    // Planted seeds are warm, and the first scattering is cool.
    let is_warm = |x, y| picture[(x, y)][0] > picture[(x, y)][2];
    assert!(is_warm(96, 52) && !is_warm(3, 3));
}
