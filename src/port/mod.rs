//! A shader as the files that an engine takes: a material, with its parameters in the engine's editor.
//!
//! `plan` decides what the host can run. Each host then asks `print` for the author's code as one
//! function of a pixel's place, and adds its own declarations and entry point as text.

mod bevy;
mod godot;
mod host;
mod knob;
mod lowered;
mod name;
#[cfg_attr(not(feature = "cpu"), path = "no_pictures.rs")]
mod pictures;
mod plan;
mod swiftui;
mod three;
mod unity;

pub use host::Host;

use crate::diagnostic::{Code, Diagnostic, Result};
use crate::emit::{EmitOptions, Translation};
use crate::print::Language;
use crate::program::Program;
use plan::Plan;

/// What [`Program::port`] made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Port {
    /// The files to drop into the engine's project. The first says how.
    pub files: Translation,
    /// What will differ from the site there, or is left for the user to supply.
    pub warnings: Vec<Diagnostic>,
}

impl Program {
    /// Ports the shader to `host`. It fails, at the line, on what that engine cannot do.
    ///
    /// The pictures that its channels read are among the files only with the `cpu` feature.
    ///
    /// ```
    /// use shadeport::{EmitOptions, Host, Program, gallery};
    ///
    /// let program = Program::compile(gallery::load("voronoi")?.expose("SCALE"))?;
    /// let port = program.port(Host::Godot, &EmitOptions::default())?;
    /// let shader = port.files.file("voronoi.gdshader").and_then(|file| file.as_text());
    /// assert!(shader.unwrap().contains("uniform float SCALE = 6.0;"));
    /// # Ok::<(), shadeport::Error>(())
    /// ```
    pub fn port(&self, host: Host, options: &EmitOptions) -> Result<Port> {
        options.check()?;
        let usage = |message: &str| Err(Diagnostic::error(Code::Usage, message).into());
        let godot = if host == Host::Godot3 { Language::Godot3 } else { Language::Godot4 };
        if self.is_library() {
            if !matches!(host, Host::Godot | Host::Godot3) {
                return usage(&format!(
                    "a library for {} is one in its plain language",
                    host.title()
                ));
            }
            let files = godot::library(self, godot, &options.prefix)?;
            return Ok(Port {
                files: Translation::new(files, self.source_files()),
                warnings: Vec::new(),
            });
        } else if !options.prefix.is_empty() || options.is_raw {
            return usage("a port is whole and tidy, so it takes no prefix and cannot be raw");
        }

        let mut plan = Plan::new(self, host)?;
        let mut files = match host {
            Host::Three => three::write(&mut plan),
            Host::Godot | Host::Godot3 => godot::write(&mut plan, godot),
            Host::Bevy => bevy::write(&mut plan),
            Host::Unity => unity::write(&mut plan),
            Host::SwiftUi => swiftui::write(&mut plan),
        }?;
        let mut warnings = plan.warnings;
        let (pictures, media) = pictures::files(self, &plan.pictures, &mut warnings)?;
        files.extend(pictures);
        Ok(Port { files: Translation::new(files, [self.source_files(), media].concat()), warnings })
    }
}
