//! GLSL ES 3.00 and GLSL 4.50, a file for each stage.

use std::collections::BTreeSet;

use super::interface::{Interface, Member, Port};
use super::write::{Form, Speller, Syntax, Writer};
use super::{Language, Prepared, Remarks};
use crate::frontend::Stage;
use crate::frontend::tree::{BinaryOp, Tree, Variable};
use crate::frontend::types::{Scalar, Type, Types};
use crate::lower::{BLOCK_BINDING, Extent};

/// The name by which a host finds the uniform block.
pub(crate) const BLOCK_NAME: &str = "InputsBlock";

const FULL_SCREEN: &str = "\
// One triangle that covers the target.
void main() {
    gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? -3.0 : 1.0, 0.0, 1.0);
}
";

/// The name by which a host finds a sampler. An author's own may be reserved in these versions.
pub(crate) fn sampler_name(index: u32) -> String {
    format!("iChannel{index}")
}

/// The fragment stage, then the vertex stage unless the pass is trimmed.
pub(super) fn write(
    Prepared { fragment, vertex, interface, extent }: &Prepared,
    remarks: &Remarks,
    language: Language,
    header: &str,
) -> Vec<String> {
    let (glsl, ports) = (Glsl(language), &interface.ports);
    // Browsers take `#version` on the first line only.
    let version = if glsl.is_desktop() { "450 core" } else { "300 es" };
    let opening = format!("#version {version}\n{header}");
    let write = |Stage { tree, start }: &Stage, ports: Vec<String>| {
        let mut writer = Writer::new(opening.clone(), tree, remarks, &glsl);
        glsl.resources(&mut writer, tree, interface);
        writer.paragraph(ports);
        writer.items(Some((*start, "void main()")));
        writer.finish()
    };
    let colour = format!("layout(location = 0) out vec4 {};", ports.colour);
    let fragment = write(fragment, glsl.varyings(&ports.varyings, "in").chain([colour]).collect());
    let vertex = match (extent, vertex) {
        (Extent::Whole, Some(vertex)) => vertex,
        (Extent::Whole, None) => return vec![fragment, opening + FULL_SCREEN],
        _ => return vec![fragment],
    };
    let attributes =
        ports.attributes.iter().enumerate().map(|(location, Port { name, ty, .. })| {
            format!("layout(location = {location}) in {} {name};", glsl.basic_type(*ty))
        });
    vec![fragment, write(vertex, attributes.chain(glsl.varyings(&ports.varyings, "out")).collect())]
}

pub(super) struct Glsl(pub Language);

impl Glsl {
    /// Only desktop GLSL can state a binding, or a varying's location.
    fn is_desktop(&self) -> bool {
        self.0 == Language::Glsl450
    }

    fn resources(&self, writer: &mut Writer, tree: &Tree, interface: &Interface) {
        let textures =
            || interface.textures.iter().map(|it| (it, Type::Sampler(Scalar::Float, it.shape)));
        if !self.is_desktop() {
            let parameters = tree.variables.iter().filter(|it| it.mentions > 0).map(|it| it.ty);
            let samplers = parameters.filter(|ty| matches!(ty, Type::Sampler(..)));
            let samplers = samplers.chain(textures().map(|(_, ty)| ty));
            let types = [Type::FLOAT, Type::INT].into_iter().chain(samplers);
            let names: BTreeSet<_> = types.map(|ty| self.basic_type(ty)).collect();
            writer.paragraph(names.iter().map(|name| format!("precision highp {name};")));
        }
        if !interface.members.is_empty() {
            self.block(writer, interface);
        }
        writer.paragraph(textures().map(|(texture, ty)| {
            let declaration = format!("uniform {} {};", self.basic_type(ty), texture.name);
            self.with_layout("binding", texture.index as usize, declaration)
        }));
    }

    fn block(&self, writer: &mut Writer, Interface { block, members, .. }: &Interface) {
        let binding =
            if self.is_desktop() { format!(", binding = {BLOCK_BINDING}") } else { String::new() };
        writer.line(&format!("layout(std140{binding}) uniform {block} "));
        writer.braces(|writer| {
            for Member { name, ty, elements, span, .. } in members {
                let length = elements.map(|length| format!("[{length}]")).unwrap_or_default();
                writer.declared_at(*span, &format!("{} {name}{length};", self.basic_type(*ty)));
            }
        });
        writer.put(";");
    }

    fn varyings(&self, ports: &[Port], direction: &str) -> impl Iterator<Item = String> {
        ports.iter().enumerate().map(move |(location, Port { name, ty, is_flat })| {
            let flat = if *is_flat { "flat " } else { "" };
            let declaration = format!("{flat}{direction} {} {name};", self.basic_type(*ty));
            self.with_layout("location", location, declaration)
        })
    }

    fn with_layout(&self, what: &str, number: usize, declaration: String) -> String {
        if self.is_desktop() {
            format!("layout({what} = {number}) {declaration}")
        } else {
            declaration
        }
    }
}

impl Syntax for Glsl {
    fn language(&self) -> Language {
        self.0
    }

    fn basic_type(&self, ty: Type) -> String {
        Types::default().name(ty)
    }

    fn swizzle_sets(&self) -> &'static [&'static str] {
        &["rgba", "stpq"]
    }

    fn qualifiers(&self, variable: &Variable) -> &'static str {
        if variable.is_const { "const " } else { "" }
    }

    fn sampler_parameter(&self, parameter: &Variable) -> String {
        format!("{} {}", self.basic_type(parameter.ty), parameter.name)
    }

    /// A division, since glslang does not count `uintBitsToFloat` as constant.
    fn not_finite(&self, value: f32) -> Form {
        let dividend = if value.is_nan() { 0.0 } else { value.signum() };
        let [dividend, zero] = [dividend, 0.0].map(|number| Form::Word(format!("{number:?}")));
        Form::binary(BinaryOp::Divide, dividend, zero)
    }

    fn short_value(&self, speller: Speller, ty: Type, bits: &[u32]) -> Option<Form> {
        let is_short = bits.iter().all(|&each| each == bits[0])
            && (bits[0] == 0 || matches!(ty, Type::Vector(..)));
        let scalar = Type::Vector(ty.scalar().filter(|_| is_short)?, 1);
        Some(Form::Call(self.basic_type(ty), vec![speller.value(scalar, bits)]))
    }
}
