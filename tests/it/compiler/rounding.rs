//! The order of sums, which decides what a hash gives.

use super::green_if;
use crate::support::{Run, Sandbox};

#[test]
fn both_engines_sum_in_the_browser_s_order() {
    // The 1 survives only if the large terms cancel before it is added.
    let declarations =
        "uniform vec3 terms, ones;\n#define COLUMNS mat3(terms.xxx, terms.yyy, terms.zzz)\n";
    let condition = "dot(terms, ones) == 1. && (terms * mat3(ones, ones, ones)).y == 1. && (COLUMNS * ones).x == 0.
        && (COLUMNS * mat3(ones, ones, ones))[2].z == 0. && abs(length(reflect(normalize(ones), vec3(0, 1, 0))) - 1.) < 1e-5
        && abs(distance(ones, -ones) - sqrt(12.)) < 1e-5";
    let sandbox = Sandbox::new();
    sandbox.write("a.glsl", [declarations, &green_if(condition)].concat());
    for engine in ["cpu", "gpu"] {
        let flags = "--size 2x2 --set terms=1,1e10,-1e10 --set ones=1,1,1";
        let mut command =
            sandbox.command(&format!("render a.glsl -o a.png --engine {engine} {flags}"));
        Run::of(command.env("WGPU_ADAPTER_NAME", "llvmpipe").env("WGPU_BACKEND", "vulkan"))
            .exits(0);
        assert_eq!(sandbox.picture("a.png").get_pixel(0, 0).0, super::GREEN, "{engine}");
    }
}
