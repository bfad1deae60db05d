use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::discover;
use crate::project::Project;

/// The axes of `source`, whose lines are joined by `;`, with a star on each current value.
fn axes(source: &str) -> String {
    let project = Project::from_source("test", &source.replace("; ", "\n"));
    let axes = discover(&project).axes.into_iter().map(|axis| {
        let choices = axis.choices.iter().enumerate();
        let star = |index| if axis.current == Some(index) { "*" } else { "" };
        let choices: Vec<_> = choices.map(|(i, choice)| format!("{}{choice}", star(i))).collect();
        format!("{}: {}", axis.name, choices.join(", "))
    });
    axes.collect::<Vec<_>>().join(" | ")
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        assert_eq!(axes(source), *expected, "{source}");
    }
}

#[test]
fn values_come_from_comparisons() {
    check(&[
        ("#define M 0; #if M == 0; #elif M == 1; #elif 2 == M; #endif", "M: *0, 1, 2"),
        ("#define M 0; #if M == 0; #elif M == 1; #else; #endif", "M: *0, 1, 2"),
        ("#define M 1; #if M == 1; #elif M == 2; #else; #endif", "M: *1, 2, 3"),
        ("#define M 0; #if M == 0; #elif M == 1; #else; #error no; #endif", "M: *0, 1"),
        ("#define M 1; #if M == 1; #endif", "M: 0, *1"),
        ("#define M 1 // 1 or 2; #if M == 1; #endif", "M: *1, 2"),
        ("#define M -1; #if M != -1; #endif", "M: *-1, 0"),
        ("#define AA 1; #if AA > 1; #endif", "AA: *1, 2"),
        ("#define AA (3); #if 1 < AA; #endif", "AA: 1, *3"),
        ("#define N 2; #if N >= 0; #endif; #if N >= 1; #endif; #if N > 4; #endif", "N: 0, *2, 5"),
        ("#define A 1; #define B 0; #if !A || B; #endif", "A: 0, *1 | B: *0, 1"),
        ("#define F 1; #if F & 4; #endif", "F: *1, 4"),
    ]);
}

#[test]
fn a_toggle_may_be_commented_out_or_never_defined() {
    check(&[
        ("#define T; #ifdef T; #endif", "T: off, *on"),
        ("// #define T // glow; #ifndef T; #endif", "T: *off, on"),
        ("/* #define T 0.5 */; #if defined(T) && defined U; #endif", "T: *off, on | U: *off, on"),
        ("#define T; #undef T; #ifdef T; #endif", "T: *off, on"),
        ("//#define N 2; #ifdef N; #if N == 3; #endif; #endif", "N: *off, 2, 3"),
        ("#define M 0; //#define M 7; #if M == 0; #endif", "M: *0, 7"),
        ("#define C .5; //#define C 2.; #ifdef C; #endif", "C: off, *.5, 2."),
    ]);
}

#[test]
fn legends_add_values_and_labels() {
    let labelled = "M: *0 (a), 1 (b), 2 (c)";
    check(&[
        ("#define M 0 // 0=a, 1=b, 2=c; #if M == 1; #endif", labelled),
        ("// 0: a; // 1: b; // 2: c; #define M 0; #if M == 1; #endif", labelled),
        ("/* 0 - a;  * 1 - b;  * 2 - c */; #define M 0; #if M; #endif", labelled),
        ("#define M 0; // 0: a; // 1: b; // 2: c; ; #if M == 1; #endif", labelled),
        ("#define M 0 // a; //#define M 1 // b; //#define M 2 // c; #if M; #endif", labelled),
        ("#define M 0; #if M == 0 // a; #elif M == 1 // b; #elif M == 2 // c; #endif", labelled),
        (
            "#define M 0 // 0: a;             // 1: b;             // 2: c; #define N 1; #if M && N; #endif",
            "M: *0 (a), 1 (b), 2 (c) | N: 0, *1",
        ),
        ("#define M 0 // 2019: made, 2021: mended; #if M; #endif", "M: *0, 1"),
    ]);
}

#[test]
fn named_values_keep_their_names() {
    check(&[
        (
            "#define BOX 1; #define BALL 2; #define S BALL; #if BOX == S; #elif S == BALL; #endif",
            "S: BOX, *BALL",
        ),
        ("#define M 0; #define FANCY (M == 2); #if FANCY; #endif", "M: *0, 2"),
    ]);
}

#[test]
fn inactive_branches_are_read() {
    check(&[(
        "#define M 0; #if M == 1; #define SUB 2; #if SUB == 3; #endif; #endif",
        "M: *0, 1 | SUB: *2, 3",
    )]);
}

#[test]
fn a_macro_that_passes_define_differently_can_be_left_alone() {
    let mut project = Project::from_source("image", "#define N 5");
    project.passes.extend(Project::from_source("buffer", "#define N 4\n#if N > 1\n#endif").passes);
    let axis = &discover(&project).axes[0];
    let values: Vec<_> = axis.choices.iter().map(ToString::to_string).collect();
    assert_eq!((values.join(" ").as_str(), axis.current), ("default 1 4 5", Some(0)));
}

#[test]
fn what_the_author_does_not_choose_is_no_axis() {
    check(&[
        ("#ifdef GL_ES; #endif; #if __VERSION__ < 300; #endif", ""),
        ("#ifndef LIB_H; #define LIB_H; float x; #endif; #ifdef LIB_H; #endif", ""),
        ("#ifndef PI; #define PI 3.14; #endif", ""),
        ("#define sq(x) x * x; #ifdef sq; #endif", ""),
        ("#define SCALE 8.0; //#define UNUSED; #if 0; #endif; // #if M", ""),
        ("#define K 1; #if K; #endif; #undef K; #define K 0; #if K; #endif", ""),
        ("#ifndef M; #define M 1; #endif; #if M == 2; #endif", "M: *1, 2"),
        (
            "#define Q 1; #if Q; #define AA 2; #else; #define AA 1; #endif; #if AA > 1; #endif",
            "Q: 0, *1",
        ),
        ("#ifdef LOW; #define FLAT; #endif; #ifdef FLAT; #endif", "LOW: *off, on"),
    ]);
}

#[test]
fn the_sites_macro_is_an_axis_only_where_no_other_stands_for_it() {
    let idiom = "#if HW_PERFORMANCE == 0; #define AA 1; #else; #define AA 2; #endif";
    check(&[
        (&format!("{idiom}; #if AA > 1; #endif"), "AA: 1, *2"),
        (idiom, "HW_PERFORMANCE: 0 (phone), *1 (desktop)"),
    ]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_gives_axes_that_hold_the_written_value(
        words in prop::collection::vec(prop::sample::select(&[
            "\n#define A ", "\n#define B ", "\n//#define A ", "\n#if A", "\n#if ", "\n#ifdef B",
            "\n#ifndef A", "\n#elif B", "\n#else", "\n#endif", "\n#undef A", "A", "B", "==", ">",
            "<<", "-", "*", "(", ")", "0", "1", "4294967295", " ", "//", "/*", "*/", "=", ":", "é",
            "\\\n", "\n", "\u{200b}", "#", ".",
        ][..]), 0..40),
    ) {
        for axis in discover(&Project::from_source("test", &words.concat())).axes {
            prop_assert!(axis.choices.len() > 1 && axis.current.is_some());
        }
    }
}
