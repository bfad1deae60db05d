//! Macros from the command line, and included files.

use super::green_if;
use crate::support::Sandbox;

#[test]
fn the_command_line_wins_over_the_source() {
    let sandbox = Sandbox::new();
    let defines = "#define MODE 0\n#undef MODE\n#define MODE 1\n//#define GAIN 2.5 // off\n#define MOVE 0\n#define FOG\n";
    let fog = "#ifdef FOG\n#error foggy\n#endif\n";
    sandbox.write(
        "a.glsl",
        [defines, fog, &green_if("MODE == 2 && GAIN == 2.5 && MOVE == 1")].concat(),
    );
    sandbox.expect_green("a.glsl -D MODE=2 -D GAIN -D MOVE -U FOG --strict");
}

#[test]
fn a_misspelt_define_gets_a_suggestion() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", format!("#define SCALE 1\n{}", green_if("SCALE == 1")));
    sandbox
        .run("check a.glsl -D SCALF=2")
        .exits(0)
        .says("does not use the macro `SCALF`")
        .says("did you mean `SCALE`");
}

#[test]
fn includes_are_found_beside_their_file_and_then_in_folders() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "src/a.glsl",
        format!("#include \"lib/one.glsl\"\n#include <two.glsl>\n{}", green_if("one + two == 3")),
    );
    sandbox
        .write("src/lib/one.glsl", "#include \"../../common/two.glsl\"\nconst int one = two - 1;");
    sandbox.write("common/two.glsl", "#pragma once\nconst int two = 2;");
    sandbox.expect_green("src/a.glsl -I common");
}

#[test]
fn an_error_in_an_include_is_at_that_file_s_own_line() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", format!("\n\n\n#include \"b.glsl\"\n{}", green_if("true")));
    sandbox.write("b.glsl", "\nfloat x = y;");
    sandbox.run("check a.glsl").exits(1).says("b.glsl:2:11");
}

#[test]
fn a_cycle_is_an_error_unless_a_guard_ends_it() {
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", format!("#include \"b.glsl\"\n{}", green_if("true")));
    sandbox.write("c.glsl", "#include \"b.glsl\"");
    sandbox.write("b.glsl", "#include \"c.glsl\"");
    sandbox.run("check a.glsl").exits(1).says("b.glsl includes c.glsl includes b.glsl");
    sandbox.write("b.glsl", "#ifndef B\n#define B\n#include \"c.glsl\"\n#endif");
    sandbox.run("check a.glsl").exits(0);
}

#[test]
fn line_and_file_follow_the_line_directive() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.glsl",
        format!(
            "const int first = __LINE__;\n#line 40 3\n\n{}",
            green_if("first == 1 && __LINE__ == 41 && __FILE__ == 3")
        ),
    );
    sandbox.expect_green("a.glsl");
}
