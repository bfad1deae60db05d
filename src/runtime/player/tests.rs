//! What only the window asks of a player, on both engines.

use super::*;
use crate::media::Library;
use crate::project::{Channel, Input, Pass, Project, Sampling};
use crate::runtime::Goal;
use crate::runtime::cpu::{Cpu, DEFAULT_LOOP_BUDGET};
use crate::runtime::gpu::Headless;
use crate::{Origin, Source};

const TICK: Tick = Tick { time: 0.0, delta: 1.0, rate: 1.0, date: [0.0; 4] };
const COUNTER: PassId = PassId::BUFFERS[0];

/// Buffer A counts frames, and the Image shows that times `factor`.
fn counting(factor: u32) -> Project {
    let pass = |id, operation: &str| {
        let body = format!("c = texelFetch(iChannel0, ivec2(p), 0) {operation};");
        let source =
            Source::new("test", &format!("void mainImage(out vec4 c, vec2 p) {{ {body} }}"));
        let (sampler, input) = ("iChannel0".to_owned(), Input::Target(COUNTER.into()));
        let channels = vec![Channel { sampler, ..Channel::new("", input, Sampling::default()) }];
        Pass { channels, ..Pass::new(id, source) }
    };
    let passes = vec![pass(COUNTER, "+ 1."), pass(PassId::IMAGE, &format!("* {factor}."))];
    Project { passes, ..Project::default() }
}

fn reds<E: Engine>(player: &mut Player<E>, region: Region) -> Vec<f32> {
    player.step(TICK).unwrap();
    player.read(PassId::IMAGE, 0, region).unwrap().iter().map(|texel| texel[0]).collect()
}

fn buffers_outlive_a_resize_and_an_edit_but_not_a_rewind<E: Engine>(engine: E) {
    let first = Program::compile(&counting(1)).unwrap();
    let loader = Loader::new(engine, &Library::default(), Goal::Pictures);
    let mut player = Player::new(loader, &first, [1, 3]).unwrap();
    assert_eq!(reds(&mut player, Region::whole([1, 3])), [1.0; 3]);
    player.resize([2, 2]);
    assert_eq!(reds(&mut player, Region::whole([2, 2])), [2.0, 1.0, 2.0, 1.0]);

    let second = Program::compile_with(&counting(10), Origin::default(), Some(&first)).unwrap();
    let scene = player.loader().load(&second).unwrap();
    let stages = scene.stages.iter().zip(&player.scene.stages);
    let reused: Vec<_> =
        stages.map(|(new, old)| Arc::ptr_eq(&new.pipeline, &old.pipeline)).collect();
    assert_eq!(reused, [true, false]);
    player.replace(scene);
    assert_eq!(reds(&mut player, Region { origin: [1, 1], size: [1, 1] }), [20.0]);
    assert_eq!(player.frame(), 3);

    player.rewind();
    assert_eq!(reds(&mut player, Region::whole([2, 2])), [10.0; 4]);
}

#[test]
fn on_a_device() {
    let gpu = Headless::default().open().expect("install mesa-vulkan-drivers");
    buffers_outlive_a_resize_and_an_edit_but_not_a_rewind(gpu);
}

#[test]
fn on_the_built_in_engine() {
    buffers_outlive_a_resize_and_an_edit_but_not_a_rewind(Cpu::new(DEFAULT_LOOP_BUDGET));
}
