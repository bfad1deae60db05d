//! The flags that say which shader to load, and how.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::diagnostic::{Code, Diagnostic, Result, nearest};
use crate::gallery;
use crate::project::{Define, Dialect, Loader, Mesh, Project, Value, is_identifier};

/// The flags that every command with an INPUT takes.
#[derive(Clone, Default, clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct ShaderFlags {
    /// Define a macro, winning over the shader's own #define
    #[arg(short = 'D', long = "define", value_name = "NAME[=VALUE]", value_parser = define, help_heading = HEADING)]
    defines: Vec<(String, Define)>,
    /// Keep a macro undefined, whatever the shader says
    #[arg(short = 'U', long = "undefine", value_name = "NAME", value_parser = macro_name, help_heading = HEADING)]
    undefines: Vec<String>,
    /// Give a custom uniform its value: numbers, true, false or #rrggbb
    #[arg(long = "set", value_name = "NAME=V[,V...]", value_parser = uniform, help_heading = HEADING)]
    uniforms: Vec<(String, Value)>,
    /// Bind a file, builtin:NAME, keyboard or buffer_a to channel 0..3 or a named sampler
    ///
    /// Options follow the source: `0=wall.png,filter=nearest,wrap=clamp,flip=false,kind=texture`.
    /// For a pass other than the Image, write `buffer_a.0=...`.
    #[arg(long = "channel", value_name = "NAME=SOURCE", value_parser = channel, help_heading = HEADING)]
    channels: Vec<(String, String)>,
    /// Look for the site's stock media in this folder
    #[arg(long, value_name = "DIR", help_heading = HEADING)]
    media: Vec<PathBuf>,
    /// Look for included files in this folder
    #[arg(short = 'I', long = "include", value_name = "DIR", help_heading = HEADING)]
    includes: Vec<PathBuf>,
    /// Read the shader in this dialect instead of detecting it
    #[arg(long, value_parser = one_of(Dialect::ALL, Dialect::key), help_heading = HEADING)]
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
    #[arg(long, value_parser = one_of(Mesh::ALL, Mesh::key), help_heading = HEADING)]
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
    /// Loads `input` and applies the flags to it.
    pub fn load(&self, input: &Path) -> Result<Project> {
        let name = input.to_str().unwrap_or_default();
        let mut project = match name.strip_prefix("gallery:") {
            Some(name) => gallery::load(name)?,
            None if name == "-" => self.loader().load_standard_input()?,
            None if gallery::contains(name) && !input.exists() => gallery::load(name)?,
            None if !input.exists() => {
                self.loader().load(input).map_err(|error| {
                    match nearest(name, gallery::EXHIBITS.iter().map(|exhibit| exhibit.name)) {
                        Some(near) => error.with_help(format!("the gallery has `{near}`")),
                        None => error,
                    }
                })?
            }
            None => self.loader().load(input)?,
        };
        self.apply(&mut project)?;
        Ok(project)
    }

    /// Loads pasted text, which diagnostics call `name`, and applies the flags to it.
    pub fn load_text(&self, name: &str, text: &str) -> Result<Project> {
        let mut project = self.loader().load_text(name, text)?;
        self.apply(&mut project)?;
        Ok(project)
    }

    /// Those of the flags that suit any shader, and not only the INPUT that they came with.
    pub fn general(&self) -> Self {
        let Self { media, includes, strict, .. } = self.clone();
        Self { media, includes, strict, ..Self::default() }
    }

    fn loader(&self) -> Loader {
        Loader { block: self.block, shader: self.shader.clone(), ..Loader::default() }
    }

    /// Lets the flags win over what `project` has.
    pub fn apply(&self, project: &mut Project) -> Result<()> {
        for (name, define) in &self.defines {
            project.pin(name, define.clone());
        }
        for name in &self.undefines {
            project.undefine(name);
        }
        for (name, value) in &self.uniforms {
            project.set_value(name, value.clone());
        }
        project.media_folders.splice(..0, existing_folders("--media", &self.media)?);
        project.include_folders.splice(..0, existing_folders("-I", &self.includes)?);
        if let Some(path) = &self.vertex {
            project.vertex = Some(project.files.read_source(path)?);
            project.note_read(path);
        }
        for (name, source) in &self.channels {
            project.bind(name, source)?;
        }
        if let Some(seed) = self.seed {
            project.set_seed(seed);
        }
        project.dialect = self.dialect.or(project.dialect);
        project.mesh = self.mesh.unwrap_or(project.mesh);
        project.strict |= self.strict;
        Ok(())
    }

    /// The flags as the arguments that would give them, two by two except for `--strict`.
    pub fn arguments(&self) -> Vec<String> {
        let path = |path: &PathBuf| path.display().to_string();
        let defines = self.defines.iter().map(|(name, define)| match define {
            Define::Value(value) => format!("{name}={value}"),
            _ => name.clone(),
        });
        let flags: [(&str, Vec<String>); 12] = [
            ("-D", defines.collect()),
            ("-U", self.undefines.clone()),
            (
                "--set",
                self.uniforms.iter().map(|(name, value)| format!("{name}={value}")).collect(),
            ),
            (
                "--channel",
                self.channels.iter().map(|(name, from)| format!("{name}={from}")).collect(),
            ),
            ("--media", self.media.iter().map(path).collect()),
            ("-I", self.includes.iter().map(path).collect()),
            ("--dialect", self.dialect.iter().map(|dialect| dialect.key().into()).collect()),
            ("--block", self.block.iter().map(usize::to_string).collect()),
            ("--shader", self.shader.iter().cloned().collect()),
            ("--vertex", self.vertex.iter().map(path).collect()),
            ("--mesh", self.mesh.iter().map(|mesh| mesh.key().into()).collect()),
            ("--seed", self.seed.iter().map(u64::to_string).collect()),
        ];
        let pairs = flags.into_iter().flat_map(|(flag, values)| {
            values.into_iter().flat_map(move |value| [flag.to_owned(), value])
        });
        pairs.chain(self.strict.then(|| "--strict".to_owned())).collect()
    }
}

fn existing_folders(flag: &str, folders: &[PathBuf]) -> Result<Vec<PathBuf>, Diagnostic> {
    match folders.iter().find(|folder| !folder.is_dir()) {
        Some(folder) => Err(Diagnostic::error(
            Code::Io,
            format!("`{flag} {}` names no folder", folder.display()),
        )),
        None => Ok(folders.to_vec()),
    }
}

/// A parser for the values in `all`, by their names.
fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    all: [T; N],
    key: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.map(key)).try_map(move |name| {
        all.into_iter().find(|&value| key(value) == name).ok_or("unknown name")
    })
}

fn macro_name(name: &str) -> Result<String, String> {
    if is_identifier(name) {
        Ok(name.to_owned())
    } else {
        Err(format!("`{name}` cannot name a macro"))
    }
}

fn define(text: &str) -> Result<(String, Define), String> {
    match text.split_once('=') {
        Some((_, value)) if value.contains(['\n', '\r']) => {
            Err("a macro's value is one line".into())
        }
        Some((name, value)) => {
            Ok((macro_name(name.trim())?, Define::Value(value.trim().to_owned())))
        }
        None => Ok((macro_name(text.trim())?, Define::On)),
    }
}

fn uniform(text: &str) -> Result<(String, Value), String> {
    let (name, value) =
        pair(text).ok_or("write NAME=VALUE, such as `speed=2.5` or `tint=1,0,0`")?;
    Ok((name, value.parse::<Value>().map_err(|error| error.to_string())?))
}

fn channel(text: &str) -> Result<(String, String), &'static str> {
    pair(text).ok_or("write NAME=SOURCE, such as `0=wall.png` or `0=builtin:noise`")
}

fn pair(text: &str) -> Option<(String, String)> {
    let (name, value) = text.split_once('=')?;
    (!name.is_empty() && !value.is_empty()).then(|| (name.trim().to_owned(), value.to_owned()))
}
