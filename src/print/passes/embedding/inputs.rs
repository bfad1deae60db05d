//! Cuts a stage loose from our runtime, so that it needs only what any engine can give.
//!
//! The start takes the pixel's place as an argument. A channel's size is asked of its texture. `dFdy`
//! is multiplied by [`FrameInput::Upward`], since engines and their back ends differ in its sign.

use crate::frontend::Stage;
use crate::frontend::builtins::Lowering;
use crate::frontend::inputs::FrameInput;
use crate::frontend::source_map::Span;
use crate::frontend::tree::{
    BinaryOp, Direction, ExprId, ExprKind, Item, ItemKind, Storage, Tree, VariableId,
};
use crate::frontend::types::{Scalar, Shape, Type};
use crate::lower::CHANNELS;
use crate::print::passes::POSITION;
use crate::print::rewrite::walk;

const SAMPLE_RATE: u32 = 44_100;

/// `channels` has the shape of what each of the site's channels is bound to.
pub(in crate::print) fn run(Stage { tree, start }: &mut Stage, channels: [Option<Shape>; 4]) {
    if tree[*start].parameters.is_empty() {
        let place = tree.variable("fragCoord", Type::vec(2), Storage::Parameter(Direction::In));
        tree[*start].parameters.push(place);
    }
    if let Some(id) = walk::globals(tree).into_iter().find(|&id| tree[id].name == POSITION) {
        let place = tree.mention(tree[*start].parameters[0]);
        let parts = vec![place, tree.number(Type::FLOAT, 0.5), tree.number(Type::FLOAT, 1)];
        tree[id].initialiser = Some(tree.construct(Type::vec(4), parts));
        tree[id].name = "fragPosition".into();
    }

    for id in walk::expressions(tree) {
        let new = match tree[id].kind {
            ExprKind::Builtin(builtin, _)
                if builtin.lowering == Lowering::Derivative(naga::DerivativeAxis::Y) =>
            {
                let (derivative, sign) = (tree.detach(id), input(tree, FrameInput::Upward));
                let sign = tree.mention(sign);
                tree.binary(BinaryOp::Multiply, derivative, sign)
            }
            ExprKind::Index(base, index) if let Some(&[channel]) = tree.value(index) => {
                match input_of(tree, base) {
                    Some(FrameInput::ChannelResolution) => size(tree, channel as usize, channels),
                    Some(FrameInput::ChannelTime) => tree.zero(Type::FLOAT),
                    _ => continue,
                }
            }
            _ if input_of(tree, id) == Some(FrameInput::SampleRate) => {
                tree.number(Type::FLOAT, SAMPLE_RATE)
            }
            _ => continue,
        };
        tree.replace(id, new);
    }

    // What is still read as a whole array becomes a global.
    for id in walk::mentioned(tree, walk::expressions(tree)).collect::<Vec<_>>() {
        let value = match tree[id].storage {
            Storage::Frame(FrameInput::ChannelTime) => tree.zero(tree[id].ty),
            Storage::Frame(FrameInput::ChannelResolution) => {
                let sizes = (0..CHANNELS.len()).map(|at| size(tree, at, channels)).collect();
                tree.construct(tree[id].ty, sizes)
            }
            _ => continue,
        };
        tree[id].initialiser = Some(value);
        make_global(tree, id);
    }
}

/// Makes a plain global, declared first, of an input or a uniform.
pub(in crate::print) fn make_global(tree: &mut Tree, id: VariableId) {
    tree[id].storage = Storage::Global;
    tree.items.retain(|item| item.kind != ItemKind::Variable(id));
    tree.items.insert(0, Item { kind: ItemKind::Variable(id), span: Span::NONE });
}

fn input_of(tree: &Tree, id: ExprId) -> Option<FrameInput> {
    match tree[id].kind {
        ExprKind::Variable(id) if let Storage::Frame(input) = tree[id].storage => Some(input),
        _ => None,
    }
}

/// The variable for one of the frame's inputs, which the dialect may not have declared.
pub(in crate::print) fn input(tree: &mut Tree, input: FrameInput) -> VariableId {
    tree.variable_ids().find(|&id| tree[id].storage == Storage::Frame(input)).unwrap_or_else(|| {
        let ty = input.ty(&mut tree.types);
        tree.variable(input.name(), ty, Storage::Frame(input))
    })
}

/// `iChannelResolution[channel]`, which the site leaves at zero for a cubemap.
fn size(tree: &mut Tree, channel: usize, channels: [Option<Shape>; 4]) -> ExprId {
    let Some(shape @ (Shape::Flat | Shape::Volume)) = channels[channel] else {
        return tree.zero(Type::vec(3));
    };
    let (name, ty) = (CHANNELS[channel], Type::Sampler(Scalar::Float, shape));
    let is_it = |&id: &VariableId| {
        tree[id].name == name
            && tree[id].ty == ty
            && matches!(tree[id].storage, Storage::Uniform(_))
    };
    let sampler = tree.variable_ids().find(is_it);
    let sampler =
        sampler.unwrap_or_else(|| tree.variable(name, ty, Storage::Uniform(Default::default())));
    let arguments = vec![tree.mention(sampler), tree.zero(Type::INT)];
    let sides = if shape == Shape::Flat { 2 } else { 3 };
    let mut parts = vec![tree.builtin("textureSize", Type::Vector(Scalar::Int, sides), arguments)];
    parts.extend((shape == Shape::Flat).then(|| tree.number(Type::FLOAT, 1)));
    tree.construct(Type::vec(3), parts)
}
