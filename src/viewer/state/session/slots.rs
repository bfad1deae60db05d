//! The channels of each pass, and what can be bound to them.

use std::path::{Path, PathBuf};

use image::RgbImage;

use super::Session;
use crate::files::{Vfs, folder_of};
use crate::media::Texels;
use crate::project::{Channel, Dimension, Input, PassId, is_medium};
use crate::runtime::{Engine, to_byte};

/// The size of a slot's picture, in pixels.
const THUMBNAIL: [u32; 2] = [96, 72];

/// A sampler of one pass.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Slot {
    pub pass: PassId,
    pub sampler: String,
    /// As [`Project::bind`](crate::Project::bind) takes it.
    pub name: String,
    pub channel: Option<Channel>,
    /// The shape that the pass reads it as, if it does.
    pub read_as: Option<Dimension>,
    pub is_guessed: bool,
}

impl<E: Engine> Session<E> {
    /// For each pass: the site's four channels, and the other samplers that it reads.
    pub fn slots(&self) -> Vec<Slot> {
        let mut slots = Vec::new();
        let program = self.program.as_ref().filter(|_| self.is_playing_input());
        for pass in program.iter().flat_map(|program| program.passes_in_order()) {
            let own =
                pass.textures.iter().filter(|slot| slot.index >= 4).map(|slot| slot.name.clone());
            for sampler in (0..4).map(|index| format!("iChannel{index}")).chain(own) {
                let digit = sampler.strip_prefix("iChannel").filter(|rest| rest.len() == 1);
                let name = match (pass.id, digit.unwrap_or(&sampler)) {
                    (PassId::IMAGE, name) => name.to_owned(),
                    (id, name) => format!("{}.{name}", id.key()),
                };
                let channel = pass.channel(&sampler).cloned();
                slots.push(Slot {
                    pass: pass.id,
                    read_as: pass
                        .textures
                        .iter()
                        .find(|it| it.name == sampler)
                        .map(|it| it.dimension),
                    is_guessed: channel.as_ref().is_some_and(|it| it.is_guessed),
                    channel,
                    sampler,
                    name,
                });
            }
        }
        slots
    }

    /// Where a file goes that was dropped on no slot: to the first that is read and unbound, or
    /// else to the first free one of the pass in view.
    pub(super) fn free_slot(&self) -> Option<String> {
        let free = self.slots().into_iter().filter(|slot| slot.channel.is_none());
        let free = free.filter(|slot| slot.read_as.is_some() || slot.pass == self.view.pass);
        Some(free.min_by_key(|slot| (slot.read_as.is_none(), slot.pass != self.view.pass))?.name)
    }

    /// A small picture of what the pass has just read in `slot`.
    pub fn thumbnail(&self, slot: &Slot) -> Option<RgbImage> {
        let player = self.drawn_player()?;
        // Reading six faces back would make the window stutter.
        slot.channel
            .as_ref()
            .filter(|it| !matches!(it.input, Input::Target(id) if id.layers() > 1))?;
        let textures = &self.program.as_ref()?.pass(slot.pass).ok()?.textures;
        let index = textures.iter().position(|texture| texture.name == slot.sampler)?;
        let draw = player.last_draw(slot.pass, 0).ok()?;
        Some(shrunk(&*player.sampled(slot.pass, index, draw.textures[index].texture).ok()?))
    }

    /// The pictures, sounds and videos beside the shader, and one folder further down.
    pub fn media_nearby(&self) -> Vec<PathBuf> {
        const MOST: usize = 200;
        let inside = |folder: &Path| {
            let names = Vfs::default().names_in(folder).into_iter().take(MOST);
            names.map(|name| folder.join(name)).collect::<Vec<_>>()
        };
        let own =
            self.input.own_path().map(|path| if path.is_dir() { path } else { folder_of(path) });
        let near = inside(own.unwrap_or(&self.folder));
        let below: Vec<_> =
            near.iter().filter(|path| path.is_dir()).take(16).flat_map(|it| inside(it)).collect();
        near.into_iter().chain(below).filter(|path| is_medium(path)).take(MOST).collect()
    }
}

/// The first layer of `texels`, upright.
fn shrunk(texels: &Texels) -> RgbImage {
    let fits = |&level: &usize| texels.level_size(level)[0] >= THUMBNAIL[0];
    let level = (0..texels.levels.len()).rfind(fits).unwrap_or(0);
    let [width, height, _] = texels.level_size(level);
    RgbImage::from_fn(THUMBNAIL[0], THUMBNAIL[1], |x, y| {
        let (x, y) = (x * width / THUMBNAIL[0], (THUMBNAIL[1] - 1 - y) * height / THUMBNAIL[1]);
        let [r, g, b, _] = texels.levels[level].get((y * width + x) as usize);
        [r, g, b].map(to_byte).into()
    })
}
