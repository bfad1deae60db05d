//! The textures that passes draw into.

use std::collections::BTreeMap;

use super::error::{MOST_TARGET_BYTES, PlayError};
use super::graph::Node;
use super::{Engine, Layout};
use crate::diagnostic::Result;
use crate::media::Format;
use crate::project::{Dimension, PassKind};

/// The side of a face of Cube A.
const CUBE_SIDE: u32 = 1024;

pub(super) fn format(kind: PassKind) -> Format {
    match kind {
        PassKind::Image | PassKind::Sound => Format::Rgba8,
        PassKind::Buffer(_) => Format::Rgba32Float,
        PassKind::Cube => Format::Rgba16Float,
    }
}

/// Width, height and layers of a pass's target, when the frame has `size`.
pub(super) fn extent(kind: PassKind, [width, height]: [u32; 2]) -> [u32; 3] {
    if kind == PassKind::Cube { [CUBE_SIDE, CUBE_SIDE, 6] } else { [width, height, 1] }
}

/// Whether a pass draws into a spare copy. The site gives every buffer one, but that shows only
/// if the pass reads itself, or if it discards and so keeps texels of two frames ago.
pub(super) fn needs_spare(node: &Node) -> bool {
    node.reads_itself || node.discards && node.pass.kind != PassKind::Image
}

pub(super) struct Target<E: Engine> {
    pub layout: Layout,
    pub latest: E::Texture,
    pub spare: Option<E::Texture>,
}

/// Makes `targets` just those `wanted`, each with or without mipmaps and a spare copy. Old texels
/// stay where they were, counted from the bottom left.
pub(super) fn fit<E: Engine>(
    engine: &E,
    targets: &mut BTreeMap<PassKind, Target<E>>,
    wanted: impl Iterator<Item = (PassKind, bool, bool)>,
    size: [u32; 2],
) -> Result<()> {
    let wanted: BTreeMap<_, _> = wanted
        .map(|(kind, mipmaps, has_spare)| {
            let dimension = if kind == PassKind::Cube { Dimension::Cube } else { Dimension::Flat };
            let layout =
                Layout { dimension, size: extent(kind, size), format: format(kind), mipmaps };
            (kind, (layout, has_spare))
        })
        .collect();
    let bytes = wanted.values().map(|&(layout, spare)| bytes(layout) << u32::from(spare)).sum();
    if bytes > MOST_TARGET_BYTES {
        return Err(PlayError::Memory(bytes).into());
    }

    targets.retain(|kind, _| wanted.contains_key(kind));
    for (kind, (layout, has_spare)) in wanted {
        let old = targets.get(&kind);
        if old.is_some_and(|old| old.layout == layout && old.spare.is_some() == has_spare) {
            continue;
        }
        let latest = successor(engine, layout, old.map(|old| &old.latest))?;
        let spare =
            has_spare.then(|| successor(engine, layout, old.and_then(|o| o.spare.as_ref())));
        targets.insert(kind, Target { layout, latest, spare: spare.transpose()? });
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
