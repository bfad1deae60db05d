//! Godot 3 and 4: a `canvas_item` shader for each pass, and a scene whose script plays them.

mod scene;

use std::fmt::Write;

use super::knob::Knob;
use super::name::Name;
use super::plan::{Plan, start_of, use_of};
use crate::diagnostic::Diagnostic;
use crate::emit::OutputFile;
use crate::frontend::inputs::FrameInput;
use crate::frontend::types::{Type, Types};
use crate::lower::Component;
use crate::print::{self, Embedding, Input, Language, Listing, Naming, Reading, Remarks, Source};
use crate::program::{CompiledPass, Program};
use crate::project::{Filter, Role, Sampling, Wrap};
use scene::Material;

const OURS: [&str; 5] = ["node_size", "node_steps", "picture_size", "pixel_place", "is_discarded"];

fn extension(language: Language) -> &'static str {
    if language == Language::Godot3 { "shader" } else { "gdshader" }
}

/// The Image's file has the shader's name, and another pass's has the pass's after it.
fn stem(name: &Name, pass: &CompiledPass) -> String {
    if pass.role == Role::Image {
        name.snake()
    } else {
        format!("{}_{}", name.snake(), pass.id.key())
    }
}

/// An include file for Godot 4, or text to paste for Godot 3.
pub(super) fn library(
    program: &Program,
    language: Language,
    prefix: &str,
) -> Result<Vec<OutputFile>, Diagnostic> {
    let (name, extension) = (
        Name::new(&program.name, "shader"),
        if language == Language::Godot3 { "shader" } else { "gdshaderinc" },
    );
    let file = |pass| {
        let text = program.printed_library(pass, Naming::new(language, prefix))?;
        Ok(OutputFile::text(format!("{}.{extension}", stem(&name, pass)), text))
    };
    program.offering_passes().map(file).collect()
}

pub(super) fn write(plan: &mut Plan, language: Language) -> Result<Vec<OutputFile>, Diagnostic> {
    let (mut files, mut materials) = (Vec::new(), Vec::new());
    for pass in plan.passes.clone() {
        let (text, material) = shader(plan, pass, language)?;
        files.insert(0, OutputFile::text(material.file.clone(), text));
        materials.push(material);
    }
    if let [buffer, _, ..] = plan.passes[..] {
        plan.warn(
            start_of(buffer),
            "a buffer holds floats of 16 bits in Godot, and of 32 on the site".to_owned(),
        );
    }
    files.extend(scene::files(&plan.name, &materials, language));
    Ok(files)
}

fn shader(
    plan: &mut Plan,
    pass: &CompiledPass,
    language: Language,
) -> Result<(String, Material), Diagnostic> {
    let (remarks, is_old) = (Remarks::new(&pass.map), language == Language::Godot3);
    let is_given = &|source: &Source| match source {
        Source::Frame(FrameInput::Resolution | FrameInput::Upward) => true,
        // Godot 3.2 has `TIME` only in `fragment()`.
        other => is_old && *other == Source::Frame(FrameInput::Time),
    };
    let reading = &|sampler: &str| {
        let Sampling { filter, wrap, flip } = plan.sampling(pass, sampler);
        Reading { is_turned: flip, state: (!is_old).then_some((filter, wrap)) }
    };
    let embedded = print::embedded(
        pass,
        &remarks,
        &Embedding { language: Some(language), has_globals: false, is_given, reading },
    );
    // What is refused may be in a function that a pass has made.
    let embedded = embedded.map_err(|it| {
        if it.location().is_some() { it } else { it.with_label(start_of(pass), "") }
    })?;
    let naming = Naming { is_host_macro: |name| OURS.contains(&name), ..Naming::new(language, "") };
    let listing = Listing::new(embedded.stage, &remarks, naming);

    let mut material = Material::new(
        format!("{}.{}", stem(&plan.name, pass), extension(language)),
        pass,
        plan.program,
    );
    let (mut parameters, mut inputs) = (String::new(), String::new());
    for input @ Input { source, name, ty, .. } in &listing.inputs {
        if let (Source::Uniform(sampler), Type::Sampler(..)) = (source, ty) {
            let sampling = plan.sampling(pass, sampler);
            let hints = sampler_hints(sampling, is_old)
                .ok_or_else(|| plan.refusal(use_of(pass, sampler), "mirror a texture"))?;
            _ = writeln!(parameters, "uniform {}{hints};", input.declaration);
            material.channels.push((name.clone(), *ty, plan.feed(pass, sampler, *ty), sampling));
        } else if let Some(knob) = Knob::of(plan.program, source) {
            if knob.ty.elements.is_some() && knob.value.iter().any(|&it| it != 0.0) {
                return Err(plan.refusal(
                    start_of(pass),
                    &format!("give the array `{}` a default", knob.name),
                ));
            }
            let is_fed = matches!(source, Source::Frame(_));
            *(if is_fed { &mut inputs } else { &mut parameters }) +=
                &uniform(&input.declaration, &knob, is_old);
            material.parameters.extend((!is_fed).then(|| name.clone()));
        }
    }
    let scene = plan.name.snake();
    let needs_script = !inputs.is_empty() || plan.passes.len() > 1 || !material.channels.is_empty();
    let size = Knob::new(
        "node_size",
        &[0.0; 2],
        "The node's size in pixels. Zero has it measured on the screen.",
    );
    inputs.insert_str(0, &uniform("vec2 node_size", &size, is_old));
    let steps = match (pass.role, needs_script) {
        (Role::Image, true) => format!(
            "Copy this folder into the project, and add {scene}.tscn to a scene. Its script feeds this shader."
        ),
        (Role::Image, false) => format!(
            "Give a `ColorRect` a `ShaderMaterial` with this shader, or add {scene}.tscn to a scene."
        ),
        _ => format!("{scene}.tscn draws it into a viewport, with its bottom row first."),
    };
    let digits = if is_old {
        "\nGodot 3 keeps six digits of a number, so a longer one is written as a sum."
    } else {
        ""
    };
    let mode = if pass.role == Role::Image { "" } else { "render_mode blend_disabled;\n" };
    let group = if is_old { "" } else { "group_uniforms inputs;\n" };
    let gap = if parameters.is_empty() { "" } else { "\n" };
    let header = plan.header(pass, &(steps + digits));
    let opening =
        format!("{header}shader_type canvas_item;\n{mode}\n{parameters}{gap}{group}{inputs}");
    Ok((
        listing.write(opening) + &entry_point(pass, listing.start(), &embedded.arguments),
        material,
    ))
}

/// `None` if Godot 4 has no hint for it. In Godot 3 these belong to the texture.
fn sampler_hints(Sampling { filter, wrap, .. }: Sampling, is_old: bool) -> Option<String> {
    let filter = match filter {
        Filter::Nearest => "filter_nearest",
        Filter::Linear => "filter_linear",
        Filter::Mipmap => "filter_linear_mipmap",
    };
    match wrap {
        _ if is_old => Some(String::new()),
        Wrap::Clamp => Some(format!(" : hint_default_black, {filter}, repeat_disable")),
        Wrap::Repeat => Some(format!(" : hint_default_black, {filter}, repeat_enable")),
        Wrap::Mirror => None,
    }
}

fn uniform(declaration: &str, knob: &Knob, is_old: bool) -> String {
    let hint = match (knob.range, knob.ty.component) {
        _ if knob.is_colour && !is_old => " : source_color".to_owned(),
        _ if knob.is_colour && knob.ty.rows == 4 => " : hint_color".to_owned(),
        (Some((min, max, step)), Component::Float | Component::Int) => {
            let numbers: Vec<_> =
                [min, max].into_iter().chain(step).map(|it| knob.number(it)).collect();
            format!(" : hint_range({})", numbers.join(", "))
        }
        _ => String::new(),
    };
    let mut numbers = knob.numbers();
    if knob.ty.component == Component::Uint {
        let spelt = |&it: &f64| {
            if is_old { format!("uint({})", (it as u32).cast_signed()) } else { format!("{it}u") }
        };
        numbers = knob.value.iter().map(spelt).collect();
    }
    let construct = |ty, parts: &[String]| {
        let parts = if parts.iter().all(|it| *it == parts[0]) && !matches!(ty, Type::Matrix(..)) {
            &parts[..1]
        } else {
            parts
        };
        format!("{}({})", Types::default().name(ty), parts.join(", "))
    };
    let value = match knob.ty.element() {
        _ if knob.ty.elements.is_some() => String::new(),
        Type::Vector(_, 1) => format!(" = {}", numbers[0]),
        ty @ Type::Matrix(_, rows) => {
            let columns: Vec<_> =
                numbers.chunks(rows.into()).map(|it| construct(Type::vec(rows), it)).collect();
            format!(" = {}", construct(ty, &columns))
        }
        ty => format!(" = {}", construct(ty, &numbers)),
    };
    // Godot 4 shows a comment of this form in its inspector.
    let comment = knob.description.as_ref().map(|text| match is_old {
        true => format!("// {text}\n"),
        false => format!("/** {} */\n", text.replace("*/", "* /")),
    });
    format!("{}uniform {declaration}{hint}{value};\n", comment.unwrap_or_default())
}

fn entry_point(pass: &CompiledPass, shade: &str, arguments: &[Source]) -> String {
    let (remark, place, sign) = match pass.role {
        Role::Image => ("`UV` runs down, and the site's y up. ", "vec2(UV.x, 1.0 - UV.y)", "-"),
        _ => ("", "UV", ""),
    };
    let argument = |source: &Source| match source {
        Source::Frame(FrameInput::Resolution) => "vec3(picture_size, 1.0)".to_owned(),
        Source::Frame(FrameInput::Upward) => format!("{sign}sign(dFdy(UV.y))"),
        Source::Frame(_) => "TIME".to_owned(),
        Source::Discarded => "is_discarded".to_owned(),
        Source::Place | Source::Uniform(_) => "pixel_place".to_owned(),
    };
    let (flag, test) = match arguments.contains(&Source::Discarded) {
        true => (
            "    bool is_discarded = false;\n",
            "    if (is_discarded) {\n        discard;\n    }\n",
        ),
        false => ("", ""),
    };
    let arguments = arguments.iter().map(argument).collect::<Vec<_>>().join(", ");
    format!(
        "
void fragment() {{
    vec2 node_steps = sqrt(dFdx(UV) * dFdx(UV) + dFdy(UV) * dFdy(UV));
    vec2 picture_size = node_size.x > 0.0 ? node_size : round(1.0 / node_steps);
    // {remark}Rounding gives each pixel its exact centre.
    vec2 pixel_place = round({place} * picture_size * 64.0) / 64.0;
{flag}    COLOR = {shade}({arguments});
{test}}}
"
    )
}
