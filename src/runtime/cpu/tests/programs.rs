//! Generated shaders, on every instruction set, on the tracer and on the other engine.

use std::sync::LazyLock;

use proptest::prelude::*;

use super::generate::{Arithmetic, shader};
use super::{compile, config, digest, tunings};
use crate::lower::FRAGMENT_ENTRY;
use crate::media::Library;
use crate::program::Program;
use crate::project::PassId;
use crate::runtime::cpu::probe::Tracer;
use crate::runtime::cpu::translate::translate;
use crate::runtime::cpu::tuning::Tuning;
use crate::runtime::cpu::{ARITHMETIC_VERSION, Cpu, DEFAULT_LOOP_BUDGET};
use crate::runtime::{EngineChoice, Playback, Region, RenderOptions, Renderer, Show};

/// Odd, so that some quads hang over the edges.
const SIZE: [u32; 2] = [19, 11];

fn floats(renderer: &Renderer, program: &Program) -> crate::Result<Vec<[f32; 4]>> {
    let shots = crate::Shots { depth: crate::Depth::Float, ..Default::default() };
    Ok(renderer.job(program, &playback(), &shots)?.frames()?.only()?.floats().into_owned())
}

fn playback() -> Playback {
    Playback { size: SIZE, ..Playback::default() }
}

fn play(program: &Program, tuning: Tuning) -> Show<Cpu> {
    let cpu = Cpu { tuning, ..Cpu::new(DEFAULT_LOOP_BUDGET) };
    let mut show =
        Show::new(cpu, program, &Library::default(), &playback(), PassId::IMAGE).unwrap();
    show.play_to_end().unwrap();
    show
}

/// The picture as the tracer draws it, a quad at a time, with no registers or kernels.
fn traced(program: &Program) -> Vec<[f32; 4]> {
    let mut show = play(program, Tuning::default());
    let player = show.player();
    let draw = player.last_draw(PassId::IMAGE, 0).unwrap();
    let graph = translate(&draw.pipeline.pass, FRAGMENT_ENTRY, None).unwrap().graph;
    let pixel = |at: u32| {
        let (x, y) = (at % SIZE[0], at / SIZE[0]);
        let place = [[0, 1, 0, 1].map(|i| (x & !1) + i), [0, 0, 1, 1].map(|i| (y & !1) + i)];
        let given = place.map(|quad| quad.map(|at| at as f32 + 0.5));
        player.engine().with_inputs(&draw, SIZE, |inputs| {
            let outputs =
                Tracer::new(&graph, inputs, &given).run((x % 2 + y % 2 * 2) as usize, |_, _| {});
            std::array::from_fn(|channel| outputs.as_ref().unwrap()[channel].number)
        })
    };
    (0..SIZE[0] * SIZE[1]).map(pixel).collect()
}

#[test]
fn pictures_are_pinned_to_the_version() {
    let pixels = (0..12).flat_map(|seed| traced(&compile(&shader(seed, Arithmetic::Any))));
    let words = pixels.flatten().map(|it| if it.is_nan() { 0 } else { it.to_bits() });
    assert_eq!(
        (ARITHMETIC_VERSION, digest(words)),
        (1, 12_919_461_624_999_465_197),
        "pictures have changed: raise the version"
    );
}

fn renderer(engine: EngineChoice) -> Renderer {
    Renderer::new(RenderOptions { engine, ..RenderOptions::default() })
}

proptest! {
#![proptest_config(ProptestConfig { max_shrink_iters: 0, ..config(60) })]

#[test]
fn the_machine_follows_the_graph_at_every_width(seed: u64) {
    let text = shader(seed, Arithmetic::Any);
    let program = compile(&text);
    let expected = traced(&program);
    for tuning in tunings() {
        let drawn = play(&program, tuning).player().read(PassId::IMAGE, 0, Region::whole(SIZE)).unwrap();
        let differs = drawn.iter().zip(&expected).position(|(a, b)| format!("{a:?}") != format!("{b:?}"));
        prop_assert_eq!(differs, None, "on {:?}:\n{}", tuning, text);
    }
}

}

proptest! {
    // The driver takes about a second to compile each.
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..config(12) })]

    #[test]
    fn the_two_engines_agree(seed: u64) {
        static DEVICE: LazyLock<Renderer> = LazyLock::new(|| renderer(EngineChoice::Gpu));
        let text = shader(seed, Arithmetic::Exact);
        let program = compile(&text);
        let ours = floats(&renderer(EngineChoice::Cpu), &program).unwrap();
        let theirs = floats(&DEVICE, &program).expect("this needs a device, such as mesa-vulkan-drivers");
        let differs = ours.iter().zip(&theirs).find(|(a, b)| a != b);
        prop_assert_eq!(differs, None, "\n{}", text);
    }
}
