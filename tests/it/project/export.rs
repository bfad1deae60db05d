//! An exported shader draws what its source draws.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use shadeport::{Memory, Project};

use super::memory::{built_in, pixel};
use super::*;

fn exported(sandbox: &Sandbox, arguments: &str) -> [u8; 3] {
    sandbox.run(&format!("export {arguments} -o out/a.json")).exits(0);
    let shown = colour(sandbox, "out/a.json");
    assert_eq!(shown, colour(sandbox, arguments));
    shown
}

#[test]
fn macros_are_pinned_as_they_are_for_a_picture() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", format!("#define GREEN 0\n{}", shader("0, GREEN, 0")));
    assert_eq!(exported(&sandbox, "a.glsl -D GREEN"), GREEN);
    sandbox.write("a.glsl", format!("#define B 0\n#undef B\n#define B 0\n{}", shader("0, 0, B")));
    assert_eq!(exported(&sandbox, "a.glsl -D B=1"), BLUE);
    assert_eq!(exported(&sandbox, "a.glsl -D 'B=1 /* one */ // and no more \\'"), BLUE);
    sandbox.write("a.glsl", shader("1 - HW_PERFORMANCE, 0, 0"));
    assert_eq!(exported(&sandbox, "a.glsl -D HW_PERFORMANCE=0"), RED);
    sandbox.run("check out/a.json --strict").exits(0);
}

#[test]
fn a_file_is_copied_into_each_arm_and_no_more_often_than_it_must() {
    let sandbox = Sandbox::new();
    let arms = "#if MODE\n#include \"b.glsl\"\n#else\n#include \"b.glsl\"\n#endif\n";
    sandbox.write("b.glsl", "#pragma once\nconst vec3 GO = vec3(0, 1, 0);");
    sandbox.write("a.glsl", format!("#define MODE 0\n{arms}#include \"b.glsl\"\n{}", shader("GO")));
    assert_eq!(exported(&sandbox, "a.glsl"), GREEN);
    assert_eq!(colour(&sandbox, "out/a.json -D MODE=1"), GREEN);

    // Copied at every `#include`, the last of these would stand a million times.
    for n in 0..20 {
        let next = format!("#include \"{}.glsl\"\n", n + 1).repeat(2);
        sandbox.write(&format!("{n}.glsl"), format!("#ifndef G{n}\n#define G{n}\n{next}#endif"));
    }
    sandbox.write("20.glsl", "#ifndef GO\n#define GO 0, 1, 0\n#endif");
    sandbox.write("a.glsl", format!("#include \"0.glsl\"\n{}", shader("GO")));
    assert_eq!(exported(&sandbox, "a.glsl"), GREEN);
    assert!(sandbox.read("out/a.json").len() < 3000);
}

#[test]
fn only_an_active_include_has_to_exist() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.glsl", format!("#ifdef X\n#include \"b.glsl\"\n#endif\n{}", shader("1, 0, 0")));
    assert_eq!(exported(&sandbox, "a.glsl"), RED);
    sandbox.run("export a.glsl -D X -o out/a.json").exits(1).says("cannot find `b.glsl`");
}

const LIBRARIES: usize = 3;

/// Statements that stir `v`, among directives. Only libraries from `first` on are included.
fn statements(first: usize) -> impl Strategy<Value = String> {
    let name = || prop::sample::select(["A", "B", "C"].as_slice());
    let line = prop_oneof![
        (1..99).prop_map(|k| format!("v = v * 31u + {k}u;\n")),
        name().prop_map(|m| format!("#ifdef {m}\nv = v * 37u + uint({m});\n#endif\n")),
        (name(), 0..3).prop_map(|(m, value)| format!("#define {m} {value} // a mode\n")),
        (name(), 0..4).prop_map(|(m, value)| format!("//#define {m} {value}\n")),
        (name(), 1..3).prop_map(|(m, value)| format!("#ifndef {m}\n#define {m} {value}\n#endif\n")),
        prop::sample::select(["A", "B", "GUARD_2"].as_slice())
            .prop_map(|m| format!("#undef {m}\n")),
        (first..=LIBRARIES).prop_map(|n| format!("#include \"{n}.glsl\"\n")),
        (first..=LIBRARIES).prop_map(|n| format!("  # include \"./{n}.glsl\" // again\n")),
    ];
    let block = |item| prop::collection::vec(item, 0..4).prop_map(|items: Vec<_>| items.concat());
    let nested = line.prop_recursive(2, 12, 4, move |inner| {
        let test = (prop::sample::select(["if", "ifdef", "ifndef"].as_slice()), name());
        (test, block(inner.clone()), block(inner))
            .prop_map(|((test, m), yes, no)| format!("#{test} {m}\n{yes}#else\n{no}#endif\n"))
    });
    prop::collection::vec(nested, 1..5).prop_map(|items| items.concat())
}

/// Library `n`: plain, guarded or marked once. A marked one may include any other.
fn library(n: usize) -> impl Strategy<Value = String> {
    prop_oneof![
        statements(n + 1),
        statements(n + 1)
            .prop_map(move |s| format!("#ifndef GUARD_{n}\n#define GUARD_{n}\n{s}#endif")),
        statements(0).prop_map(|body| format!("#pragma once\n{body}")),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(13), failure_persistence: None, ..Default::default() })]

    #[test]
    fn an_export_draws_the_bytes_of_its_source_under_any_macros(
        libraries in (0..LIBRARIES).map(library).collect::<Vec<_>>(),
        [common, buffer, image] in [statements(0), statements(0), statements(0)],
        pins in [0..6, 0..6, 0..6],
        own in prop::option::of(0..3),
    ) {
        let mut files = Memory::new();
        for (n, text) in libraries.iter().enumerate() {
            files.insert(format!("{n}.glsl"), text);
        }
        let pass = |body, rest| {
            format!("void mainImage(out vec4 c, vec2 p) {{ uint v = start();\n{body}c = vec4({rest}, 0); }}")
        };
        let own = own.map(|value| format!("defines.B = {value}")).unwrap_or_default();
        let toml = format!("common = {{}}\nimage.channels.0 = 'first'\n[passes.first]\n{own}");
        files
            .insert(format!("{LIBRARIES}.glsl"), "v = v * 41u + 1u; // no line break")
            .insert("shadeport.toml", toml)
            .insert("common.glsl", format!("uint start() {{ uint v = 1u;\n{common}return v; }}"))
            .insert("first.glsl", pass(buffer, "v % 251u, 0, 0"))
            .insert("image.glsl", pass(image, "vec3(texture(iChannel0, p).r, v % 251u, v % 241u) / 255."));

        let mut source = Project::load_from(files, ".").unwrap();
        let names = ["A", "B", "C"].into_iter().zip(pins);
        for (name, pin) in names.clone() {
            match pin {
                0 => source.enable(name),
                1 => source.undefine(name),
                2 => source.define(name, 2),
                _ => &mut source,
            };
        }
        let renderer = built_in();
        // A cycle of includes is the one thing here that does not compile.
        let expected = pixel(&renderer, &source);
        prop_assume!(expected.is_ok());

        let mut files = Memory::new();
        let json = source.export().unwrap().json().to_owned();
        files.insert("a.json", &json);
        let mut copy = Project::load_from(files, "a.json").unwrap();
        prop_assert_eq!(pixel(&renderer, &copy).unwrap(), expected.unwrap(), "{}", json);

        // The branches that were not taken are whole too.
        for (name, _) in names.filter(|(_, pin)| *pin == 3) {
            source.define(name, 1);
            copy.define(name, 1);
        }
        if let Ok(expected) = pixel(&renderer, &source) {
            prop_assert_eq!(pixel(&renderer, &copy).unwrap(), expected, "{}", json);
        }
    }
}
