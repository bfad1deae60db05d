//! The flags that say which shader to load, and how.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use shadeport::input::{Binding, Define, Dialect, Macro, Mesh, Overrides, Value};
use shadeport::{Project, Result};

use super::flags::complaint;

/// The flags that every command with an INPUT takes.
#[derive(Clone, Default, clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct ShaderFlags {
    /// Define a macro, winning over the shader's own #define
    #[arg(short = 'D', long = "define", value_name = "NAME[=VALUE]", value_parser = define, help_heading = HEADING)]
    defines: Vec<Macro>,
    /// Keep a macro undefined, whatever the shader says
    #[arg(short = 'U', long = "undefine", value_name = "NAME", value_parser = undefine, help_heading = HEADING)]
    undefines: Vec<Macro>,
    /// Give a custom uniform or a global const its value: numbers, true, false or #rrggbb
    #[arg(long = "set", value_name = "NAME=V[,V...]", value_parser = uniform, help_heading = HEADING)]
    uniforms: Vec<(String, Value)>,
    /// Turn these macros and global consts, or `all`, into custom uniforms
    #[arg(long = "expose", value_name = "NAME[,NAME...]", value_delimiter = ',', help_heading = HEADING)]
    exposed: Vec<String>,
    /// Start from this preset of shadeport.toml; other flags win over it
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    preset: Option<String>,
    /// Bind a file, builtin:NAME, keyboard or buffer_a to channel 0..3 or a named sampler
    ///
    /// Options follow the source: `0=wall.png,filter=nearest,wrap=clamp,flip=false,kind=texture`.
    /// For a pass other than the Image, write `buffer_a.0=...`.
    #[arg(long = "channel", value_name = "NAME=SOURCE", value_parser = channel, help_heading = HEADING)]
    channels: Vec<(String, Binding)>,
    /// Look for the site's stock media in this folder
    #[arg(long, value_name = "DIR", help_heading = HEADING)]
    media: Vec<PathBuf>,
    /// Look for included files in this folder
    #[arg(short = 'I', long = "include", value_name = "DIR", help_heading = HEADING)]
    includes: Vec<PathBuf>,
    /// Read the shader in this dialect instead of detecting it
    #[arg(long, value_parser = one_of(Dialect::all(), Dialect::key), help_heading = HEADING)]
    dialect: Option<Dialect>,
    /// Use this code block of an article, counted from 1
    #[arg(long, value_name = "N", help_heading = HEADING)]
    block: Option<usize>,
    /// Use this shader of a bulk export: its id, title or number
    #[arg(long = "shader", id = "bulk_shader", value_name = "ID", help_heading = HEADING)]
    shader: Option<String>,
    /// Draw with this vertex shader
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    vertex: Option<PathBuf>,
    /// Draw on this mesh; the quad fills the frame
    #[arg(long, value_parser = one_of(Mesh::all(), Mesh::key), help_heading = HEADING)]
    mesh: Option<Mesh>,
    /// Seed for the uniforms that the project file draws at random
    #[arg(long, value_name = "N", help_heading = HEADING)]
    seed: Option<u64>,
    /// Make an error of what the site would refuse
    #[arg(long, help_heading = HEADING)]
    strict: bool,
}

const HEADING: &str = "Shader";

impl ShaderFlags {
    pub fn overrides(&self) -> Overrides {
        let mut overrides = Overrides::default();
        overrides.macros = [&self.defines[..], &self.undefines].concat();
        overrides.uniforms = self.uniforms.clone();
        overrides.preset = self.preset.clone();
        overrides.exposed = self.exposed.clone();
        overrides.channels = self.channels.clone();
        overrides.media_folders = self.media.clone();
        overrides.include_folders = self.includes.clone();
        overrides.dialect = self.dialect;
        overrides.block = self.block;
        overrides.shader = self.shader.clone();
        overrides.vertex = self.vertex.clone();
        overrides.mesh = self.mesh;
        overrides.seed = self.seed;
        overrides.strict = self.strict;
        overrides
    }

    /// Loads `input` and applies the flags to it.
    pub fn load(&self, input: &Path) -> Result<Project> {
        self.overrides().load(input)
    }
}

/// A parser for the values in `all`, by their names.
fn one_of<T: Copy + Send + Sync + 'static>(
    all: impl Iterator<Item = T>,
    key: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let all: Vec<_> = all.collect();
    PossibleValuesParser::new(all.iter().copied().map(key).collect::<Vec<_>>()).try_map(
        move |name| all.iter().copied().find(|&value| key(value) == name).ok_or("unknown name"),
    )
}

fn define(text: &str) -> Result<Macro, String> {
    text.parse().map_err(complaint)
}

fn undefine(name: &str) -> Result<Macro, String> {
    Macro::new(name, Define::Off).map_err(complaint)
}

fn uniform(text: &str) -> Result<(String, Value), String> {
    let (name, value) =
        pair(text).ok_or("write NAME=VALUE, such as `speed=2.5` or `tint=1,0,0`")?;
    Ok((name, value.parse::<Value>().map_err(complaint)?))
}

fn channel(text: &str) -> Result<(String, Binding), String> {
    let (name, source) =
        pair(text).ok_or("write NAME=SOURCE, such as `0=wall.png` or `0=builtin:noise`")?;
    Ok((name, source.parse().map_err(complaint)?))
}

fn pair(text: &str) -> Option<(String, String)> {
    let (name, value) = text.split_once('=')?;
    (!name.is_empty() && !value.is_empty()).then(|| (name.trim().to_owned(), value.to_owned()))
}

/// The flags that make a library of a shader.
#[derive(clap::Args)]
pub(super) struct LibraryFlags {
    /// Take the file as functions, structs and constants, with no entry point, stage or uniform block
    #[arg(long, help_heading = "Parts")]
    library: bool,
    /// Take only these, and what they need, as a library
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', help_heading = "Parts")]
    keep: Vec<String>,
}

impl LibraryFlags {
    /// What [`Overrides::library`] is to be.
    pub fn kept(&self) -> Option<Vec<String>> {
        (self.library || !self.keep.is_empty()).then(|| self.keep.clone())
    }
}
