//! What is said of shaders that cannot run.

use crate::support::Sandbox;

#[track_caller]
fn expect_one_error(name: &str, text: &str, said: &[&str]) {
    let sandbox = Sandbox::new();
    sandbox.write(name, text);
    let mut run = sandbox.run(&format!("check {name}"));
    assert_ne!(run.status, Some(0));
    for words in said {
        run = run.says(words);
    }
    let reply = sandbox.run(&format!("check {name} --json")).json();
    let errors =
        reply["diagnostics"].as_array().unwrap().iter().filter(|it| it["severity"] == "error");
    assert_eq!(errors.count(), 1, "{run:?}");
}

#[test]
fn a_host_that_is_not_supported_is_named_once() {
    let strangers = [
        (
            "a.shader",
            "Shader \"Unlit/A\" {\n SubShader { Pass {\nCGPROGRAM\n#include \"UnityCG.cginc\"\nENDCG\n} } }",
            "Unity",
        ),
        (
            "a.hlsl",
            "cbuffer Frame { float time; };\nfloat4 main(float2 uv : TEXCOORD0) : SV_Target { return time; }",
            "HLSL",
        ),
        ("a.wgsl", "@fragment\nfn main() -> @location(0) vec4<f32> { return vec4(1.0); }", "WGSL"),
        (
            "a.metal",
            "#include <metal_stdlib>\nusing namespace metal;\nfragment half4 f() { return 1; }",
            "Metal",
        ),
        (
            "a.gdshader",
            "shader_type spatial;\nvoid fragment() { ALBEDO = vec3(1.0); ROUGHNESS = 0.5; }",
            "Godot `spatial`",
        ),
    ];
    for (name, text, host) in strangers {
        expect_one_error(name, text, &[host, "cannot run here"]);
    }
}

#[test]
fn compute_images_are_named_where_the_shader_needs_them() {
    let text = "uniform vec2 v2Resolution;\nlayout(r32ui) uniform coherent uimage2D[3] computeTex;
        void plot() { imageStore(computeTex[0], ivec2(v2Resolution), uvec4(1)); }\nvoid main() { plot(); }";
    expect_one_error("a.glsl", text, &["needs compute images", "a.glsl:3:"]);
}

#[test]
fn a_bad_isf_header_is_an_error_at_its_line() {
    let faults = [
        (r#""INPUTS": [{ "NAME": "a" "TYPE": "float" }]"#, "not valid JSON"),
        (r#""INPUTS": [{ "NAME": "a", "TYPE": "flot" }]"#, "did you mean `float`"),
        (r#""INPUTS": [{ "NAME": "a; b", "TYPE": "float" }]"#, "cannot be the name"),
        (
            r#""INPUTS": [{ "NAME": "a", "TYPE": "point2D", "DEFAULT": [1] }]"#,
            "a list of 2 numbers",
        ),
        (r#""INPUTS": 7"#, "a list of objects"),
        (r#""PASSES": [{ "TARGET": "a", "WIDTH": "$WIDTH /" }]"#, "no expression for a size"),
        (r#""PASSES": [{ "TARGET": "a", "WIDTH": "$WIDHT" }]"#, "did you mean `WIDTH`"),
    ];
    for (line, said) in faults {
        let text = format!(
            "/*{{\n\"ISFVSN\": \"2\",\n{line}\n}}*/\nvoid main() {{ gl_FragColor = vec4(TIME); }}"
        );
        expect_one_error("a.fs", &text, &[said, "a.fs:3:"]);
    }
}

#[test]
fn a_bad_wiring_comment_is_an_error_at_its_line() {
    let faults = [
        ("iChannel0: Buffer C", "there is no Buffer C"),
        ("iChannel0 = Buffer E", "there is no Buffer E"),
        ("iChannel7: Buffer A", "there is no `iChannel7`"),
        ("[iChannel0: BufferA, filter = soft]", "unknown filter `soft`"),
    ];
    let pass = "void mainImage(out vec4 c, vec2 p) { c = vec4(1); }";
    for (comment, said) in faults {
        let text = format!("// Buffer A\n{pass}\n// Image\n// {comment}\n{pass}");
        expect_one_error("a.glsl", &text, &[said, ":4:"]);
    }
}

#[test]
fn a_missing_file_is_an_error_only_for_a_channel_that_is_read() {
    let text = "#iChannel0 'file://C:/gone.png'\nvoid mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p); }";
    expect_one_error("a.glsl", text, &["cannot find `C:/gone.png`", "a.glsl:1:"]);
}
