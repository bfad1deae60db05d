//! Rewrites the texture lookups that a stage or a language lacks.
//!
//! A vertex shader has no derivatives, so it reads level 0. Only GLSL keeps its projective lookups, and
//! offsets that are not numbers. A lookup in a sampler that no channel can feed is zero: lowering has
//! shown that it never runs.

use crate::frontend::builtins::{Level, Lookup, Lowering};
use crate::frontend::tree::{BinaryOp, ExprId, ExprKind, Tree};
use crate::frontend::types::{Scalar, Shape, Type};
use crate::print::Language;
use crate::print::rewrite::{Site, hoist};

pub(super) fn run(tree: &mut Tree, language: Language, is_vertex_stage: bool) {
    let is_lookup = |tree: &Tree, id: ExprId| match &tree[id].kind {
        ExprKind::Builtin(_, arguments) => matches!(tree[arguments[0]].ty, Type::Sampler(..)),
        _ => false,
    };
    hoist(tree, is_lookup, |site| rewrite(site, language, is_vertex_stage));
}

fn rewrite(site: &mut Site, language: Language, is_vertex_stage: bool) {
    let ExprKind::Builtin(builtin, mut arguments) = site.tree[site.id].kind.clone() else { return };
    let ty = site.tree[site.id].ty;
    let picks: &[u8] = match site.tree[arguments[0]].ty {
        Type::Sampler(Scalar::Float, Shape::Flat) => &[0, 1],
        Type::Sampler(Scalar::Float, Shape::Volume | Shape::Cube) => &[0, 1, 2],
        _ => return site.finish(|tree| tree.zero(ty)),
    };
    let Lowering::Sample(mut lookup) = builtin.lowering else { return };
    if !language.is_glsl() {
        if let Some(position) = lookup.offset_position() {
            site.tree.fold(arguments[position]);
        }
        if std::mem::take(&mut lookup.is_projective) {
            site.simplify(&arguments[1..2]);
            let (tree, whole) = (&mut *site.tree, arguments[1]);
            let (kept, again) = (tree.swizzle(whole, picks), tree.copy(whole));
            let divisor = tree.part(again, u32::from(tree[whole].ty.components()) - 1);
            arguments[1] = tree.binary(BinaryOp::Divide, kept, divisor);
        }
    }
    if is_vertex_stage && lookup.level == Level::Implicit {
        arguments.truncate(2 + usize::from(lookup.has_offset));
        arguments.insert(2, site.tree.zero(Type::FLOAT));
        lookup.level = Level::Explicit;
    }
    let new = site.tree.builtin(&name(lookup), ty, arguments);
    site.tree[site.id].kind = site.tree[new].kind.clone();
}

pub(super) fn name(lookup: Lookup) -> String {
    let projection = if lookup.is_projective { "Proj" } else { "" };
    let level = match lookup.level {
        Level::Implicit => "",
        Level::Explicit => "Lod",
        Level::Gradient => "Grad",
    };
    ["texture", projection, level, if lookup.has_offset { "Offset" } else { "" }].concat()
}

#[cfg(test)]
mod tests {
    use crate::print::testing::*;

    #[test]
    fn hlsl_divides_for_a_projection() {
        let body = "c = textureProjOffset(iChannel0, p.xyy, ivec2(1), 2.);";
        printed(Hlsl, "", body)
            .has("iChannel0.SampleBias(iChannel0_sampler, p.xy / p.y, 2., int2(1, 1))");
        printed(GlslEs, "", body).has("textureProjOffset(iChannel0, p.xyy, ivec2(1), 2.)");
    }
}
