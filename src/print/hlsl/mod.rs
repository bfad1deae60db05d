//! HLSL for shader model 5.0 and later, with both stages in one file.

mod syntax;

use std::collections::BTreeSet;

use super::interface::{Interface, Member, Port, Ports, Texture};
use super::names::sampler_of;
use super::rewrite::walk;
use super::write::{Syntax, Writer};
use super::{BLOCK_NAME, Prepared, Remarks};
use crate::frontend::tree::{ExprKind, Tree};
use crate::frontend::types::{Scalar, Type};
use crate::lower::{BLOCK_BINDING, FRAGMENT_ENTRY, VERTEX_ENTRY};
use syntax::Hlsl;

const HELPERS: &str = include_str!("helpers.hlsl");

const MATRIX_NOTE: &str = "\
// A row of a matrix here is a column in GLSL, so `m[i]` means the same, and `a * b` is `mul(b, a)`.";

const FULL_SCREEN: &str = "\
// One triangle that covers the target.
float4 vs_main(uint index : SV_VertexID) : SV_Position {
    return float4(index == 1u ? 3.0 : -1.0, index == 2u ? 3.0 : -1.0, 0.5, 1.0);
}";

pub(super) fn write(
    Prepared { fragment, vertex, interface }: &Prepared,
    remarks: &Remarks,
    header: String,
) -> String {
    let trees: Vec<_> = [fragment].into_iter().chain(vertex).map(|stage| &stage.tree).collect();
    let Ports { attributes, varyings, position, .. } = &interface.ports;
    let position = format!("float4 {position} : SV_Position");

    let mut writer = Writer::new(header, &fragment.tree, remarks, &Hlsl);
    resources(&mut writer, interface);
    support(&mut writer, &trees);
    let inputs = [position.clone()].into_iter().chain(parameters(varyings, ""));
    writer.items(fragment.start, &format!("float4 {FRAGMENT_ENTRY}({}) : SV_Target", list(inputs)));
    let Some(vertex) = vertex else {
        writer.paragraph(FULL_SCREEN.lines());
        return writer.finish();
    };
    let mut writer = Writer::new(writer.finish(), &vertex.tree, remarks, &Hlsl);
    let outputs = [format!("out {position}")].into_iter().chain(parameters(varyings, "out "));
    let all = list(parameters(attributes, "").chain(outputs));
    writer.items(vertex.start, &format!("void {VERTEX_ENTRY}({all})"));
    writer.finish()
}

/// Every member states its offset, since compilers pack what follows an array differently.
fn resources(writer: &mut Writer, interface: &Interface) {
    writer.line(&format!("cbuffer {BLOCK_NAME} : register(b{BLOCK_BINDING}) "));
    writer.braces(|writer| {
        for Member { name, ty, elements, offset, span } in &interface.members {
            let order = if let Type::Matrix(..) = ty { "row_major " } else { "" };
            let length = elements.map(|length| format!("[{length}]")).unwrap_or_default();
            let (register, component) =
                (offset / 16, ["", ".y", ".z", ".w"][*offset as usize / 4 % 4]);
            let ty = Hlsl.basic_type(*ty);
            let line = format!("{order}{ty} {name}{length} : packoffset(c{register}{component});");
            writer.declared_at(*span, &line);
        }
    });
    writer.put(";");
    writer.paragraph(interface.textures.iter().flat_map(|Texture { name, shape, index }| {
        let ty = Hlsl.basic_type(Type::Sampler(Scalar::Float, *shape));
        [
            format!("{ty} {name} : register(t{index});"),
            format!("SamplerState {} : register(s{index});", sampler_of(name)),
        ]
    }));
}

/// Writes the helpers that the code calls, and says how its matrices are laid out.
fn support(writer: &mut Writer, trees: &[&Tree]) {
    let (mut calls, mut has_matrices) = (BTreeSet::new(), false);
    for tree in trees {
        for id in walk::expressions(tree) {
            has_matrices |= matches!(tree[id].ty, Type::Matrix(..));
            if let ExprKind::Builtin(builtin, arguments) = &tree[id].kind {
                calls.insert((builtin.name, Hlsl.basic_type(tree[arguments[0]].ty)));
            }
        }
    }
    writer.paragraph(has_matrices.then_some(MATRIX_NOTE));
    for (name, ty) in calls {
        let (generic, own) = (format!("T {name}(T "), format!(" {name}({ty} "));
        let defines = |text: &&str| {
            text.starts_with(&generic)
                || text.lines().next().is_some_and(|head| head.contains(&own))
        };
        if let Some(text) = HELPERS.split("\n\n").find(defines) {
            writer.paragraph(text.replace("T ", &format!("{ty} ")).lines());
        }
    }
}

fn parameters(ports: &[Port], direction: &str) -> impl Iterator<Item = String> {
    ports.iter().enumerate().map(move |(location, Port { name, ty, is_flat })| {
        let flat = if *is_flat { "nointerpolation " } else { "" };
        format!("{direction}{flat}{} {name} : LOC{location}", Hlsl.basic_type(*ty))
    })
}

fn list(parameters: impl Iterator<Item = String>) -> String {
    match &parameters.collect::<Vec<_>>()[..] {
        [only] => only.clone(),
        all => format!("\n    {}\n", all.join(",\n    ")),
    }
}
