//! Hosts that have only the written files draw what `render` draws.

#[path = "../../../examples/wgpu_host/host.rs"]
mod host;

use serde_json::{Value, json};

use super::browser;
use crate::support::Sandbox;

/// Buffer B runs first, so it sees the last frame of Buffer A, and A sees this frame of B.
fn write_buffers(sandbox: &Sandbox) {
    let project = r#"
        version = 1
        title = "</script><b>{{shader}}"
        [buffer_b]
        file = "b.glsl"
        channels.2 = { source = "buffer_a", filter = "linear", wrap = "repeat" }
        [buffer_a]
        file = "a.glsl"
        channels.0 = { source = "buffer_a", filter = "nearest", wrap = "repeat" }
        channels.1 = "buffer_b"
        [image]
        file = "image.glsl"
        channels.3 = { source = "buffer_a", filter = "linear", wrap = "repeat" }
        [uniforms]
        tint = [0.9, 0.6, 0.3]
        turn = [0, 1, 1, 0]
        steps = [2, 5]
    "#;
    let a = "void mainImage(out vec4 c, vec2 p) {
        vec2 uv = p / iResolution.xy;
        c = texelFetch(iChannel0, ivec2(p), 0) * .5 + texture(iChannel1, uv) * .25;
        c += vec4(uv * uv, iTime * 3., float(iFrame)) * .3;
    }";
    let b = "void mainImage(out vec4 c, vec2 p) {
        c = texture(iChannel2, (p + vec2(9.25, -4.5)) / iChannelResolution[2].xy).yzxw;
    }";
    let image = "// Licence: </script><script>document.title = 'lost'</script>
    uniform vec3 tint; uniform mat2 turn; uniform int steps[2];
    void mainImage(out vec4 c, vec2 p) {
        c = texture(iChannel3, turn * (p / iResolution.xy));
        c.rgb = c.rgb * tint + c.a * .05 * float(steps[1] - steps[0]) + dFdy(p.y) * .1;
    }";
    for (name, text) in
        [("shadeport.toml", project), ("a.glsl", a), ("b.glsl", b), ("image.glsl", image)]
    {
        sandbox.write(&format!("buffers/{name}"), text);
    }
}

#[track_caller]
fn assert_alike(actual: &[u8], expected: &image::RgbImage, name: &str) {
    assert_eq!(actual.len(), expected.len(), "{name}");
    let colours: std::collections::HashSet<_> = expected.pixels().collect();
    assert!(colours.len() > 50, "{name} is too plain to tell anything");
    // Two rasterisers may disagree on the edge of a triangle.
    let differing = actual.iter().zip(expected.iter()).filter(|(a, b)| a.abs_diff(**b) > 3).count();
    assert!(
        differing * 100 <= actual.len(),
        "{name}: {differing} of {} levels differ",
        actual.len()
    );
}

#[test]
fn plain_wgpu_hosts_buffers_from_the_files_alone() {
    let sandbox = Sandbox::new();
    write_buffers(&sandbox);
    sandbox.run("render buffers --size 48x32 --frames 5 -o expected.png").exits(0);
    for origin in ["bottom-left", "top-left"] {
        sandbox.run(&format!("compile buffers --target wgsl --origin {origin} -o out")).exits(0);
        let mut host = host::Host::open(&sandbox.path("out"), [48, 32]).unwrap();
        (0..5).for_each(|frame| host.draw(frame));
        assert_alike(&host.picture().unwrap(), &sandbox.picture("expected.png"), origin);
    }
}

const NO_WEBGPU: &str = "delete Navigator.prototype.gpu;";

/// Copies a page, with `script` to run before its own.
fn with_script(sandbox: &Sandbox, from: &str, to: &str, script: &str) {
    let page = String::from_utf8(sandbox.read(from)).unwrap();
    sandbox.write(to, page.replacen("<style>", &format!("<script>{script}</script><style>"), 1));
}

/// Makes a video whose frames differ, and a second of noise.
fn write_video_and_music(sandbox: &Sandbox) {
    let video = "color=s=48x32:r=20:d=1,geq=lum='40+2*X+3*Y/2+3*N':cb=128:cr=128";
    let mut ffmpeg = std::process::Command::new("ffmpeg");
    ffmpeg.args([
        "-f",
        "lavfi",
        "-i",
        video,
        "-f",
        "lavfi",
        "-i",
        "anoisesrc=d=1:r=44100:a=0.2:seed=1",
    ]);
    ffmpeg.args("-map 0 -lossless 1 clip.webm -map 1 -sample_fmt s16 noise.flac".split(' '));
    crate::support::Run::of(ffmpeg.current_dir(sandbox.path(""))).exits(0);
}

#[test]
fn pages_draw_what_render_draws() {
    let sandbox = Sandbox::new();
    write_buffers(&sandbox);
    let ramp = image::RgbImage::from_fn(16, 8, |x, y| image::Rgb([x as u8 * 16, y as u8 * 32, 90]));
    ramp.save(sandbox.path("ramp.png")).unwrap();
    sandbox.write(
        "media.glsl",
        "void mainImage(out vec4 c, vec2 p) {
            vec2 uv = p / iResolution.xy;
            c = textureLod(iChannel0, uv, 1.) * .6 + texture(iChannel1, vec3(uv, .3) * .05) * .2;
            c.b += iChannelResolution[0].x / 99. + texture(iChannel2, uv).a * .1;
        }",
    );
    sandbox.write(
        "sky/shadeport.toml",
        "version = 1\n[cube_a]\nfile = 'cube.glsl'\n\
         [image]\nfile = 'image.glsl'\nchannels.0 = { source = 'cube_a', filter = 'mipmap' }",
    );
    sandbox.write(
        "sky/cube.glsl",
        "void mainCubemap(out vec4 c, vec2 p, vec3 o, vec3 d) { c = .5 + .5 * d.xyzz; }",
    );
    sandbox.write(
        "sky/image.glsl",
        "void mainImage(out vec4 c, vec2 p) {
            c = textureLod(iChannel0, vec3(sin(p.x * .13), p.y * .1 - 1.6, cos(p.x * .13)), 3.);
        }",
    );
    sandbox.write(
        "box.vert",
        "varying vec3 tone; void main() {
            tone = vec3(uv, .3) + .2 * normal;
            gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1);
        }",
    );
    sandbox.write(
        "box.frag",
        "varying vec3 tone; void main() { gl_FragColor = vec4(tone * float(gl_FrontFacing), 1); }",
    );

    write_video_and_music(&sandbox);
    sandbox.write(
        "moving.glsl",
        "void mainImage(out vec4 c, vec2 p) {
            c = texture(iChannel0, p / iResolution.xy) + iChannelTime[1];
            c.g = texelFetch(iChannel1, ivec2(p.x * 9., p.y > 16.), 0).r;
            c.b = texelFetch(iChannel2, ivec2(p.x * 9., p.y > 16.), 0).r;
        }",
    );

    let cube = "box.frag --vertex box.vert --mesh cube";
    let shaders = [
        ("buffers", ""),
        ("buffers", "--origin top-left"),
        ("media.glsl --channel 0=ramp.png --channel 1=builtin:rgba-noise-3d", ""),
        ("sky", ""),
        ("moving.glsl --channel 0=clip.webm --channel 1=noise.flac --channel 2=builtin:music", ""),
        (cube, ""),
        (cube, "--origin top-left"),
    ];
    let mut addresses = Vec::new();
    for (index, (shader, flags)) in shaders.iter().enumerate() {
        sandbox.run(&format!("compile {shader} {flags} --target web -o {index}")).exits(0);
        let frames = if *shader == "buffers" { 3 } else { 1 };
        let playback = format!("--size 48x32 --time 0.1 --frames {frames} --fps 20");
        sandbox.run(&format!("render {shader} {playback} -o {index}.png")).exits(0);
        addresses.push(format!("{index}/index.html#size=48x32&time=0.1&frames={frames}&fps=20"));
    }
    let without_webgpu = (0..).zip(&addresses).map(|(index, address)| {
        with_script(
            &sandbox,
            &format!("{index}/index.html"),
            &format!("{index}/gl.html"),
            NO_WEBGPU,
        );
        address.replace("index.html", "gl.html")
    });
    let mut all: Vec<_> = addresses.iter().cloned().chain(without_webgpu).collect();
    let neither = format!("{NO_WEBGPU} HTMLCanvasElement.prototype.getContext = () => null;");
    with_script(&sandbox, "0/index.html", "neither.html", &neither);
    all.push("neither.html".into());

    let stills = browser::call(&sandbox, "stills", json!(all));
    let backends = ["WebGPU", "WebGL2"]
        .into_iter()
        .flat_map(|name| (0..).zip(&shaders).map(move |it| (name, it)));
    for (still, (backend, (index, shader))) in stills.as_array().unwrap().iter().zip(backends) {
        let what = format!("{shader:?} on {backend}");
        let rgb: Vec<u8> = serde_json::from_value(still["rgb"].clone())
            .unwrap_or_else(|_| panic!("{what}: {still}"));
        assert_eq!(still["backend"], backend, "{what}");
        assert_alike(&rgb, &sandbox.picture(&format!("{index}.png")), &what);
    }
    assert!(stills[all.len() - 1].as_str().unwrap().contains("needs WebGPU or WebGL2"));
    assert_eq!(stills[0]["title"], "</script><b>{{shader}}");
}

#[test]
fn a_page_plays_and_answers_keys_and_buttons() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "keys.glsl",
        "void mainImage(out vec4 c, vec2 p) {
            c = vec4(iFrame > 5, texelFetch(iChannel0, ivec2(65, 0), 0).x, iResolution.x == 64., 1);
        }",
    );
    sandbox.run("compile keys.glsl --channel 0=keyboard --target web -o keys.html").exits(0);
    assert_eq!(
        browser::call(&sandbox, "playing", json!("keys.html")),
        json!({ "start": [255, 0, 255], "pressed": [255, 255, 255], "rewound": [0, 255, 255] })
    );
}

#[test]
fn a_page_makes_the_sound() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "song/shadeport.toml",
        "version = 1\n[sound]\nfile = 's.glsl'\n[image]\nfile = 'i.glsl'",
    );
    sandbox.write("song/i.glsl", "void mainImage(out vec4 c, vec2 p) { c = vec4(1); }");
    sandbox.write(
        "song/s.glsl",
        "vec2 mainSound(int n, float t) { return vec2(float(n % 1000) / 1e3, -t / 10.); }",
    );
    sandbox.run("compile song --target web -o out").exits(0);
    let jobs = ["webgpu", "webgl2"].map(|renderer| {
        let address = format!("out/index.html#frames=1&size=8x8&renderer={renderer}");
        json!(["soundBlock", { "address": address, "index": 1, "frames": 600 }])
    });
    let blocks: Value = browser::call(&sandbox, "several", json!(jobs));
    for (sides, frame) in
        [0, 1].into_iter().flat_map(|job| [(&blocks[job], 0), (&blocks[job], 599)])
    {
        let sample = f64::from(512 * 512 + frame);
        for (side, wanted) in [sample % 1000.0 / 1e3, -sample / 441_000.0].into_iter().enumerate() {
            let level = sides[side][frame as usize].as_f64().unwrap();
            assert!((level - wanted).abs() < 1e-4, "side {side} of frame {frame} is {level}");
        }
    }
}

#[test]
fn a_page_suits_its_visitor_and_its_media_plays() {
    let sandbox = Sandbox::new();
    let image = |colour| format!("void mainImage(out vec4 c, vec2 p) {{ c = {colour}; }}");
    let knobs = image("vec4(level, colour.g, iMouse.x / 255., 1)");
    sandbox.write("knobs.glsl", format!("uniform float level; uniform vec3 colour; {knobs}"));
    sandbox
        .run("compile knobs.glsl --set level=0.6 --set colour=0,0.4,0 --target web -o knobs.html")
        .exits(0);
    let calm = "const real = matchMedia; matchMedia = (query) => real(query.includes('reduced-motion') ? 'all' : query);";
    with_script(&sandbox, "knobs.html", "calm.html", calm);
    write_video_and_music(&sandbox);
    sandbox.write("corner.glsl", image("texture(iChannel0, vec2(.1))"));
    for medium in ["clip.webm", "noise.flac"] {
        let run = sandbox.run(&format!(
            "compile corner.glsl --channel 0={medium} --target web -o {medium}.html"
        ));
        assert_eq!(run.exits(0).stderr, "");
    }

    let calls = json!([
        ["visit", { "address": "knobs.html", "calm": "calm.html" }],
        ["colours", { "address": "clip.webm.html", "count": 5 }],
        ["colours", { "address": "noise.flac.html#renderer=webgl2", "count": 5 }],
    ]);
    let visit = json!({
        "start": [153, 102, 0], "changed": [51, 200, 77], "overflows": false,
        "runs": [true, false, false], "calm": [153, 102, 0], "isBare": true,
    });
    let playing = |offers_sound| json!({ "count": 5, "offersSound": offers_sound });
    assert_eq!(
        browser::call(&sandbox, "several", calls),
        json!([visit, playing(false), playing(true)])
    );
}

#[test]
fn a_page_is_little_larger_than_its_media() {
    let sandbox = Sandbox::new();
    let grain = |x: u32, y: u32| {
        image::Rgb([x ^ y, x * y, x * x + y].map(|it| (it.wrapping_mul(2_654_435_761) >> 24) as u8))
    };
    image::RgbImage::from_fn(1000, 900, grain).save(sandbox.path("photo.jpg")).unwrap();
    sandbox.write(
        "a.glsl",
        "void mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p) * texture(iChannel1, p); }",
    );
    sandbox.run("compile a.glsl --channel 0=photo.jpg --channel 1=photo.jpg,flip=false --target web -o a.html").exits(0);
    let [page, photo] = ["a.html", "photo.jpg"].map(|name| sandbox.read(name).len());
    assert!(photo > 400_000 && page < photo * 3 / 2 + 100_000, "{page} bytes for {photo}");
}
