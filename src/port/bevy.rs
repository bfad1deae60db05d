//! Bevy: plain WGSL, and the `Material2d` that goes with it.

use std::fmt::Write;

use super::knob::{Knob, START_DATE};
use super::lowered::{Functions, sampler_type};
use super::name::{Members, Name};
use super::plan::{Feed, Plan, use_of};
use crate::diagnostic::Diagnostic;
use crate::emit::{OutputFile, Target};
use crate::frontend::inputs::FrameInput;
use crate::lower::Component;
use crate::order::Order;
use crate::print::{SHADE, Source};
use crate::program::CompiledPass;
use crate::project::{Dimension, Filter, Wrap};

/// Bevy 0.20 changed the syntax of imports, so the file has none.
const DECLARATIONS: &str = "\
// As much of Bevy's own `VertexOutput` and `Globals` as is used here.
struct VertexOutput {
    @builtin(position) position: vec4f,
    @location(0) world_position: vec4f,
    @location(1) world_normal: vec3f,
    @location(2) uv: vec2f,
}

struct Globals {
    time: f32,
    delta_time: f32,
    frame_count: u32,
}

@group(0) @binding(1) var<uniform> globals: Globals;

";

const DECODE: &str = "
// The site's colours are for the screen, and Bevy wants linear light.
fn srgb_to_linear(colour: vec3f) -> vec3f {
    return select(pow((colour + 0.055) / 1.055, vec3(2.4)), colour / 12.92, colour <= vec3(0.04045));
}
";

const LOADER: &str = "
/// Loads a picture's bytes as they are, which is how the site reads them.
fn picture(
    assets: &AssetServer,
    path: &'static str,
    filter: ImageSamplerDescriptor,
    wrap: ImageAddressMode,
) -> Handle<Image> {
    let sampler = ImageSamplerDescriptor { address_mode_u: wrap, address_mode_v: wrap, ..filter };
    let settings = move |settings: &mut ImageLoaderSettings| {
        settings.is_srgb = false;
        settings.sampler = ImageSampler::Descriptor(sampler.clone());
    };
    assets.load_builder().with_settings(settings).load(path)
}
";

/// The names that the text around the author's code uses.
const OURS: [&str; 10] = [
    "VertexOutput",
    "Globals",
    "globals",
    "inputs",
    "srgb_to_linear",
    "fragment",
    "mesh",
    "mesh_steps",
    "picture_size",
    "mesh_colour",
];

const RUST_KEYWORDS: &str = "
    abstract as async await become box break const continue crate do dyn else enum extern false final
    fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static
    struct super trait true try type typeof unsafe unsized use virtual where while yield";

pub(super) fn write(plan: &mut Plan) -> Result<Vec<OutputFile>, Diagnostic> {
    let mut functions = Functions::new(plan, true, &|source| value_of(source).is_some())?;
    let mut globals = functions.globals();
    let mut added = vec![Knob::new(
        "mesh_size",
        &[0.0; 2],
        "The mesh's size in pixels. Zero has it measured on the screen.",
    )];
    if globals.iter().any(|(source, _)| *source == Source::Frame(FrameInput::Date)) {
        added.push(Knob::new(
            "start_date",
            &START_DATE,
            "The year, the month from 0, the day and the second when the app starts.",
        ));
    }
    added.iter().for_each(|knob| functions.add_uniform(knob));
    let (pass, code) = functions.write(plan, Target::Wgsl, &OURS)?;
    // Tidying drops a global whose value is read and never used.
    globals.retain(|(_, name)| code.contains(&format!("\nvar<private> {name}:")));

    let mut knobs = Vec::new();
    let mut slots: Vec<_> = pass.uniforms.iter().filter(|slot| slot.offset.is_some()).collect();
    slots.order_by_key(|slot| slot.offset);
    let frame = pass.frame.iter().map(|slot| Source::Frame(slot.input));
    for source in frame.chain(slots.iter().map(|slot| Source::Uniform(slot.name.as_str().into()))) {
        knobs.extend(plan.simple_knob(&source)?);
    }
    knobs.extend(added);

    let (file, material) = (plan.name.snake(), plan.name.pascal() + "Material");
    let steps = format!(
        "1. Put this file and any pictures in `assets/shaders/`, and {file}.rs in `src/`.\n\
         2. Add `Material2dPlugin::<{material}>::default()` to the app.\n\
         3. Spawn a `Mesh2d` with `MeshMaterial2d(materials.add({material}::new(&asset_server)))`."
    );
    // A 2D material has group 2 in every version from 0.13 on.
    let code = code.replace("@group(0) @binding(", "@group(2) @binding(");
    let shader =
        [&plan.header(&pass, &steps), DECLARATIONS, &code, DECODE, &entry_point(&globals)].concat();
    let rust = plan.header(&pass, &format!("For Bevy 0.19 and 0.20. {file}.wgsl has the steps."))
        + &rust(plan, &pass, &knobs);
    Ok(vec![
        OutputFile::text(format!("{file}.wgsl"), shader),
        OutputFile::text(format!("{file}.rs"), rust),
    ])
}

fn value_of(source: &Source) -> Option<&'static str> {
    let &Source::Frame(input) = source else { return None };
    Some(match input {
        FrameInput::Resolution => "vec3(picture_size, 1.0)",
        FrameInput::Time => "globals.time",
        FrameInput::TimeDelta => "globals.delta_time",
        FrameInput::FrameRate => "1.0 / max(globals.delta_time, 0.0001)",
        FrameInput::Frame => "i32(globals.frame_count)",
        FrameInput::Date => "inputs.start_date + vec4(0.0, 0.0, 0.0, globals.time)",
        FrameInput::Upward => "-sign(dpdy(mesh.uv.y))",
        _ => return None,
    })
}

fn entry_point(globals: &[(Source, String)]) -> String {
    let assign =
        |(source, name): &(Source, String)| Some(format!("    {name} = {};\n", value_of(source)?));
    let assignments: String = globals.iter().filter_map(assign).collect();
    format!(
        "
@fragment
fn fragment(mesh: VertexOutput) -> @location(0) vec4f {{
    let mesh_steps = sqrt(dpdx(mesh.uv) * dpdx(mesh.uv) + dpdy(mesh.uv) * dpdy(mesh.uv));
    let picture_size = select(round(1.0 / mesh_steps), inputs.mesh_size, inputs.mesh_size.x > 0.0);
{assignments}
    // `uv` runs down, and the site's y up. Rounding gives each pixel its exact centre.
    let mesh_colour = saturate({SHADE}(round(vec2(mesh.uv.x, 1.0 - mesh.uv.y) * picture_size * 64.0) / 64.0));
    return vec4(srgb_to_linear(mesh_colour.rgb), mesh_colour.a);
}}
"
    )
}

/// The type of a field, and its first value. The block holds a `bool` as a number.
fn field(knob: &Knob) -> (String, String) {
    let (scalar, letter) = match knob.ty.component {
        Component::Float => ("f32", ""),
        Component::Int => ("i32", "I"),
        Component::Uint | Component::Bool => ("u32", "U"),
    };
    let numbers = knob.numbers().join(", ").replace("true", "1").replace("false", "0");
    let vector = format!("{letter}Vec{}", knob.ty.rows);
    match knob.ty.rows {
        1 => (scalar.to_owned(), numbers),
        _ if knob.value.iter().all(|&number| number == 0.0) => {
            (vector.clone(), format!("{vector}::ZERO"))
        }
        _ => (vector.clone(), format!("{vector}::new({numbers})")),
    }
}

fn rust(plan: &mut Plan, pass: &CompiledPass, knobs: &[Knob]) -> String {
    let (mut members, mut fields, mut values) =
        (Members::new(RUST_KEYWORDS), String::new(), String::new());
    for knob in knobs {
        let (name, (ty, value)) =
            (members.claim(Name::new(&knob.name, "value").snake()), field(knob));
        // Clippy and rustc refuse some characters in a comment.
        knob.description.iter().for_each(|text| {
            _ = writeln!(fields, "    /// {}", text.replace(|c: char| !c.is_ascii(), "?"))
        });
        _ = writeln!(fields, "    #[uniform(0)]\n    pub {name}: {ty},");
        _ = writeln!(values, "            {name}: {value},");
    }
    for slot in &pass.textures {
        let name = members.claim(Name::new(&slot.name, "picture").snake());
        let dimension = match slot.dimension {
            Dimension::Flat => "",
            Dimension::Cube => ", dimension = \"cube\"",
            Dimension::Volume => ", dimension = \"3d\"",
        };
        let (texture, sampler) = (slot.texture_binding(), slot.sampler_binding());
        _ = writeln!(
            fields,
            "    #[texture({texture}{dimension})]\n    #[sampler({sampler})]\n    pub {name}: Option<Handle<Image>>,"
        );
        let sampling = plan.sampling(pass, &slot.name);
        let value = match plan.feed(pass, &slot.name, sampler_type(slot)) {
            Feed::Picture(files) if slot.dimension == Dimension::Flat => {
                let filter = if sampling.filter == Filter::Nearest { "nearest" } else { "linear" };
                let wrap = match sampling.wrap {
                    Wrap::Clamp => "ClampToEdge",
                    Wrap::Repeat => "Repeat",
                    Wrap::Mirror => "MirrorRepeat",
                };
                let how = format!("ImageSamplerDescriptor::{filter}(), ImageAddressMode::{wrap}");
                format!("Some(picture(assets, \"shaders/{}\", {how}))", files[0])
            }
            _ => "None".to_owned(),
        };
        if sampling.filter == Filter::Mipmap {
            plan.warn(
                use_of(pass, &slot.name),
                format!(
                    "`{}` is read through mipmaps, which Bevy does not make for a PNG",
                    slot.name
                ),
            );
        }
        _ = writeln!(values, "            {name}: {value},");
    }
    let has_pictures = values.contains("picture(assets");
    let (loader, assets) = if has_pictures { (LOADER, "assets") } else { ("", "_assets") };
    let uses = if has_pictures {
        "use bevy::image::{ImageAddressMode, ImageLoaderSettings, ImageSampler, ImageSamplerDescriptor};\n"
    } else {
        ""
    };
    let (file, material) = (plan.name.snake(), plan.name.pascal() + "Material");
    let alpha = if pass.keeps_alpha { "Blend" } else { "Opaque" };
    format!(
        "{uses}use bevy::prelude::*;
use bevy::render::render_resource::AsBindGroup;
use bevy::shader::ShaderRef;
use bevy::sprite_render::{{AlphaMode2d, Material2d}};

#[derive(Asset, TypePath, AsBindGroup, Clone, Debug)]
pub struct {material} {{
{fields}}}

impl {material} {{
    /// The material with the values of its source.
    pub fn new({assets}: &AssetServer) -> Self {{
        Self {{
{values}        }}
    }}
}}

impl Material2d for {material} {{
    fn fragment_shader() -> ShaderRef {{
        \"shaders/{file}.wgsl\".into()
    }}

    fn alpha_mode(&self) -> AlphaMode2d {{
        AlphaMode2d::{alpha}
    }}
}}
{loader}"
    )
}
