//! three.js: a module that holds the shader, the player that it extends, and a page that shows both.

use std::collections::BTreeMap;
use std::fmt::Write;

use serde_json::{Value, json};

use super::knob::Knob;
use super::plan::{Feed, Plan};
use crate::diagnostic::Diagnostic;
use crate::emit::OutputFile;
use crate::frontend::inputs::FrameInput;
use crate::frontend::types::Type;
use crate::lower::Component;
use crate::print::{self, Embedding, Input, Language, Listing, Naming, Reading, Remarks, Source};
use crate::program::CompiledPass;
use crate::project::{Role, Size};

const PLAYER: &str = include_str!("shader_player.js");
const PAGE: &str = include_str!("page.html");

const PRECISIONS: &str = "precision highp float;\nprecision highp int;\n";

/// three.js puts numbers in place of these, also inside a longer word.
const REPLACED: &str = "
    NUM_DIR_LIGHT NUM_SPOT_LIGHT NUM_POINT_LIGHT NUM_HEMI_LIGHT NUM_RECT_AREA_LIGHT NUM_SUN_LIGHT NUM_LIGHT_PROBE
    NUM_CLIPPING_PLANES UNION_CLIPPING_PLANES";

pub(super) fn write(plan: &mut Plan) -> Result<Vec<OutputFile>, Diagnostic> {
    let (mut codes, mut passes, mut knobs) = (String::new(), String::new(), Vec::new());
    for pass in plan.passes.clone() {
        let remarks = Remarks::new(&pass.map);
        let is_given = &|source: &Source| *source == Source::Frame(FrameInput::Upward);
        let reading = &|_: &str| Reading { is_turned: false, state: None };
        let embedded = print::embedded(
            pass,
            &remarks,
            &Embedding { language: Some(Language::GlslEs), has_globals: true, is_given, reading },
        )?;
        let naming = Naming {
            is_host_global: |name| {
                ["vPlace", "pictureSize", "outColor", "projectionMatrix", "modelViewMatrix"]
                    .contains(&name)
            },
            is_host_macro: |name| ["SHADER_TYPE", "SHADER_NAME"].contains(&name),
            ..Naming::new(Language::GlslEs, "")
        };
        let listing = Listing::new(embedded.stage, &remarks, naming);
        let upward = embedded.globals.first().map(|&(_, id)| listing.name_of(id));
        let constant = format!("{}_code", pass.id.key().replace('-', "$")).to_uppercase();
        _ = write!(
            codes,
            "const {constant} = /* glsl */ `\n{}`;\n\n",
            quoted(&code(pass, &listing, upward))
        );
        passes += &described(plan, pass, &constant, &listing.inputs);
        for Input { source, name, .. } in
            listing.inputs.iter().filter(|it| matches!(it.source, Source::Uniform(_)))
        {
            let is_new = knobs.iter().all(|(known, _)| known != name);
            knobs.extend(
                Knob::of(plan.program, source).filter(|_| is_new).map(|knob| (name.clone(), knob)),
            );
        }
    }
    let parameters: String =
        knobs.iter().map(|(name, knob)| format!("\n  {name}: {},", parameter(knob))).collect();
    let (file, class) = (plan.name.snake(), plan.name.pascal() + "Shader");
    let steps = format!(
        "  const shader = new {class}();\n\
         \x20 scene.add(new THREE.Mesh(new THREE.PlaneGeometry(16, 9), shader.material));\n\
         \x20 shader.setSize(1280, 720);\n\
         \x20 shader.update(renderer, seconds); // before each frame\n\
         Keep shader_player.js and any pictures beside this file. Set a parameter as `shader.parameters.NAME.value`.\n\
         To see it, run `npm install three` here, serve the folder, and open index.html."
    );
    let module = format!(
        "{}import {{ ShaderPlayer }} from \"./shader_player.js\";\n\n\
         export const parameters = {{{parameters}{}}};\n\n\
         {codes}// In the order in which they run.\nconst PASSES = [\n{passes}];\n\n\
         export class {class} extends ShaderPlayer {{\n  constructor() {{\n    super(PASSES, parameters, import.meta.url);\n  }}\n}}\n\n\
         export default {class};\n",
        plan.header(plan.image(), &steps),
        if parameters.is_empty() { "" } else { "\n" },
    );
    let module = REPLACED
        .split_whitespace()
        .fold(module, |text, word| text.replace(word, &word.replacen('_', "", 1)));
    // Its own name must not be the player's.
    let file = if file == "shader_player" { file + "_2" } else { file };
    Ok(vec![
        OutputFile::text(format!("{file}.js"), module),
        OutputFile::text("shader_player.js".to_owned(), PLAYER.to_owned()),
        OutputFile::text("index.html".to_owned(), PAGE.replace("{{name}}", &file)),
    ])
}

fn code(pass: &CompiledPass, listing: &Listing, upward: Option<&str>) -> String {
    let precisions = match listing.inputs.iter().any(|it| matches!(it.ty, Type::Sampler(..))) {
        true => {
            "precision highp sampler2D;\nprecision highp sampler3D;\nprecision highp samplerCube;\n"
        }
        false => "",
    };
    let code = listing.write_with_uniforms(format!("{PRECISIONS}{precisions}"));
    let upward =
        upward.map(|name| format!("    {name} = sign(dFdy(vPlace.y));\n")).unwrap_or_default();
    let (remark, place) = match pass.role {
        Role::Image => {
            ("    // Rounding gives each pixel its exact centre.\n", "round(vPlace * 64.0) / 64.0")
        }
        _ => ("", "gl_FragCoord.xy"),
    };
    let shade = listing.start();
    format!(
        "{code}\nin vec2 vPlace;\nout vec4 outColor;\n\nvoid main() {{\n{upward}{remark}    outColor = {shade}({place});\n}}\n"
    )
}

/// `text` as it may stand between backticks.
fn quoted(text: &str) -> String {
    text.replace('\\', "\\\\").replace('`', "\\`").replace("${", "\\${")
}

/// JSON as a person would write it in JavaScript.
fn literal(value: &Value) -> String {
    match value {
        Value::Array(all) => {
            format!("[{}]", all.iter().map(literal).collect::<Vec<_>>().join(", "))
        }
        Value::Object(fields) => {
            let fields = fields.iter().filter(|(_, value)| !value.is_null());
            format!(
                "{{ {} }}",
                fields
                    .map(|(name, value)| format!("{name}: {}", literal(value)))
                    .collect::<Vec<_>>()
                    .join(", ")
            )
        }
        Value::Number(number) => number.to_string().trim_end_matches(".0").to_owned(),
        other => other.to_string(),
    }
}

fn parameter(knob: &Knob) -> String {
    let number = |&number: &f64| {
        if knob.ty.component == Component::Bool { json!(number != 0.0) } else { json!(number) }
    };
    let value = match &knob.value[..] {
        [only] if knob.is_simple() => number(only),
        all => all.iter().map(number).collect(),
    };
    let choices: Vec<_> = knob.choices.iter().map(|(value, label)| json!([value, label])).collect();
    literal(&json!({
        "value": value,
        "range": knob.range.filter(|_| choices.is_empty()).map(|(min, max, _)| [min, max]),
        "choices": Some(&choices).filter(|it| !it.is_empty()),
        "isWhole": (matches!(knob.ty.component, Component::Int | Component::Uint) && choices.is_empty()).then_some(true),
        "isColour": knob.is_colour.then_some(true),
        "description": knob.description.as_ref().filter(|_| choices.is_empty()),
    }))
}

fn described(plan: &mut Plan, pass: &CompiledPass, constant: &str, inputs: &[Input]) -> String {
    let mut channels = BTreeMap::new();
    for Input { source, name, ty, .. } in inputs {
        let (Source::Uniform(sampler), Type::Sampler(..)) = (source, ty) else { continue };
        let sampling = plan.sampling(pass, sampler);
        let (target, files) = match plan.feed(pass, sampler, *ty) {
            Feed::Target(target) => (Some(target.key().to_owned()), None),
            Feed::Picture(files) => (None, Some(files)),
            Feed::Keyboard => (None, None),
        };
        let is_keyboard = (target.is_none() && files.is_none()).then_some(true);
        let channel = json!({
            "target": target, "files": files, "isKeyboard": is_keyboard,
            "filter": sampling.filter.key(), "wrap": sampling.wrap.key(), "flip": sampling.flip.then_some(true),
        });
        channels.insert(name, literal(&channel));
    }
    let mut fields = vec![format!("code: {constant}")];
    if pass.role == Role::Image {
        fields.extend(pass.keeps_alpha.then(|| "keepsAlpha: true".to_owned()));
    } else {
        let spec = plan.program.targets.get(pass.target);
        let (size, scale) = match spec.size {
            Size::Fixed(size) => (Some(size), None),
            Size::Scaled(scale) => (None, Some(scale)),
            Size::Frame | Size::Computed(_) => (None, None),
        };
        let is_cube = (pass.role == Role::Cubemap).then_some(true);
        let target = json!({ "name": pass.target.key(), "format": spec.format.key(), "size": size, "scale": scale, "isCube": is_cube });
        fields.push(format!("target: {}", literal(&target)));
    }
    if !channels.is_empty() {
        let lines: String =
            channels.iter().map(|(name, channel)| format!("      {name}: {channel},\n")).collect();
        fields.push(format!("channels: {{\n{lines}    }}"));
    }
    match &fields[..] {
        [only] => format!("  {{ {only} }},\n"),
        all => format!("  {{\n    {},\n  }},\n", all.join(",\n    ")),
    }
}
