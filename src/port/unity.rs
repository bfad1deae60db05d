//! Unity: one ShaderLab file, with an unlit pass for the Universal Render Pipeline.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::knob::{Knob, START_DATE};
use super::plan::{Feed, Plan};
use crate::diagnostic::Diagnostic;
use crate::emit::OutputFile;
use crate::frontend::inputs::FrameInput;
use crate::frontend::types::{Shape, Type};
use crate::lower::Component;
use crate::print::{self, Embedding, Input, Language, Listing, Naming, Reading, Remarks, Source};
use crate::project::{Dimension, Filter, Wrap};

/// The macros of URP's `Core.hlsl` that are not told by how they start.
const MACROS: &str = "
    PI TWO_PI FOUR_PI HALF_PI LOG2_E SQRT2 PI_DIV_FOUR MILLIMETERS_PER_METER METERS_PER_MILLIMETER
    CENTIMETERS_PER_METER METERS_PER_CENTIMETER INT_MAX UINT_MAX INFINITY SAMPLER SAMPLER_CMP ZERO_INITIALIZE
    ZERO_INITIALIZE_ARRAY HAS_HALF PREFER_HALF BUMP_SCALE_NOT_SUPPORTED DEFAULT_SPECULAR_VALUE
    MAX_VISIBLE_LIGHTS SLICE_ARRAY_INDEX COMPARE_DEVICE_DEPTH_CLOSER VERTEXID_SEMANTIC IS_FRONT_VFACE
    fixed fixed2 fixed3 fixed4 real real2 real3 real4 real2x2 real3x3 real4x4 real2x3 real3x2 real3x4 real4x3
    Max3 Min3 Sq Swap Bit RadToDeg DegToRad";

const MACRO_STARTS: &str = "
    UNITY_ unity_ SHADER_ FLT_ HALF_ REAL_ INV_ TEXTURE SAMPLE_ LOAD_ GATHER_ RW_ CBUFFER_ TEMPLATE_
    CUBEMAPFACE_ PLATFORM_ INTRINSIC_ USE_ USING_ MAX_VISIBLE_ MAX_LIGHT MAX_ZBIN_ MAX_TILE_ MAX_REFLECTION_
    FRONT_FACE_ SUPPORTS_ CALCULATE_ DECLARE_ FRAMEBUFFER_ TRANSFORM_ sampler_";

const DECODE: &str = "
// The site's colours are for the screen. A project in linear space wants them decoded.
float3 from_site(float3 colour) {
#ifdef UNITY_COLORSPACE_GAMMA
    return colour;
#else
    return lerp(pow((colour + 0.055) / 1.055, 2.4), colour / 12.92, step(colour, 0.04045));
#endif
}
";

const ENCODE: &str = "
// There a `Color` property arrives decoded.
float3 to_site(float3 colour) {
#ifdef UNITY_COLORSPACE_GAMMA
    return colour;
#else
    return lerp(1.055 * pow(abs(colour), 1.0 / 2.4) - 0.055, colour * 12.92, step(colour, 0.0031308));
#endif
}
";

fn is_macro(name: &str) -> bool {
    MACROS.split_whitespace().any(|it| it == name)
        || MACRO_STARTS.split_whitespace().any(|it| name.starts_with(it))
}

/// Unity's library has hundreds of functions and structs, all written as `SafeNormalize` is.
fn is_global(name: &str) -> bool {
    let is_like_unitys = name.trim_start_matches('k').starts_with(|c: char| c.is_ascii_uppercase())
        && name.contains(|c: char| c.is_ascii_lowercase());
    is_like_unitys
        || name.starts_with('_')
        || ["from_site", "to_site", "picture_size", "site_colour", "varyings"].contains(&name)
}

/// The three places that a property shows in.
#[derive(Default)]
struct Declarations {
    properties: String,
    buffer: String,
    /// In the entry point.
    assignments: String,
}

pub(super) fn write(plan: &mut Plan) -> Result<Vec<OutputFile>, Diagnostic> {
    let pass = plan.image();
    let remarks = Remarks::new(&pass.map);
    // A texture's rows run up in Unity, as those of a picture that the site flips do.
    let is_turned = |sampler: &str| {
        !plan.sampling(pass, sampler).flip
            && pass.channel(sampler).is_some_and(|it| it.input.dimension() == Dimension::Flat)
    };
    let reading = &|sampler: &str| Reading { is_turned: is_turned(sampler), state: None };
    let embedding = Embedding {
        language: Some(Language::Hlsl),
        has_globals: true,
        is_given: &|_| true,
        reading,
    };
    let embedded = print::embedded(pass, &remarks, &embedding)?;
    let naming = Naming {
        is_host_global: is_global,
        is_host_macro: is_macro,
        ..Naming::new(Language::Hlsl, "")
    };
    let listing = Listing::new(embedded.stage, &remarks, naming);

    let mut all = Declarations::default();
    for (source, id) in &embedded.globals {
        let (name, knob) = (listing.name_of(*id), plan.simple_knob(source)?);
        let value = match (source, knob) {
            (Source::Frame(FrameInput::Resolution), _) => "float3(picture_size, 1.0)".to_owned(),
            (Source::Frame(FrameInput::Time), _) => "_Time.y".to_owned(),
            (Source::Frame(FrameInput::TimeDelta), _) => "unity_DeltaTime.x".to_owned(),
            (Source::Frame(FrameInput::FrameRate), _) => "unity_DeltaTime.y".to_owned(),
            (Source::Frame(FrameInput::Date), _) => {
                let date = all.add(
                    "_StartDate",
                    &Knob::new("Start date", &START_DATE, "year, month from 0, day, seconds"),
                );
                format!("{date} + float4(0.0, 0.0, 0.0, _Time.y)")
            }
            (Source::Frame(FrameInput::Frame), _) => {
                let frame = all
                    .add("_Frame", &Knob::new("Frame", &[-1.0], "below 0 it counts 60 a second"));
                format!("int({frame} < 0.0 ? 60.0 * _Time.y : {frame})")
            }
            (_, Some(knob)) => all.add(&format!("_{name}"), &knob),
            (_, None) => "sign(ddy(varyings.uv.y))".to_owned(),
        };
        _ = writeln!(all.assignments, "    {name} = {value};");
    }
    all.add("_Size", &Knob::new("Size", &[0.0; 2], "in pixels, or 0 for the screen's"));
    let textures = textures(plan, &listing.inputs, &mut all.properties);

    let Declarations { properties, buffer, assignments } = all;
    let opening = format!("CBUFFER_START(UnityPerMaterial)\n{buffer}CBUFFER_END\n\n{textures}");
    let encode = if assignments.contains("to_site(") { ENCODE } else { "" };
    let code =
        [&listing.write(opening), DECODE, encode, &entry_points(listing.start(), &assignments)]
            .concat();
    let name = plan.name.pascal();
    let steps = format!(
        "1. Put this file and any pictures in `Assets`, and make a material from the shader `Ported/{name}`.\n\
         2. Turn off `sRGB` and compression in each picture's import settings, and drop it on its slot.\n\
         3. Put the material on a quad. Set `Size` to the quad's proportions if it does not fill the screen."
    );
    let shader =
        plan.header(pass, &steps) + &shader_lab(&name, &properties, &code, pass.keeps_alpha);
    Ok(vec![OutputFile::text(format!("{name}.shader"), shader)])
}

/// ShaderLab's strings and attributes have no escapes.
fn plain(text: &str, allowed: &str) -> String {
    text.chars().filter(|&c| c.is_ascii_alphanumeric() || allowed.contains(c)).collect()
}

impl Declarations {
    /// Adds the property `name`, and gives what reads it as the knob's type.
    fn add(&mut self, name: &str, knob: &Knob) -> String {
        let is_float = knob.ty.component == Component::Float;
        // It has no exponents either.
        let number =
            |number: f64| if is_float { (number as f32).to_string() } else { number.to_string() };
        let mut parts: Vec<_> = knob.value.iter().copied().map(number).collect();
        let fits_menu = (2..=7).contains(&knob.choices.len())
            && knob.choices.iter().all(|(value, label)| {
                *value >= 0 && label.starts_with(|c: char| c.is_ascii_alphabetic())
            });
        let (attribute, kind) = match knob.range {
            _ if knob.is_colour => (String::new(), "Color".to_owned()),
            _ if parts.len() > 1 => (String::new(), "Vector".to_owned()),
            _ if knob.ty.component == Component::Bool => {
                ("[ToggleUI] ".to_owned(), "Float".to_owned())
            }
            _ if fits_menu => {
                let pairs: Vec<_> = knob
                    .choices
                    .iter()
                    .map(|(value, label)| format!("{}, {value}", plain(label, " ")))
                    .collect();
                (format!("[Enum({})] ", pairs.join(", ")), "Float".to_owned())
            }
            Some((min, max, _)) => (
                if is_float { "" } else { "[IntRange] " }.to_owned(),
                format!("Range({}, {})", number(min), number(max)),
            ),
            None => (String::new(), "Float".to_owned()),
        };
        let (ty, value) = match parts.len() {
            1 => ("float", parts.concat()),
            _ => {
                parts.resize(4, if knob.is_colour { "1" } else { "0" }.to_owned());
                ("float4", format!("({})", parts.join(", ")))
            }
        };
        let remark =
            knob.description.as_ref().filter(|_| !fits_menu).map(|text| format!(": {text}"));
        let label = plain(&format!("{}{}", knob.name, remark.unwrap_or_default()), " _:,.=-+/'");
        _ = writeln!(self.properties, "{attribute}{name} (\"{label}\", {kind}) = {value}");
        _ = writeln!(self.buffer, "    {ty} {name};");

        let (picks, size) =
            [("", ""), (".xy", "2"), (".xyz", "3"), ("", "4")][knob.ty.rows as usize - 1];
        match knob.ty.component {
            Component::Float if knob.is_colour && size == "3" => format!("to_site({name}.rgb)"),
            Component::Float if knob.is_colour => format!("float4(to_site({name}.rgb), {name}.a)"),
            Component::Float => format!("{name}{picks}"),
            Component::Int => format!("int{size}({name}{picks})"),
            Component::Uint => format!("uint{size}({name}{picks})"),
            Component::Bool => format!("{name}{picks} != 0.0"),
        }
    }
}

/// Declares the textures. Unity makes a sampler from the words in its name.
fn textures(plan: &mut Plan, inputs: &[Input], properties: &mut String) -> String {
    let (pass, mut text, mut states) = (plan.image(), String::new(), BTreeSet::new());
    for Input { source, name, ty, declaration, .. } in inputs {
        let (Source::Uniform(sampler), Type::Sampler(_, shape)) = (source, ty) else { continue };
        let (kind, default) = match shape {
            Shape::Cube => ("Cube", ""),
            Shape::Volume => ("3D", ""),
            _ => ("2D", "black"),
        };
        let Feed::Picture(files) = plan.feed(pass, sampler, *ty) else { continue };
        _ = writeln!(
            properties,
            "[NoScaleOffset] _{name} (\"{name}: {}\", {kind}) = \"{default}\" {{}}",
            files[0]
        );
        let sampling = plan.sampling(pass, sampler);
        let filter = match sampling.filter {
            Filter::Nearest => "point",
            Filter::Linear => "linear",
            Filter::Mipmap => "trilinear",
        };
        let wrap = match sampling.wrap {
            Wrap::Clamp => "clamp",
            Wrap::Repeat => "repeat",
            Wrap::Mirror => "mirror",
        };
        let state = format!("sampler_site_{filter}_{wrap}");
        _ = writeln!(
            text,
            "#define {name} _{name}\n#define {} {state}\n{declaration};",
            print::sampler_of(name)
        );
        if states.insert(state.clone()) {
            _ = writeln!(text, "SamplerState {state};");
        }
    }
    text
}

fn entry_points(shade: &str, assignments: &str) -> String {
    format!(
        "
struct Varyings {{
    float4 position : SV_Position;
    float2 uv : TEXCOORD0;
}};

Varyings vs_main(float3 position : POSITION, float2 uv : TEXCOORD0) {{
    Varyings corner = {{TransformObjectToHClip(position), uv}};
    return corner;
}}

float4 fs_main(Varyings varyings) : SV_Target {{
    float2 picture_size = _Size.x > 0.0 ? _Size.xy : _ScreenParams.xy;
{assignments}
    // Rounding gives each pixel its exact centre.
    float4 site_colour = saturate({shade}(round(varyings.uv * picture_size * 64.0) / 64.0));
    return float4(from_site(site_colour.rgb), site_colour.a);
}}
"
    )
}

fn indented(text: &str, levels: usize) -> String {
    let margin = "    ".repeat(levels);
    text.lines().flat_map(|line| [if line.is_empty() { "" } else { &margin }, line, "\n"]).collect()
}

fn shader_lab(name: &str, properties: &str, code: &str, keeps_alpha: bool) -> String {
    // That word ends the program wherever it stands, in a comment too.
    let [properties, code] = [(properties, 2), (code, 3)]
        .map(|(text, levels)| indented(&text.replace("ENDHLSL", "END_HLSL"), levels));
    let (tags, blending) = match keeps_alpha {
        true => (
            "\"RenderType\" = \"Transparent\" \"Queue\" = \"Transparent\"",
            "            Blend SrcAlpha OneMinusSrcAlpha\n            ZWrite Off\n\n",
        ),
        false => ("\"RenderType\" = \"Opaque\"", ""),
    };
    format!(
        "Shader \"Ported/{name}\"
{{
    Properties
    {{
{properties}    }}

    SubShader
    {{
        Tags {{ \"RenderPipeline\" = \"UniversalPipeline\" {tags} }}

        Pass
        {{
{blending}            HLSLPROGRAM
            #pragma target 3.5
            #pragma vertex vs_main
            #pragma fragment fs_main

            #include \"Packages/com.unity.render-pipelines.universal/ShaderLibrary/Core.hlsl\"

{code}            ENDHLSL
        }}
    }}
}}
"
    )
}
