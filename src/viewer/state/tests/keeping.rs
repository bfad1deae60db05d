//! Tuning, saving and looking inside.

use super::*;
use crate::project::Binding;

impl Rig {
    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn builds(&mut self) -> usize {
        self.session.take_notices().iter().filter(|it| matches!(it, Notice::Loaded(_))).count()
    }
}

fn white() -> Binding {
    "builtin:white".parse().unwrap()
}

#[test]
fn dragging_compiles_once_unless_the_value_must_be_constant() {
    let code = format!(
        "const float K = 0.1;\n#define N 2\nfloat a[N];\n{}",
        image("K * float(a.length())")
    );
    let mut rig = Rig::open(&[("a.glsl", &code)]);
    rig.turn("K", &[0.2]);
    rig.until_red(0.4);
    rig.builds();
    assert_eq!([0.3, 0.1].map(|value| rig.turn("K", &[value])[0]), [0.6, 0.2]);
    assert_eq!(rig.builds(), 0);
    rig.turn("N", &[6.0]);
    rig.until_red(0.6);
    assert!(
        rig.builds() == 1 && rig.session.warnings.iter().all(|it| !it.message().contains("`N`"))
    );
}

#[test]
fn saving_rewrites_only_the_literals_that_have_changed() {
    let code = |top: &str| {
        format!("{top}\n#ifdef FOG\n#endif\n#if MODE\n#endif\n{}", image("TINT + GREY, K"))
    };
    let before = "#define TINT vec3( .1,.2 , 3e-1) // x\nconst vec3 GREY = vec3(0);\n\
        const float K = -1., L = 2.;\n// #define FOG\n#define MODE 0 // 0=a, 1=b";
    let mut rig = Rig::open(&[("a.glsl", &code(before))]);
    rig.turn("TINT", &[0.1, 0.25, 0.3]);
    rig.turn("GREY", &[0.0, 0.0, 0.5]);
    rig.turn("K", &[4.0]);
    rig.tweak("MODE", "1");
    rig.act(Action::Tweak("FOG".into(), Setting::Macro(Define::On)));
    rig.act(Action::Propose);
    assert_eq!(rig.read("a.glsl"), code(before));
    rig.act(Action::SaveToSource);
    let after = "#define TINT vec3( .1,0.25 , 3e-1) // x\nconst vec3 GREY = vec3(0.0, 0.0, 0.5);\n\
        const float K = 4.0, L = 2.;\n#define FOG\n#define MODE 1 // 0=a, 1=b";
    assert_eq!(rig.read("a.glsl"), code(after));
    rig.until(|session| session.tweaks.is_empty());

    rig.turn("K", &[5.0]);
    rig.act(Action::Propose);
    rig.save("a.glsl", image("1"));
    rig.act(Action::SaveToSource);
    assert_eq!(rig.read("a.glsl"), image("1"));
}

#[test]
fn the_project_file_keeps_its_comments_and_its_line_endings() {
    let project = "# Mine\r\nimage   = 'a.glsl' # the code\r\n\r\n[render] # later\r\ntime = 1\r\n";
    let code = format!("const float K = 0.2;\n{}", image("K * texture(iChannel1, p).x"));
    let mut rig = Rig::open(&[("shadeport.toml", project), ("a.glsl", &code)]);
    rig.act(Action::Bind("1".into(), white()));
    rig.act(Action::SaveChannels);
    rig.until_red(0.2);
    rig.turn("K", &[0.6]);
    rig.act(Action::SavePreset("bright".into()));
    let bound =
        project.replace("'a.glsl'", r#"{ file = 'a.glsl', channels = { 1 = "builtin:white" } }"#);
    assert_eq!(
        rig.read("shadeport.toml"),
        bound + "\r\n[presets.bright]\r\ndefines.PINNED = 1\r\nuniforms.K = 0.6\r\n"
    );
    rig.until(|session| session.tweaks.is_empty());
    rig.until_red(0.6);
    rig.act(Action::UsePreset(None));
    rig.until_red(0.2);
}

#[test]
fn what_cannot_be_opened_leaves_the_shader_watched_and_a_picture_is_bound() {
    let mut rig = Rig::open(&[("a.glsl", &image("0.2")), ("b.json", "{")]);
    rig.act(Action::Take(rig.path("b.json"), None));
    rig.until(|session| session.error.is_some());
    rig.save("a.glsl", image("0.4 + texture(iChannel2, p).x"));
    rig.until_red(0.4);
    rig.save(
        "t.png",
        crate::output::png_bytes(&::image::RgbImage::from_pixel(1, 1, [102, 0, 0].into())),
    );
    rig.act(Action::Take(rig.path("t.png"), None));
    rig.until_red(0.8);
    assert_eq!(rig.session.thumbnail(&rig.session.slots()[2]).unwrap()[(9, 9)].0, [102, 0, 0]);
}

#[test]
fn pasted_text_becomes_a_project() {
    let mut rig = Rig::open(&[("a.glsl", &image("0"))]);
    rig.act(Action::Open(Input::pasted(&image("0.8"))));
    rig.until_red(0.8);
    rig.act(Action::SaveProject);
    rig.until(|session| session.input.own_path().is_some());
    rig.save("pasted-001/image.glsl", image("0.4"));
    rig.until_red(0.4);
}

#[test]
fn the_probe_sees_the_buffers_as_they_are_now() {
    let mut rig = buffered("texelFetch(iChannel0, ivec2(p), 0).x + 1.");
    rig.act(Action::Step);
    rig.act(Action::Step);
    rig.act(Action::Probe);
    rig.act(Action::Watch(rig.session.own_source(BUFFER_A).map(|source| (source.clone(), 1))));
    rig.until(|session| session.lens.reading.answer.is_some());
    let report = &rig.session.lens.reading.answer.as_ref().unwrap().as_ref().unwrap().report;
    assert_eq!(report.colour, [3.0; 4]);
    assert!(report.sightings.iter().any(|it| it.name == "c" && it.value.to_string().contains('3')));
}

#[test]
fn faults_are_counted_and_the_first_is_traced() {
    let mut rig = Rig::open(&[("a.glsl", &image("sqrt(p.x - 2.), 1. / floor(p.y), 7. - p.x, 1"))]);
    rig.act(Action::Overlay(Overlay::Faults));
    rig.until(|session| session.lens.chart.answer.is_some());
    let chart = rig.session.lens.chart.answer.clone().unwrap().unwrap();
    let Summary::Faults(counts, Some(origin)) = &chart.summary else { panic!("no origin") };
    assert_eq!((*counts, origin.location().unwrap().text()), ([8, 6, 3], "sqrt(p.x - 2.)"));
    assert_eq!(chart.picture[(0, 0)].0[..3], FAULTS[0].1);
}
