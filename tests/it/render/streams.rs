//! Jobs through the library: their frames, progress, cancellation and warnings.

use shadeport::{
    Cancel, Code, Depth, EngineChoice, Output, Pixels, Playback, Program, Project, Recipe,
    RenderOptions, Renderer, Shots, Take,
};

use super::{Shader, listing};

fn project(body: &str) -> Project {
    Project::from_source("test", &format!("void mainImage(out vec4 c, vec2 p) {{ {body} }}"))
}

fn playing(size: [u32; 2], frames: u32) -> Playback {
    let mut playback = Playback::default();
    (playback.size, playback.frames) = (size, frames);
    playback
}

#[test]
fn frames_come_in_order_at_each_depth_and_progress_reaches_its_total() {
    let program =
        Program::compile(project("c = vec4(iFrame, p.y - 1., .2, .4);").keep_alpha(true)).unwrap();
    let renderer = Renderer::default();
    for (depth, second) in [
        (Depth::Rgb8, Pixels::Rgb8(vec![[255, 128, 51], [255, 0, 51]])),
        (Depth::Rgba8, Pixels::Rgba8(vec![[255, 128, 51, 102], [255, 0, 51, 102]])),
        (
            Depth::Rgba16,
            Pixels::Rgba16(vec![[65_535, 32_768, 13_107, 26_214], [65_535, 0, 13_107, 26_214]]),
        ),
        (Depth::Float, Pixels::Float(vec![[1.0, 0.5, 0.2, 0.4], [1.0, -0.5, 0.2, 0.4]])),
    ] {
        let (mut shots, mut heard) = (Shots::default(), Vec::new());
        (shots.depth, shots.take) = (depth, Take::Each);
        let job = renderer.job(&program, &playing([1, 2], 2), &shots).unwrap();
        let stream = job.frames().unwrap().with_progress(|progress| heard.push(progress));
        let frames: Vec<_> = stream.map(Result::unwrap).collect();
        assert_eq!((frames.len(), frames[1].pixels()), (2, &second));
        assert!(heard.is_sorted_by_key(|progress| progress.done));
        assert!(heard.last().is_some_and(|last| last.done == last.total && last.frames == 2));
    }
}

#[test]
fn cancelling_stops_a_draw_that_would_not_end_and_leaves_no_file() {
    let (shader, cancel) = (Shader::new(), Cancel::default());
    let (mut recipe, mut options) = (Recipe::default(), RenderOptions::default());
    (recipe.output, recipe.size) = (Output::File(shader.sandbox.path("f/%d.png")), Some([2, 2]));
    (options.engine, options.loop_budget) = (EngineChoice::Cpu, u64::MAX);
    let production = recipe.prepare(&project("while (iFrame > 1) c += sin(c + p.x);")).unwrap();
    let outcome = production.with_cancel(&cancel).run(&Renderer::new(options), |progress| {
        if progress.frames == 2 {
            // So that the endless draw is under way.
            std::thread::sleep(std::time::Duration::from_millis(200));
            cancel.cancel();
        }
    });
    assert_eq!(outcome.unwrap_err().diagnostics()[0].code(), Code::Cancelled);
    assert_eq!(listing(&shader.sandbox), [""; 0]);
    // This waits for every thread that draws, so none is still in the loop.
    rayon::broadcast(|_| ());
}

#[test]
fn each_job_has_its_own_warnings_whoever_shares_the_renderer() {
    let shader = Shader::new().pass("image", &["webcam"], "c = at(iChannel0);");
    shader.command("");
    let missing = Program::compile(&Project::load(shader.sandbox.path("p")).unwrap()).unwrap();
    let (plain, renderer) = (Program::compile(&project("")).unwrap(), Renderer::default());
    std::thread::scope(|scope| {
        for (program, count) in [(&missing, 1), (&plain, 0), (&missing, 1)] {
            let warnings =
                || renderer.render(program, &playing([1, 1], 1)).unwrap().warnings().len();
            scope.spawn(move || assert_eq!([warnings(), warnings()], [count; 2]));
        }
    });
}

#[test]
fn every_thread_of_rayon_may_render_at_once() {
    let (program, renderer) =
        (Program::compile(&project("c = vec4(.2);")).unwrap(), Renderer::default());
    let reds =
        rayon::broadcast(|_| renderer.render(&program, &playing([32, 32], 1)).unwrap().rgb()[0]);
    assert_eq!(reds, vec![51; rayon::current_num_threads()]);
}
