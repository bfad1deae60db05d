//! One row for each host. A shader belongs to the first whose entry point and sign it has.

use super::Feed::{Music, Picture, Previous};
use super::Sign::*;
use super::{Entry, Feed, Host, Language, Sign};
use crate::project::{Filter, Sampling, Wrap};

macro_rules! dialects {
    ($($(#[$doc:meta])* $name:ident = $host:expr;)+) => {
        /// The convention that a shader's inputs and entry point follow.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Dialect {
            $($(#[$doc])* $name,)+
        }

        impl Dialect {
            /// In the order of detection.
            pub(crate) const ALL: [Self; [$(Self::$name),+].len()] = [$(Self::$name),+];

            pub(crate) fn host(self) -> &'static Host {
                match self {
                    $(Self::$name => &const { $host },)+
                }
            }
        }
    };
}

/// A host that calls `main` and adds nothing.
const PLAIN: Host = Host {
    key: "webgl",
    entry: Entry::Main,
    language: Language::WebGl,
    sign: All(&[]),
    prelude: "",
    vertex_prelude: "",
    header: None,
    outputs: &[],
    renames: &[],
    samplers: &[],
    other_samplers: None,
    sampling: None,
};

/// A desktop host whose shaders filter pictures.
const FILTER: Host = Host {
    language: Language::Desktop,
    other_samplers: Some(TEST_CARD),
    sampling: Some(FROM_BOTTOM),
    ..PLAIN
};

const GODOT: Host = Host {
    key: "godot",
    entry: Entry::Fragment,
    language: Language::Desktop,
    prelude: concat!(include_str!("glsl/godot.glsl"), include_str!("glsl/godot4.glsl")),
    renames: &[("samplerExternalOES", "sampler2D")],
    ..PLAIN
};

const TEST_CARD: Feed = Picture("testcard");
const SMOOTH_PREVIOUS: Feed = Previous(Filter::Linear, Wrap::Clamp);

const FROM_BOTTOM: Sampling = Sampling { filter: Filter::Linear, wrap: Wrap::Clamp, flip: true };
const FROM_TOP: Sampling = Sampling { flip: false, ..FROM_BOTTOM };

const BOOK: Sign = Any(&[
    Takes("u_resolution"),
    Takes("u_time"),
    Takes("u_mouse"),
    Takes("u_tex0"),
    Takes("u_date"),
    Takes("v_texcoord"),
]);

const SANDBOX: Sign = Any(&[
    Declares("resolution"),
    Declares("backbuffer"),
    Declares("surfaceSize"),
    Takes("surfacePosition"),
]);

dialects! {
    /// A custom shader of the Ghostty terminal.
    Ghostty = Host {
        key: "ghostty",
        entry: Entry::MainImage,
        sign: Any(&[
            Uses("iCurrentCursor"),
            Uses("iPreviousCursor"),
            Uses("iCurrentCursorColor"),
            Uses("iPreviousCursorColor"),
            Uses("iCurrentCursorStyle"),
            Uses("iPreviousCursorStyle"),
            Uses("iCursorVisible"),
            Uses("iTimeCursorChange"),
            Uses("iFocus"),
            Uses("iTimeFocus"),
            Uses("iPalette"),
            Uses("iBackgroundColor"),
            Uses("iForegroundColor"),
            Uses("iCursorColor"),
            Uses("iCursorText"),
            Uses("iSelectionForegroundColor"),
            Uses("iSelectionBackgroundColor"),
        ]),
        prelude: include_str!("glsl/ghostty.glsl"),
        samplers: &[("iChannel0", Picture("terminal"))],
        ..FILTER
    };

    /// ShaderToy, and VS Code's extension for it.
    Shadertoy = Host {
        key: "shadertoy",
        entry: Entry::MainImage,
        language: Language::WebGl2,
        ..PLAIN
    };

    /// A Godot 3 `canvas_item` shader.
    Godot3 = Host {
        key: "godot3",
        sign: Any(&[
            Uses("hint_color"),
            Uses("hint_albedo"),
            Uses("hint_black_albedo"),
            Uses("hint_white"),
            Uses("hint_black"),
            Uses("SCREEN_TEXTURE"),
            Uses("MODULATE"),
            Uses("WORLD_MATRIX"),
            Uses("EXTRA_MATRIX"),
            Uses("PROJECTION_MATRIX"),
        ]),
        prelude: concat!(include_str!("glsl/godot.glsl"), include_str!("glsl/godot3.glsl")),
        ..GODOT
    };

    /// A Godot 4 `canvas_item` shader.
    Godot4 = GODOT;

    /// The Interactive Shader Format, versions 1 and 2.
    Isf = Host {
        key: "isf",
        sign: Any(&[Uses("RENDERSIZE"), Uses("isf_FragNormCoord"), Uses("vv_FragNormCoord")]),
        prelude: include_str!("glsl/isf.glsl"),
        vertex_prelude: concat!(include_str!("glsl/isf.vert"), include_str!("glsl/isf.glsl")),
        renames: &[
            ("vv_FragNormCoord", "isf_FragNormCoord"),
            ("vv_vertShaderInit", "isf_vertShaderInit"),
        ],
        // A transition shows only between two different pictures.
        samplers: &[("endImage", Picture("terminal"))],
        ..FILTER
    };

    /// The Bonzomatic live-coding tool.
    Bonzomatic = Host {
        key: "bonzomatic",
        sign: Any(&[
            Reads("vec2", "v2Resolution"),
            All(&[Declares("v2Resolution"), Reads("float", "fGlobalTime")]),
            All(&[Declares("texFFT"), Mentions("sampler1D")]),
        ]),
        prelude: include_str!("glsl/bonzomatic.glsl"),
        renames: &[
            ("texFFT", "shadeport_spectrum"),
            ("texFFTSmoothed", "shadeport_smoothed"),
            ("texFFTIntegrated", "shadeport_integrated"),
        ],
        samplers: &[
            ("texFFT", Music),
            ("texFFTSmoothed", Music),
            ("texFFTIntegrated", Music),
            ("texPreviousFrame", Previous(Filter::Linear, Wrap::Repeat)),
            ("texNoise", Picture("clouds")),
            ("texChecker", Picture("checker")),
        ],
        sampling: Some(Sampling { wrap: Wrap::Repeat, ..FROM_TOP }),
        ..FILTER
    };

    /// A Flutter fragment program.
    Flutter = Host {
        key: "flutter",
        sign: Uses("FlutterFragCoord"),
        prelude: include_str!("glsl/flutter.glsl"),
        header: Some("flutter/runtime_effect.glsl"),
        sampling: Some(FROM_TOP),
        ..FILTER
    };

    /// HaxeFlixel and OpenFL.
    Flixel = Host {
        key: "flixel",
        sign: Any(&[
            Uses("openfl_TextureCoordv"),
            Uses("openfl_TextureSize"),
            Uses("flixel_texture2D"),
            Uses("bitmap"),
        ]),
        prelude: include_str!("glsl/flixel.glsl"),
        samplers: &[("bitmap", TEST_CARD)],
        sampling: Some(FROM_TOP),
        ..FILTER
    };

    /// A Processing `PShader`.
    Processing = Host {
        key: "processing",
        sign: Any(&[
            All(&[Not(&HasVertexShader), Reads("vec4", "vertTexCoord")]),
            All(&[Not(&HasVertexShader), Reads("vec4", "vertColor")]),
            All(&[Takes("vertColor"), Reads("mat4", "transform")]),
            Reads("mat4", "transformMatrix"),
            Reads("mat4", "texMatrix"),
        ]),
        prelude: include_str!("glsl/processing.glsl"),
        vertex_prelude: include_str!("glsl/processing.vert"),
        ..FILTER
    };

    /// A p5.js shader or filter.
    P5 = Host {
        key: "p5",
        sign: Any(&[
            ExpectsUnitSquare,
            All(&[
                Takes("vTexCoord"),
                Declares("tex0"),
                Not(&HasVertexShader),
                Any(&[Reads("vec2", "canvasSize"), Reads("vec2", "texelSize")]),
            ]),
        ]),
        language: Language::WebGl,
        prelude: include_str!("glsl/p5.glsl"),
        vertex_prelude: include_str!("glsl/p5.vert"),
        sampling: Some(FROM_TOP),
        ..FILTER
    };

    /// A three.js `ShaderMaterial`.
    Three = Host {
        key: "three",
        language: Language::WebGl2,
        sign: Any(&[
            HasVertexShader,
            Takes("viewMatrix"),
            Takes("cameraPosition"),
            Takes("isOrthographic"),
            Takes("linearToOutputTexel"),
            All(&[Takes("vUv"), Not(&BOOK), Not(&SANDBOX)]),
        ]),
        prelude: include_str!("glsl/three.glsl"),
        ..PLAIN
    };

    /// The Book of Shaders, glslCanvas and glslViewer.
    Book = Host { key: "book-of-shaders", sign: BOOK, ..PLAIN };

    /// Shader Editor for Android.
    ShaderEditor = Host {
        key: "shader-editor",
        sign: All(&[
            Declares("resolution"),
            Not(&Takes("surfacePosition")),
            Any(&[
                Reads("vec2", "touch"),
                Reads("vec2", "touchStart"),
                Reads("int", "pointerCount"),
                Reads("vec3", "pointers"),
                Reads("vec4", "date"),
                Reads("vec3", "daytime"),
                Reads("float", "ftime"),
                Reads("float", "subsecond"),
                Reads("float", "startRandom"),
                Reads("float", "battery"),
                Reads("vec3", "rotationVector"),
                Declares("cameraBack"),
                Declares("cameraFront"),
            ]),
        ]),
        language: Language::WebGl,
        prelude: include_str!("glsl/shader_editor.glsl"),
        renames: &[("samplerExternalOES", "sampler2D")],
        samplers: &[
            ("backbuffer", Previous(Filter::Nearest, Wrap::Clamp)),
            ("cameraBack", TEST_CARD),
            ("cameraFront", TEST_CARD),
            ("noise", Picture("rgba-noise-medium")),
        ],
        sampling: Some(Sampling { wrap: Wrap::Repeat, ..FROM_BOTTOM }),
        ..FILTER
    };

    /// twigl, in any of its modes.
    Twigl = Host {
        key: "twigl",
        sign: Any(&[
            All(&[Reads("vec2", "r"), Not(&SANDBOX)]),
            All(&[Takes("outColor1"), Any(&[Declares("backbuffer0"), Declares("backbuffer1")])]),
            All(&[
                Not(&HasUniforms),
                Any(&[Uses("FC"), Uses("r"), Uses("t"), Uses("o"), Uses("o0")]),
            ]),
        ]),
        prelude: include_str!("glsl/twigl.glsl"),
        outputs: &["o", "o0"],
        samplers: &[
            ("b", SMOOTH_PREVIOUS),
            ("b0", SMOOTH_PREVIOUS),
            ("backbuffer", SMOOTH_PREVIOUS),
            ("backbuffer0", SMOOTH_PREVIOUS),
        ],
        ..PLAIN
    };

    /// GLSL Sandbox.
    Sandbox = Host {
        key: "glsl-sandbox",
        sign: Any(&[SANDBOX, Declares("time"), Declares("mouse")]),
        prelude: include_str!("glsl/sandbox.glsl"),
        samplers: &[("backbuffer", Previous(Filter::Nearest, Wrap::Clamp))],
        // The site leaves every sampler on the texture unit of its back buffer.
        other_samplers: Some(Previous(Filter::Nearest, Wrap::Clamp)),
        ..PLAIN
    };

    /// Plain WebGL 1 or 2.
    WebGl = PLAIN;
}
