//! What enters and leaves each stage.
//!
//! The author's attributes and varyings become plain globals, which the entry points copy from and to
//! the ports. So a port is a scalar or a vector, and only an entry point names one.

use lang_util::SmolStr;

use crate::frontend::Stage;
use crate::frontend::tree::{BinaryOp, Block, ExprId, Statement, Storage, Tree, VariableId};
use crate::frontend::types::{Scalar, Type};
use crate::lower::{ATTRIBUTES, Origin, public_name};
use crate::print::Language;
use crate::print::names::Namer;
use crate::print::passes::POSITION;
use crate::print::rewrite::walk;

const VEC4: Type = Type::vec(4);

/// An attribute or a varying. Its location is its place in its list.
pub(in crate::print) struct Port {
    pub name: SmolStr,
    pub ty: Type,
    pub is_flat: bool,
}

pub(in crate::print) struct Ports {
    pub attributes: Vec<Port>,
    pub varyings: Vec<Port>,
    /// The fragment stage's input and the vertex stage's output, for the language that declares them.
    pub position: SmolStr,
    /// The fragment stage's output, for the language that does not return it.
    pub colour: SmolStr,
}

impl Ports {
    pub(super) fn join(
        fragment: &mut Stage,
        vertex: Option<&mut Stage>,
        origin: Origin,
        language: Language,
        namer: &mut Namer,
    ) -> Self {
        let is_hlsl = language == Language::Hlsl;
        let (position, colour) = (namer.claim("svPosition"), namer.claim("outColor"));
        let mut ports = Self { attributes: Vec::new(), varyings: Vec::new(), position, colour };
        if let Some(vertex) = vertex {
            ports.read_attributes(vertex, namer);
            let outputs = ports.link(fragment, &mut vertex.tree, namer);
            let name = if is_hlsl { &ports.position } else { "gl_Position" };
            // Direct3D's rows run down from y = 1, and its depths from 0.
            let turns_over = is_hlsl == (origin == Origin::BottomLeft);
            return_through(vertex, name, |tree, position| {
                let mut block = to_clip_space(tree, position, turns_over, is_hlsl);
                for &(port, place) in &outputs {
                    let value = tree.copy(place);
                    block.push(tree.set(port, value));
                }
                block
            });
        }
        if is_hlsl {
            let variables = fragment.tree.variables.iter_mut();
            variables
                .filter(|it| it.name == POSITION)
                .for_each(|it| it.name = ports.position.clone());
        } else {
            return_through(fragment, &ports.colour, |_, _| Block::new());
        }
        ports
    }

    fn read_attributes(&mut self, Stage { tree, start }: &mut Stage, namer: &mut Namer) {
        let (mut block, inputs) = (Block::new(), take_inputs(tree));
        for (name, ty) in ATTRIBUTES {
            let port = Port { name: namer.claim(&format!("a_{name}")), ty, is_flat: false };
            if let Some(&input) = inputs.iter().find(|&&id| tree[id].name == name) {
                let value = tree.variable(port.name.clone(), ty, Storage::Input { is_flat: false });
                let value = tree.mention(value);
                tree[input].initialiser = None;
                block.push(tree.set(input, value));
            }
            self.attributes.push(port);
        }
        tree.prepend(*start, block);
    }

    /// Has the fragment stage read its varyings. Gives the vertex stage's ports, and what each gets.
    fn link(
        &mut self,
        Stage { tree, start }: &mut Stage,
        vertex: &mut Tree,
        namer: &mut Namer,
    ) -> Vec<(VariableId, ExprId)> {
        let mut written = walk::globals(vertex);
        written.retain(|&id| matches!(vertex[id].storage, Storage::Output { .. }));
        let flat = Storage::Input { is_flat: true };
        let is_flat: Vec<_> = tree.variables.iter().map(|it| it.storage == flat).collect();
        let (mut block, mut outputs) = (Block::new(), Vec::new());
        for input in take_inputs(tree) {
            // It stays zero if the vertex shader never names it.
            let Some(&output) = written.iter().find(|&&id| vertex[id].name == tree[input].name)
            else {
                continue;
            };
            let (target, source) = (tree.mention(input), vertex.mention(output));
            let (targets, sources) = (columns(tree, target), columns(vertex, source));
            if !targets.iter().map(|&id| tree[id].ty).eq(sources.iter().map(|&id| vertex[id].ty)) {
                continue;
            }
            tree[input].initialiser = None;
            for (target, source) in targets.into_iter().zip(sources) {
                let (ty, location) = (tree[target].ty, self.varyings.len());
                let name = namer.claim(&format!("v{location}_{}", public_name(&tree[input].name)));
                let is_flat = is_flat[input.0 as usize] || ty.scalar() != Some(Scalar::Float);
                let port = tree.variable(name.clone(), ty, Storage::Input { is_flat });
                let value = tree.mention(port);
                block.push(tree.assign(target, value));
                outputs
                    .push((vertex.variable(name.clone(), ty, Storage::Output { is_flat }), source));
                self.varyings.push(Port { name, ty, is_flat });
            }
        }
        tree.prepend(*start, block);
        outputs
    }
}

/// Makes globals, which start as zero, of what a stage declares as coming from the one before.
fn take_inputs(tree: &mut Tree) -> Vec<VariableId> {
    let mut inputs = walk::globals(tree);
    inputs.retain(|&id| matches!(tree[id].storage, Storage::Input { .. }));
    for &id in &inputs {
        (tree[id].storage, tree[id].initialiser) = (Storage::Global, Some(tree.zero(tree[id].ty)));
    }
    inputs
}

/// The scalars and vectors in `place`, in order.
fn columns(tree: &mut Tree, place: ExprId) -> Vec<ExprId> {
    if let Type::Vector(..) = tree[place].ty {
        return vec![place];
    }
    let count = tree.types.parts(tree[place].ty).count() as u32;
    let of_part = |position| {
        let whole = tree.copy(place);
        let part = tree.part(whole, position);
        columns(tree, part)
    };
    (0..count).flat_map(of_part).collect()
}

fn to_clip_space(
    tree: &mut Tree,
    position: VariableId,
    turns_over: bool,
    halves_depth: bool,
) -> Block {
    let mut block = Block::new();
    if turns_over {
        let [y, old] = [1, 1].map(|at| tree.part_of(position, at));
        let turned = tree.negate(old);
        block.push(tree.assign(y, turned));
    }
    if halves_depth {
        let [z, old, w] = [2, 2, 3].map(|at| tree.part_of(position, at));
        let (sum, half) = (tree.binary(BinaryOp::Add, old, w), tree.number(Type::FLOAT, 0.5));
        let depth = tree.binary(BinaryOp::Multiply, sum, half);
        block.push(tree.assign(z, depth));
    }
    block
}

/// Has the entry point store its result in the port `name`, and then run what `finish` gives.
fn return_through(
    Stage { tree, start }: &mut Stage,
    name: &str,
    finish: impl Fn(&mut Tree, VariableId) -> Block,
) {
    let port = tree.variable(name, VEC4, Storage::Output { is_flat: false });
    let mut body = tree[*start].body.take().unwrap_or_default();
    walk::rewrite_block(tree, &mut body, &mut |tree, statement, done| match statement {
        Statement::Return(Some(value)) => {
            done.push(tree.set(port, value));
            done.extend(finish(tree, port));
            done.push(Statement::Return(None));
        }
        other => done.push(other),
    });
    body.pop_if(|last| matches!(last, Statement::Return(None)));
    (tree[*start].body, tree[*start].result) = (Some(body), Type::Void);
}
