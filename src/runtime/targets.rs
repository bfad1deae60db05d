//! The textures that passes draw into.

use std::collections::BTreeMap;

use super::error::{MOST_TARGET_BYTES, PlayError};
use super::graph::Node;
use super::{Engine, Layout};
use crate::diagnostic::Result;
use crate::media::Format;
use crate::program::Program;
use crate::project::{Dimension, Role, Size, TargetFormat, TargetId};

pub(super) fn format(program: &Program, target: TargetId) -> Format {
    match program.targets.get(target).format {
        TargetFormat::Rgba8 => Format::Rgba8,
        TargetFormat::Rgba16Float => Format::Rgba16Float,
        TargetFormat::Rgba32Float => Format::Rgba32Float,
    }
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
    let bytes = wanted.values().map(|&(layout, spare)| bytes(layout) << u32::from(spare)).sum();
    if bytes > MOST_TARGET_BYTES {
        return Err(PlayError::Memory(bytes).into());
    }

    targets.retain(|id, old| {
        wanted.get(id).is_some_and(|new| new.0.format == old.layout.format && !needs[id].is_cleared)
    });
    for (id, (layout, has_spare)) in wanted {
        let old = targets.get(&id);
        if old.is_some_and(|old| old.layout == layout && old.spare.is_some() == has_spare) {
            continue;
        }
        let latest = successor(engine, layout, old.map(|old| &old.latest))?;
        let spare =
            has_spare.then(|| successor(engine, layout, old.and_then(|o| o.spare.as_ref())));
        targets.insert(id, Target { layout, latest, spare: spare.transpose()? });
    }
    Ok(())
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
