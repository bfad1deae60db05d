//! The textures that passes draw into.

use std::collections::BTreeMap;

use super::error::{MOST_TARGET_BYTES, PlayError};
use super::graph::Node;
use super::{Engine, Layout};
use crate::diagnostic::{Control, Result};
use crate::media::Format;
use crate::memory;
use crate::program::Program;
use crate::project::{Dimension, Role, Size, TargetId};

pub(super) fn format(program: &Program, target: TargetId) -> Format {
    program.targets.get(target).format.into()
}

/// What a scene asks of one target.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Need {
    pub mipmaps: bool,
    pub has_spare: bool,
    /// Whether a frame must find it all zeros: it does not last, and that would show.
    pub is_cleared: bool,
}

/// Whether a pass draws into a spare copy. The site gives every buffer one, but that shows only
/// if the pass reads itself, or if it discards and so keeps texels of two frames ago.
pub(super) fn needs_spare(node: &Node) -> bool {
    node.reads_itself || node.discards && node.pass.role != Role::Image
}

pub(super) struct Target<E: Engine> {
    pub layout: Layout,
    pub latest: E::Texture,
    pub spare: Option<E::Texture>,
}

/// Makes `targets` ready for a frame of `size`: just those that are needed, and as they are
/// needed. Old texels stay where they were, counted from the bottom left.
pub(super) fn fit<E: Engine>(
    engine: &E,
    targets: &mut BTreeMap<TargetId, Target<E>>,
    program: &Program,
    needs: &BTreeMap<TargetId, Need>,
    size: [u32; 2],
) -> Result<()> {
    let mut wanted = BTreeMap::new();
    for (&id, &Need { mipmaps, has_spare, .. }) in needs {
        let size @ [width, height, _] = program.extent(id, size);
        let limit = engine.largest_side();
        if program.targets.get(id).size != Size::Frame && width.max(height) > limit {
            return Err(PlayError::TargetSize { id, size: [width, height], limit }.into());
        }
        let layout =
            Layout { dimension: id.dimension(), size, format: format(program, id), mipmaps };
        wanted.insert(id, (layout, has_spare));
    }
    let bytes = total(&wanted);
    if bytes > MOST_TARGET_BYTES {
        return Err(PlayError::Memory(bytes).into());
    }

    targets.retain(|id, old| {
        wanted.get(id).is_some_and(|new| new.0.format == old.layout.format && !needs[id].is_cleared)
    });
    wanted.retain(|id, (layout, has_spare)| {
        targets.get(id).is_none_or(|old| old.layout != *layout || old.spare.is_some() != *has_spare)
    });
    let _room = claim(engine, total(&wanted), "the buffers and the frame", size)?;
    for (id, (layout, has_spare)) in wanted {
        let old = targets.get(&id);
        let latest = successor(engine, layout, old.map(|old| &old.latest))?;
        let spare =
            has_spare.then(|| successor(engine, layout, old.and_then(|o| o.spare.as_ref())));
        targets.insert(id, Target { layout, latest, spare: spare.transpose()? });
    }
    Ok(())
}

/// A blank target, if there is memory for it.
pub(super) fn make<E: Engine>(engine: &E, layout: Layout) -> Result<E::Texture> {
    let _room = claim(engine, bytes(layout), "a frame", [layout.size[0], layout.size[1]])?;
    engine.target(layout)
}

fn claim<E: Engine>(
    engine: &E,
    bytes: u64,
    what: &str,
    [width, height]: [u32; 2],
) -> Result<memory::Claim> {
    let claim = memory::claim(if engine.takes_our_memory() { bytes } else { 0 });
    Ok(claim.map_err(|shortage| {
        shortage.of(format!("{what} at {width}x{height}")).with_remedy(
            "use a smaller size",
            Control::Size,
            "",
        )
    })?)
}

/// The bytes of some targets, each with or without a spare copy.
fn total(targets: &BTreeMap<TargetId, (Layout, bool)>) -> u64 {
    targets.values().map(|&(layout, spare)| bytes(layout) << u32::from(spare)).sum()
}

fn successor<E: Engine>(
    engine: &E,
    layout: Layout,
    old: Option<&E::Texture>,
) -> Result<E::Texture> {
    let mut texture = engine.target(layout)?;
    if let Some(old) = old.filter(|_| layout.dimension == Dimension::Flat) {
        engine.copy(old, &mut texture)?;
        if layout.mipmaps {
            engine.build_mipmaps(&mut texture)?;
        }
    }
    Ok(texture)
}

fn bytes(layout: Layout) -> u64 {
    let top =
        layout.size.map(u64::from).iter().product::<u64>() * layout.format.texel_bytes() as u64;
    if layout.mipmaps { top / 3 * 4 } else { top }
}
