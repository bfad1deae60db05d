//! The mouse, the keys and the date, from flags and from a timeline.

use super::Shader;

fn showing(value: &str, channels: &[&str]) -> Shader {
    Shader::new().pass("buffer_a", channels, &format!("c = {value};")).pass("image", &[], "")
}

#[test]
fn the_mouse_has_the_signs_of_the_site() {
    let timeline = "
        [[input]]\nframe = 0\nmouse = [5, 6]
        [[input]]\nframe = 1\nmouse = [10.7, 20.2]\nbutton = 'down'
        [[input]]\ntime = 0.3\nmouse = [30, 40]
        [[input]]\nframe = 4\nbutton = 'up'
        [[input]]\nframe = 5\nmouse = [50, 60]";
    showing("iMouse", &[]).settings(timeline).plays(
        "--pass a --fps 10",
        &[
            [0., 0., 0., 0.],
            [10., 20., 10., 20.],
            [10., 20., 10., -20.],
            [30., 40., 10., -20.],
            [30., 40., -10., -20.],
            [30., 40., -10., -20.],
        ],
    );
}

#[test]
fn the_mouse_flag_holds_the_button_or_gives_all_four_values() {
    showing("iMouse", &[])
        .settings("[[input]]\nframe = 1\nmouse = [9, 9]")
        .plays("--pass a --mouse 3,4", &[[3., 4., 3., 4.], [3., 4., 3., -4.]])
        .plays("--pass a --mouse 1,2,-3,4", &[[1., 2., -3., 4.]; 2]);
}

#[test]
fn the_rows_of_the_keyboard_are_held_struck_and_toggled() {
    let row = |y| format!("texelFetch(iChannel0, ivec2(37, {y}), 0).r");
    let space = "texture(iChannel0, vec2(32.9 / 256., .3)).r";
    showing(&format!("vec4({}, {}, {}, {space})", row(0), row(1), row(2)), &["keyboard"]).plays(
        "--pass a --key left@1..3 --key left@4 --key space",
        &[
            [0., 0., 0., 1.],
            [1., 1., 1., 1.],
            [1., 0., 1., 1.],
            [0., 0., 1., 1.],
            [1., 1., 0., 1.],
            [0., 0., 0., 1.],
        ],
    );
}

#[test]
fn the_date_is_fixed_and_counts_months_from_zero() {
    showing("iDate", &[]).gives("--pass a --size 1x1 --time 2", &[[2024., 0., 1., 43_202.]]).gives(
        "--pass a --size 1x1 --time 2 --date 1999-12-31T01:00:30",
        &[[1999., 11., 31., 3632.]],
    );
}

#[test]
fn the_project_file_gives_defaults_and_flags_win() {
    Shader::image("c = vec4(iTime, iFrame, iResolution.x, 1);")
        .settings("[render]\nsize = '1x1'\ntime = 1.0\nframes = 3\nfps = 2")
        .gives("", &[[2., 2., 1.]])
        .gives("--size 2x1 --time -1 --duration 2", &[[0.5, 3., 2.]; 2]);
}

#[test]
fn wrong_values_are_refused_with_their_form() {
    let shader = Shader::image("");
    for (flags, help) in [
        ("--size 0x4", "800x450"),
        ("--fps 0", "above 0"),
        ("--time nan", "a number"),
        ("--mouse 1,2,3", "X,Y,Z,W"),
        ("--key nokey", "`space`"),
        ("--key a@5..5", "after it goes down"),
        ("--date 2023-02-30", "2024-12-31"),
        ("--frames 2 --duration 1", "cannot be used with"),
        ("--pass b", "no Buffer B pass"),
    ] {
        shader.render(&format!("-o out.png {flags}")).exits(2).says(help);
    }
}
