//! `shadeport run`

#[cfg_attr(not(feature = "viewer"), path = "no_window.rs")]
mod window;

use std::path::PathBuf;

pub(super) use window::run;

use super::input::ShaderFlags;
use super::playback;

/// Play a shader in a window, and reload it on every save
#[derive(clap::Args)]
#[command(after_help = "Examples:
  shadeport run                                 the gallery
  shadeport run waves.glsl
  shadeport run project/ --size 1280x720 -D QUALITY=2
  shadeport run shader.json --fullscreen --no-ui --time 30
  shadeport run shaders/                        a grid of the shaders in a folder

Keys (Cmd for Ctrl on macOS):
  F1 panel        F11 full screen    Ctrl+V run the clipboard    Ctrl+Q quit
  Ctrl+P pause    Ctrl+. step        Ctrl+R rewind
  Ctrl+B the grid                    Page Up, Page Down step through it
  Ctrl+S save a screenshot           Ctrl+C copy the `render` command
  If the shader does not read the keyboard: Space pause, . step, R rewind, Tab panel")]
pub(crate) struct Args {
    /// A shader, ShaderToy JSON, a project folder, a folder of shaders, a Markdown file, or - for standard input [default: the gallery]
    input: Option<PathBuf>,
    /// The picture's size in the screen's own pixels [default: 800x450 points]
    #[arg(long, value_name = "WxH", value_parser = window::size)]
    size: Option<[u32; 2]>,
    /// Fill the screen
    #[arg(long)]
    fullscreen: bool,
    /// Start without the panel; F1 shows it
    #[arg(long)]
    no_ui: bool,
    /// iTime of the first frame [default: 0]
    #[arg(long, value_name = "SECONDS", value_parser = playback::number, allow_negative_numbers = true)]
    time: Option<f64>,
    /// Draw the first frame, and wait
    #[arg(long)]
    paused: bool,
    #[command(flatten)]
    shader: ShaderFlags,
}
