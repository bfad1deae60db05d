//! HLSL for shader model 5.0 and later, with both stages in one file.

mod syntax;

use std::collections::BTreeSet;

use super::interface::{Interface, Member, Port, Ports, Texture};
use super::names::sampler_of;
use super::rewrite::walk;
use super::write::Writer;
use super::{Prepared, Remarks};
use crate::frontend::tree::{ExprKind, Tree};
use crate::frontend::types::{Scalar, Type};
use crate::lower::{BLOCK_BINDING, Extent, FRAGMENT_ENTRY, VERTEX_ENTRY};
pub(super) use syntax::Hlsl;
use syntax::{HELPERS, type_name};

const MATRIX_NOTE: &str = "\
// A row of a matrix here is a column in GLSL, so `m[i]` means the same, and `a * b` is `mul(b, a)`.";

const FULL_SCREEN: &str = "\
// One triangle that covers the target.
float4 vs_main(uint index : SV_VertexID) : SV_Position {
    return float4(index == 1u ? 3.0 : -1.0, index == 2u ? 3.0 : -1.0, 0.5, 1.0);
}";

pub(super) fn write(
    Prepared { fragment, vertex, interface, extent }: &Prepared,
    remarks: &Remarks,
    prefix: &str,
    header: String,
) -> String {
    let hlsl = &Hlsl { prefix };
    let trees: Vec<_> = [fragment].into_iter().chain(vertex).map(|stage| &stage.tree).collect();
    let Ports { attributes, varyings, position, .. } = &interface.ports;
    let position = format!("float4 {position} : SV_Position");

    let mut writer = Writer::new(header, &fragment.tree, remarks, hlsl);
    resources(&mut writer, interface);
    support(&mut writer, &trees, prefix);
    let inputs = [position.clone()].into_iter().chain(parameters(varyings, ""));
    let head = format!("float4 {prefix}{FRAGMENT_ENTRY}({}) : SV_Target", list(inputs));
    writer.items(Some((fragment.start, &head)));
    let Some(vertex) = vertex else {
        if *extent == Extent::Whole {
            writer.paragraph(
                FULL_SCREEN.replace(VERTEX_ENTRY, &format!("{prefix}{VERTEX_ENTRY}")).lines(),
            );
        }
        return writer.finish();
    };
    let mut writer = Writer::new(writer.finish(), &vertex.tree, remarks, hlsl);
    let outputs = [format!("out {position}")].into_iter().chain(parameters(varyings, "out "));
    let all = list(parameters(attributes, "").chain(outputs));
    writer.items(Some((vertex.start, &format!("void {prefix}{VERTEX_ENTRY}({all})"))));
    writer.finish()
}

/// Every member states its offset, since compilers pack what follows an array differently.
fn block(writer: &mut Writer, Interface { block, members, .. }: &Interface) {
    writer.line(&format!("cbuffer {block} : register(b{BLOCK_BINDING}) "));
    writer.braces(|writer| {
        for Member { name, ty, elements, offset, span } in members {
            let order = if let Type::Matrix(..) = ty { "row_major " } else { "" };
            let length = elements.map(|length| format!("[{length}]")).unwrap_or_default();
            let (register, component) =
                (offset / 16, ["", ".y", ".z", ".w"][*offset as usize / 4 % 4]);
            let ty = type_name(*ty);
            let line = format!("{order}{ty} {name}{length} : packoffset(c{register}{component});");
            writer.declared_at(*span, &line);
        }
    });
    writer.put(";");
}

fn resources(writer: &mut Writer, interface: &Interface) {
    if !interface.members.is_empty() {
        block(writer, interface);
    }
    writer.paragraph(interface.textures.iter().flat_map(|Texture { name, shape, index }| {
        let ty = type_name(Type::Sampler(Scalar::Float, *shape));
        [
            format!("{ty} {name} : register(t{index});"),
            format!("SamplerState {} : register(s{index});", sampler_of(name)),
        ]
    }));
}

/// Writes the helpers that the code calls, and says how its matrices are laid out.
pub(super) fn support(writer: &mut Writer, trees: &[&Tree], prefix: &str) {
    let (mut calls, mut has_matrices) = (BTreeSet::new(), false);
    for tree in trees {
        for id in walk::expressions(tree) {
            has_matrices |= matches!(tree[id].ty, Type::Matrix(..));
            if let ExprKind::Builtin(builtin, arguments) = &tree[id].kind {
                calls.insert((builtin.name, type_name(tree[arguments[0]].ty)));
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
            writer.paragraph(
                text.replace("T ", &format!("{ty} "))
                    .replacen(" ", &format!(" {prefix}"), 1)
                    .lines(),
            );
        }
    }
}

fn parameters(ports: &[Port], direction: &str) -> impl Iterator<Item = String> {
    ports.iter().enumerate().map(move |(location, Port { name, ty, is_flat })| {
        let flat = if *is_flat { "nointerpolation " } else { "" };
        format!("{direction}{flat}{} {name} : LOC{location}", type_name(*ty))
    })
}

fn list(parameters: impl Iterator<Item = String>) -> String {
    match &parameters.collect::<Vec<_>>()[..] {
        [only] => only.clone(),
        all => format!("\n    {}\n", all.join(",\n    ")),
    }
}
