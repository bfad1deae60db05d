//! HLSL that needs nothing of its host but plain registers.

use naga::back::hlsl;

use super::tidy::{Language, tidy};
use super::{Job, Target, WriterError, binding};
use crate::lower::BLOCK_BINDING;
use crate::program::CompiledPass;

/// How naga starts the lines that declare its sampler heaps and their index buffer.
const HEAP_LINES: [&str; 3] =
    ["SamplerState naga", "SamplerComparisonState naga", "StructuredBuffer<"];

pub(super) fn write(job: &Job) -> Result<String, WriterError> {
    let Job { pass, header, .. } = job;
    let options = hlsl::Options {
        shader_model: hlsl::ShaderModel::V5_0,
        binding_map: registers(pass),
        restrict_indexing: false,
        force_loop_bounding: false,
        ..hlsl::Options::default()
    };
    let mut code = super::buffer_for(pass);
    let pipeline = hlsl::PipelineOptions::default();
    hlsl::Writer::new(&mut code, &options, &pipeline).write(job.text_module(), &pass.info, None)?;
    if !pass.textures.is_empty() {
        code = plain_samplers(&code);
    }
    if code.contains(" = Construct") || code.contains("ZeroValue") {
        code = constant_initialisers(&code);
    }
    if code.contains("])0") {
        code = zero_arrays(&code);
    }
    let mut text = header.text(Target::Hlsl);
    tidy(&code, Language::Hlsl, &[], &mut text);
    Ok(text)
}

fn registers(pass: &CompiledPass) -> hlsl::BindingMap {
    let textures = pass.textures.iter().flat_map(|slot| {
        [(slot.texture_binding(), slot.index), (slot.sampler_binding(), slot.index)]
    });
    let all = textures.chain([(BLOCK_BINDING, 0)]);
    all.map(|(at, register)| (binding(at), hlsl::BindTarget { register, ..Default::default() }))
        .collect()
}

/// naga reaches every sampler through a heap and an index buffer, which only wgpu's own Direct3D 12
/// back end binds. Each gets a register instead.
fn plain_samplers(code: &str) -> String {
    let mut text = String::with_capacity(code.len());
    for line in code.split_inclusive('\n') {
        if let Some(declaration) = line.strip_prefix("static const SamplerState ")
            && let Some((name, element)) = declaration.split_once(" = ")
            && let Some((_, register)) = element.trim_end_matches([']', ';', '\n']).rsplit_once('[')
        {
            text.extend(["SamplerState ", name, " : register(s", register, ");\n"]);
        } else if !HEAP_LINES.iter().any(|start| line.starts_with(start)) {
            text.push_str(line);
        }
    }
    text
}

/// naga builds every array, struct and zero with a function, and glslang takes a call in a global's
/// initialiser for recursion. There they become lists in braces, and casts.
fn constant_initialisers(code: &str) -> String {
    let mut text = String::with_capacity(code.len());
    for line in code.split_inclusive('\n') {
        let Some((head, value)) = line.split_once(" = ").filter(|_| line.starts_with("static "))
        else {
            text.push_str(line);
            continue;
        };
        text.extend([head, " = "]);
        let mut closers = Vec::new();
        for piece in value.split_inclusive(['(', ')', ' ']) {
            let callee = piece.strip_suffix('(');
            if callee.is_some_and(|callee| callee.starts_with("Construct")) {
                text.push('{');
                closers.push("}");
            } else if let Some(zero) = callee.and_then(|callee| zero_cast(code, callee)) {
                text.push_str(zero);
                closers.push("");
            } else if let Some(inside) = piece.strip_suffix(')') {
                text.extend([inside, closers.pop().unwrap_or(")")]);
            } else {
                text.push_str(piece);
                closers.extend(callee.map(|_| ")"));
            }
        }
    }
    text
}

/// What `function` returns, if it is one of those with which naga makes a zero.
fn zero_cast<'c>(code: &'c str, function: &str) -> Option<&'c str> {
    function.strip_prefix("ZeroValue")?;
    let (_, body) = code.split_once(&format!(" {function}() {{\n    return "))?;
    body.split(';').next()
}

/// glslang cannot cast zero to an array, as in `(float[4])0`. It can cast it to a struct that holds
/// the array, and so can Microsoft's compilers.
fn zero_arrays(code: &str) -> String {
    let mut text = String::with_capacity(code.len());
    let (mut item_start, mut declared) = (0, Vec::new());
    for mut line in code.split_inclusive('\n') {
        if line.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
            item_start = text.len();
        }
        while let Some((front, rest)) = line.split_once("])0")
            && let Some((before, ty)) = front.rsplit_once('(')
            && let Some((element, lengths)) = ty.split_once('[')
        {
            let name = format!("{}_x{}", element.trim_end_matches('_'), lengths.replace("][", "x"));
            text.extend([before, "((", &name, ")0).elements"]);
            if !declared.contains(&ty) {
                let definition =
                    format!("struct {name} {{\n    {element} elements[{lengths}];\n}};\n");
                text.insert_str(item_start, &definition);
                item_start += definition.len();
                declared.push(ty);
            }
            line = rest;
        }
        text.push_str(line);
    }
    text
}
