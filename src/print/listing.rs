//! The code of a library or a port, with no block and no entry point. The caller declares its inputs.

use lang_util::SmolStr;

use super::embed::Source;
use super::names::{self, Namer, Naming};
use super::rewrite::walk;
use super::write::{Syntax, Writer};
use super::{Language, Remarks, glsl, godot, hlsl};
use crate::frontend::Stage;
use crate::frontend::inputs::FrameInput;
use crate::frontend::source_map::Span;
use crate::frontend::tree::{ItemKind, Storage, VariableId};
use crate::frontend::types::Type;
use crate::order::Order;

/// A uniform or a sampler that the code reads.
pub(crate) struct Input {
    pub source: Source,
    /// What the code calls it.
    pub name: SmolStr,
    /// Its type, or that of its elements.
    pub ty: Type,
    /// `float3 name[2]`
    pub declaration: String,
    /// The author's declaration.
    span: Span,
}

/// A stage whose names are legal.
pub(crate) struct Listing<'a> {
    stage: Stage,
    remarks: &'a Remarks<'a>,
    naming: Naming<'a>,
    /// The frame's inputs, then the author's uniforms and samplers.
    pub inputs: Vec<Input>,
}

impl<'a> Listing<'a> {
    pub fn new(mut stage: Stage, remarks: &'a Remarks<'a>, naming: Naming<'a>) -> Self {
        let (tree, start, mut namer) = (&mut stage.tree, stage.start, Namer::new(naming));
        let mut read: Vec<_> = walk::mentioned(tree, walk::expressions(tree)).collect();
        read.order_by_key(|&id| (!matches!(tree[id].storage, Storage::Frame(_)), id));
        read.dedup();
        let mut inputs = Vec::new();
        for id in read {
            let Some(source) = Source::of(tree, id) else { continue };
            if (naming.language, &source) == (Language::Godot4, &Source::Frame(FrameInput::Time)) {
                tree[id].name = "TIME".into();
                continue;
            }
            let (whole, ty) = (tree[id].ty, tree.types.innermost(tree[id].ty));
            let name = namer.claim_for(&tree[id].name, whole);
            let length = tree.types.elements(whole).filter(|_| whole.is_aggregate());
            let length = length.map(|(_, length)| format!("[{length}]")).unwrap_or_default();
            let declaration = format!("{} {name}{length}", syntax(naming).basic_type(ty));
            let item = tree.items.iter().find(|item| item.kind == ItemKind::Variable(id));
            let span = item.map_or(Span::NONE, |item| item.span);
            tree[id].name = name.clone();
            inputs.push(Input { source, name, ty, declaration, span });
        }
        let (variables, is_idle) =
            (&tree.variables, tree.functions[start.0 as usize].body.iter().all(Vec::is_empty));
        tree.items.retain(|item| match item.kind {
            ItemKind::Variable(id) => {
                !matches!(variables[id.0 as usize].storage, Storage::Uniform(_))
            }
            other => other != ItemKind::Function(start) || !is_idle,
        });
        tree[start].name = namer.claim(&tree[start].name);
        names::name_stage(&mut stage, &mut namer);
        Self { stage, remarks, naming, inputs }
    }

    /// What the start is called.
    pub fn start(&self) -> &str {
        &self.stage.tree[self.stage.start].name
    }

    /// What a global is called.
    pub fn name_of(&self, id: VariableId) -> &str {
        &self.stage.tree[id].name
    }

    /// `opening`, then the code.
    pub fn write(&self, opening: String) -> String {
        self.write_with(opening, |_| {})
    }

    /// The same, with each input declared as a plain uniform.
    pub fn write_with_uniforms(&self, opening: String) -> String {
        self.write_with(opening, |writer| {
            for Input { name, ty, declaration, span, .. } in &self.inputs {
                match (self.naming.language, ty) {
                    (Language::Hlsl, Type::Sampler(..)) => {
                        let sampler = names::sampler_of(name);
                        writer
                            .declared_at(*span, &format!("{declaration}; SamplerState {sampler};"));
                    }
                    _ => writer.declared_at(*span, &format!("uniform {declaration};")),
                }
            }
            writer.paragraph::<&str>([]);
        })
    }

    fn write_with(&self, opening: String, declare: impl FnOnce(&mut Writer)) -> String {
        let (tree, syntax) = (&self.stage.tree, syntax(self.naming));
        let mut writer = Writer::new(opening, tree, self.remarks, &*syntax);
        declare(&mut writer);
        if self.naming.language == Language::Hlsl {
            hlsl::support(&mut writer, &[tree], self.naming.prefix);
        }
        writer.items(None);
        writer.finish()
    }
}

fn syntax(Naming { language, prefix, .. }: Naming<'_>) -> Box<dyn Syntax + '_> {
    match language {
        Language::GlslEs | Language::Glsl450 => Box::new(glsl::Glsl(language)),
        Language::Hlsl => Box::new(hlsl::Hlsl { prefix }),
        Language::Godot3 | Language::Godot4 => Box::new(godot::Godot(language)),
    }
}
