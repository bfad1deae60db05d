//! The time of each compiler stage, and how it grows with a shader's size.
//!
//!     cargo bench --bench stages [-- FOLDER_OF_SHADERTOY_JSON]
//!
//! With a folder, it also times the shaders around the folder's median size.

use std::fmt::Write;
use std::path::Path;
use std::time::Duration;

use shadeport::Project;
use shadeport::unstable::{STAGES, time_detection, time_stages};

/// Writes a shader with this many repeats of one construct.
type Shape = fn(usize) -> String;

const SHAPES: [(&str, usize, Shape); 5] = [
    ("functions", 20, functions),
    ("long expression", 200, |n| image(&format!("color.x = at.x{};", " + at.y * 1.5".repeat(n)))),
    ("else-if chain", 100, |n| {
        image(&repeated(n, |i| format!("if (at.x < {i}.0) color.x = {i}.0; else ")))
    }),
    ("constant array", 500, |n| {
        let numbers = repeated(n, |i| format!("{i}.5, "));
        format!(
            "const float table[] = float[]({numbers}0.0);\n{}",
            image("color.x = table[int(at.x)]")
        )
    }),
    ("macro calls", 200, |n| {
        format!("#define ADD(v, k) v += sin(k)\n{}", image(&"ADD(color.x, at.y);".repeat(n)))
    }),
];

fn repeated(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

fn image(body: &str) -> String {
    format!("void mainImage(out vec4 color, vec2 at) {{ {body}; }}")
}

fn functions(count: usize) -> String {
    let definitions = repeated(count, |i| {
        format!(
            "float f{i}(vec2 p) {{ float s = 0.0; for (int k = 0; k < 4; k++) s += sin(dot(p, vec2(k, {i}))); return s; }}\n"
        )
    });
    definitions + &image(&repeated(count, |i| format!("color.x += f{i}(at);")))
}

/// The best of several runs, which is the one least disturbed.
fn measure(project: &Project) -> Option<[Duration; 4]> {
    (0..5).map(|_| time_stages(project)).min_by_key(|times| times.map(total))?
}

fn total(times: [Duration; 4]) -> Duration {
    times.iter().sum()
}

fn print_row(name: &str, bytes: usize, times: [Duration; 4], remark: &str) {
    let mut row = format!("{name:<24}{bytes:>9}");
    for time in times.into_iter().chain([total(times)]) {
        write!(row, "{:>17.3}", time.as_secs_f64() * 1e3).unwrap();
    }
    println!("{row}  {remark}");
}

/// The median time among the 200 shaders that are nearest to the folder's median size.
fn median_shader(folder: &Path) {
    let code_of = |path: &Path| {
        let json: serde_json::Value = serde_json::from_slice(&std::fs::read(path).ok()?).ok()?;
        let passes = json.get("Shader").unwrap_or(&json)["renderpass"].as_array()?;
        Some(passes.iter().filter_map(|pass| pass["code"].as_str()).map(str::len).sum::<usize>())
    };
    let paths =
        std::fs::read_dir(folder).expect("a folder of shaders").flatten().map(|entry| entry.path());
    let mut sized: Vec<_> = paths.filter_map(|path| Some((code_of(&path)?, path))).collect();
    sized.sort();
    let around =
        &sized[(sized.len() / 2).saturating_sub(100)..sized.len().min(sized.len() / 2 + 100)];
    let mut timed: Vec<_> =
        around.iter().filter_map(|(_, path)| measure(&Project::load(path).ok()?)).collect();
    timed.sort_by_key(|&times| total(times));
    let slowest = format!(
        "slowest of {}: {:.3} ms",
        timed.len(),
        total(timed[timed.len() - 1]).as_secs_f64() * 1e3
    );
    print_row("median shader", sized[sized.len() / 2].0, timed[timed.len() / 2], &slowest);
}

/// Telling the dialect, as a share of compiling, over the gallery's shaders.
fn detection() {
    let files =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/shadertoy")).expect("the gallery");
    let projects = files.flatten().filter_map(|file| Project::load(file.path()).ok());
    let (detecting, compiling): (Vec<_>, Vec<_>) = projects
        .filter_map(|project| {
            Some(((0..20).map(|_| time_detection(&project)).min()?, total(measure(&project)?)))
        })
        .unzip();
    let [detecting, compiling] = [detecting, compiling].map(|times| times.iter().sum::<Duration>());
    println!(
        "detecting the dialect is {:.1}% of compiling the gallery",
        100.0 * detecting.div_duration_f64(compiling)
    );
}

fn main() {
    println!(
        "{:<24}{:>9}{}{:>17}",
        "milliseconds",
        "bytes",
        repeated(4, |i| format!("{:>17}", STAGES[i])),
        "total"
    );
    if let Some(folder) = std::env::args().skip(1).find(|argument| !argument.starts_with('-')) {
        median_shader(folder.as_ref());
    }
    detection();
    for (name, usual, shape) in SHAPES {
        let mut base = None;
        for factor in [1, 10, 100] {
            let text = shape(usual * factor);
            let times = measure(&Project::from_source(name, &text)).expect("the shape compiles");
            let each = total(times).as_secs_f64() / factor as f64;
            let remark = format!("{:.2} of linear", each / *base.get_or_insert(each));
            print_row(&format!("{name} x{factor}"), text.len(), times, &remark);
        }
    }
}
