//! What a host is to run: the passes that the Image needs, and what each sampler reads.

use std::collections::BTreeSet;

use super::Host;
use super::knob::Knob;
use super::name::Name;
use crate::diagnostic::{Code, Diagnostic, Location};
use crate::emit::Header;
use crate::frontend::types::{Shape, Type};
use crate::lower::Hint;
use crate::print::Source;
use crate::program::{CompiledPass, Program, TargetSampling};
use crate::project::{Channel, Dimension, Input, Media, Role, Sampling, Size, TargetId};

pub(super) struct Plan<'p> {
    pub program: &'p Program,
    pub host: Host,
    pub name: Name,
    /// In the order in which they run. The Image is the last.
    pub passes: Vec<&'p CompiledPass>,
    /// Those that have been asked for.
    pub pictures: Vec<Picture>,
    pub warnings: Vec<Diagnostic>,
    targets: TargetSampling<'p>,
}

/// What a sampler reads.
pub(super) enum Feed {
    Target(TargetId),
    Keyboard,
    /// The names of its files: one, or the six faces of a cube from +X on.
    Picture(Vec<String>),
}

/// A medium that is written beside the port.
#[derive(PartialEq)]
pub(super) struct Picture {
    pub input: Input,
    /// A host turns a flat picture over itself, but not a cube.
    pub is_flipped: bool,
    pub files: Vec<String>,
}

impl<'p> Plan<'p> {
    pub fn new(program: &'p Program, host: Host) -> Result<Self, Diagnostic> {
        let (mut passes, mut needed) =
            (program.passes_in_order(), BTreeSet::from([TargetId::IMAGE]));
        for _ in 0..passes.len() {
            let readers: Vec<_> =
                passes.iter().filter(|pass| needed.contains(&pass.target)).collect();
            needed.extend(
                readers
                    .iter()
                    .flat_map(|it| it.bound_channels())
                    .filter_map(|it| it.input.target()),
            );
        }
        let sound = passes.iter().find(|pass| pass.role == Role::Sound).map(|pass| {
            let warning = Diagnostic::warning(Code::Unsupported, "the Sound pass is left out");
            warning
                .with_label(start_of(pass), "")
                .with_help("render it to a `.wav` file, and play that")
        });
        passes.retain(|pass| needed.contains(&pass.target));
        let plan = Self {
            program,
            host,
            name: Name::new(&program.name, "shader"),
            passes: passes.into_iter().map(|pass| &**pass).collect(),
            pictures: Vec::new(),
            warnings: sound.into_iter().collect(),
            targets: TargetSampling::of(program),
        };
        plan.passes.iter().rev().try_for_each(|pass| plan.check(pass))?;
        Ok(plan)
    }

    pub fn image(&self) -> &'p CompiledPass {
        self.passes[self.passes.len() - 1]
    }

    fn check(&self, pass: &CompiledPass) -> Result<(), Diagnostic> {
        let is_godot = matches!(self.host, Host::Godot | Host::Godot3);
        let spec = self.program.targets.get(pass.target);
        for channel in pass.bound_channels() {
            let lacked = match channel.input.target() {
                None => continue,
                Some(TargetId::IMAGE) => "read the Image's last frame".to_owned(),
                Some(_) if self.host == Host::Three => continue,
                Some(TargetId::CUBE_A) => "draw the cubemap of Cube A".to_owned(),
                Some(_) if is_godot => continue,
                Some(target) => format!("keep the buffer `{}`", target.key()),
            };
            let refusal = self.refusal(use_of(pass, &channel.sampler), &lacked);
            return Err(match channel.input.target() {
                Some(TargetId::IMAGE) => refusal,
                _ => refusal
                    .with_note("a port to three.js runs every pass, and one to Godot runs buffers"),
            });
        }
        if pass.takes_mesh {
            return Err(self.refusal(start_of(pass), "run a vertex shader"));
        }
        let is_repeated =
            |name: &str| self.program.uniforms.iter().filter(|it| it.name == name).count() > 1;
        for slot in pass.uniforms.iter().filter(|slot| slot.offset.is_some()) {
            let lacked = match slot.hint {
                Hint::Camera(_) => format!("supply `{}`", slot.name),
                _ if is_repeated(&slot.name) => {
                    format!("give `{}` another type in each pass", slot.name)
                }
                _ => continue,
            };
            return Err(self.refusal(declaration_of(pass, &slot.name), &lacked));
        }
        let lacked = match () {
            () if matches!(spec.size, Size::Computed(_)) => "size a buffer by a formula",
            () if !spec.lasts => "clear a buffer for each frame",
            () if pass.target != pass.id.into() => "draw two passes into one target",
            () => return Ok(()),
        };
        Err(self.refusal(start_of(pass), lacked))
    }

    /// `lacked` is what the port cannot do.
    pub fn refusal(&self, at: Location, lacked: &str) -> Diagnostic {
        let message = format!("a port to {} cannot {lacked}", self.host.title());
        Diagnostic::error(Code::Unsupported, message).with_label(at, "")
    }

    pub fn warn(&mut self, at: Location, message: String) {
        let warning = Diagnostic::warning(Code::Unsupported, message).with_label(at, "");
        if self.warnings.iter().all(|known| known.message() != warning.message()) {
            self.warnings.push(warning);
        }
    }

    /// The licence, the title and then `steps`, as line comments, and a blank line.
    pub fn header(&self, pass: &CompiledPass, steps: &str) -> String {
        Header::new(self.program, pass).of_port(self.host.title(), steps)
    }

    /// The knob for a value, in a host whose parameters are only scalars and vectors.
    pub fn simple_knob(&self, source: &Source) -> Result<Option<Knob>, Diagnostic> {
        match Knob::of(self.program, source) {
            Some(knob) if !knob.is_simple() => {
                let lacked = format!("take the matrix or array `{}` as a parameter", knob.name);
                Err(self.refusal(declaration_of(self.image(), &knob.name), &lacked))
            }
            knob => Ok(knob),
        }
    }

    /// How a sampler is read. Only a flat picture is ever flipped.
    pub fn sampling(&self, pass: &CompiledPass, sampler: &str) -> Sampling {
        pass.channel(sampler).map_or(Sampling::SMOOTH, |channel| {
            let sampling = self.targets.as_read(pass, channel);
            Sampling { flip: sampling.flip && channel.input.is_picture(), ..sampling }
        })
    }

    /// What a sampler of type `ty` reads. A medium joins [`Self::pictures`].
    pub fn feed(&mut self, pass: &CompiledPass, sampler: &str, ty: Type) -> Feed {
        let black = Media::Builtin("black".to_owned());
        let black = match ty {
            Type::Sampler(_, Shape::Cube) => Input::Cubemap(black),
            Type::Sampler(_, Shape::Volume) => Input::Volume(black),
            _ => Input::Texture(black),
        };
        let (channel, at) = (pass.channel(sampler), use_of(pass, sampler));
        let input = match channel.map(|it| &it.input) {
            Some(&Input::Target(target)) => return Feed::Target(target),
            Some(Input::Keyboard) if self.host == Host::Three => return Feed::Keyboard,
            Some(Input::Keyboard | Input::KeyReleases) => {
                self.warn(
                    at.clone(),
                    format!("`{sampler}` reads the keyboard, and no key is ever down in the port"),
                );
                black
            }
            Some(still @ (Input::Texture(_) | Input::Cubemap(_) | Input::Volume(_))) => {
                still.clone()
            }
            Some(moving) => {
                let message = format!(
                    "`{sampler}` reads video or sound, and the port holds only its first moment"
                );
                self.warn(at.clone(), message);
                moving.clone()
            }
            None => black,
        };
        if input.dimension() != Dimension::Flat && self.host != Host::Three {
            let message = format!(
                "`{sampler}` needs a cubemap or a 3D texture, to be made in {} from the files",
                self.host.title()
            );
            self.warn(at, message);
        }
        let is_flipped = input.dimension() == Dimension::Cube
            && channel.is_some_and(|it: &Channel| it.sampling.flip);
        Feed::Picture(self.picture(input, is_flipped))
    }

    fn picture(&mut self, input: Input, is_flipped: bool) -> Vec<String> {
        if let Some(known) =
            self.pictures.iter().find(|it| it.input == input && it.is_flipped == is_flipped)
        {
            return known.files.clone();
        }
        let stem = format!("{}_picture{}", self.name.snake(), self.pictures.len());
        let files: Vec<_> = match input.dimension() {
            Dimension::Flat => vec![format!("{stem}.png")],
            Dimension::Cube => {
                ["px", "nx", "py", "ny", "pz", "nz"].map(|face| format!("{stem}_{face}.png")).into()
            }
            Dimension::Volume => vec![format!("{stem}.bin")],
        };
        self.pictures.push(Picture { input, is_flipped, files: files.clone() });
        files
    }
}

/// Where the pass's own code is entered.
pub(super) fn start_of(pass: &CompiledPass) -> Location {
    let tree = &pass.fragment.tree;
    let mut called = tree[pass.fragment.start].calls.iter();
    let entry = called.find_map(|&(id, _)| pass.locate(tree[id].span.into()));
    entry.unwrap_or_else(|| pass.sources[0].at(0..0))
}

pub(super) fn use_of(pass: &CompiledPass, sampler: &str) -> Location {
    let slot = pass.textures.iter().find(|slot| slot.name == sampler);
    slot.and_then(|slot| pass.locate(slot.span)).unwrap_or_else(|| start_of(pass))
}

fn declaration_of(pass: &CompiledPass, uniform: &str) -> Location {
    let slot = pass.uniforms.iter().find(|slot| slot.name == uniform);
    slot.and_then(|slot| pass.locate(slot.span)).unwrap_or_else(|| start_of(pass))
}
