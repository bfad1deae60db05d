//! The `shadeport` program: arguments and printing, a file for each command.
//!
//! It is one more client of the library, and sees only its public API.

mod batch;
mod check;
mod compile;
mod console;
mod devices;
mod ending;
mod export;
mod flags;
mod gallery;
mod github;
mod import;
mod input;
mod manual;
mod new;
mod playback;
mod probe;
mod profile;
mod recycling;
mod render;
mod review;
mod run;
mod test;
mod variants;

use std::process::ExitCode;

use clap::Parser;
use shadeport::{Fault, Result};

use console::Console;

#[derive(Parser)]
#[command(version, about, long_about = None, max_term_width = 100, after_help = "\
Examples:
  shadeport render voronoi -o voronoi.png        a picture of a gallery shader
  shadeport run waves.glsl                       a window that reloads on save
  shadeport compile waves.glsl --target wgsl -o out
  shadeport test shaders                         compare every variant with its snapshot

Exit status:
  0 success, 1 a shader error or a failed test, 2 wrong usage or an unreadable file,
  3 no usable device, a lost device or a time-out")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    console: Console,
}

// Only the chosen command has its flags built, which keeps start-up short.
#[derive(clap::Subcommand)]
#[command(defer = true)]
enum Command {
    Run(run::Args),
    Render(render::Args),
    Compile(compile::Args),
    Check(check::Args),
    Variants(variants::Args),
    Test(test::Args),
    Review(review::Args),
    Import(import::Args),
    Export(export::Args),
    New(new::Args),
    Probe(probe::Args),
    Profile(profile::Args),
    Devices(devices::Args),
    Gallery(gallery::Args),
    Completions(manual::Completions),
    Man(manual::Man),
}

/// How a command ended, once it has printed all that it has to say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Outcome {
    Success,
    Failure(Fault),
}

impl From<Option<Fault>> for Outcome {
    fn from(fault: Option<Fault>) -> Self {
        fault.map_or(Self::Success, Self::Failure)
    }
}

impl Command {
    fn run(self, console: &Console) -> Result<Outcome> {
        match self {
            Self::Run(args) => run::run(args, console),
            Self::Render(args) => render::run(args, console),
            Self::Compile(args) => compile::run(args, console),
            Self::Check(args) => check::run(args, console),
            Self::Variants(args) => variants::run(args, console),
            Self::Test(args) => test::run(args, console),
            Self::Review(args) => review::run(args, console),
            Self::Import(args) => import::run(args, console),
            Self::Export(args) => export::run(args, console),
            Self::New(args) => new::run(args, console),
            Self::Probe(args) => probe::run(args, console),
            Self::Profile(args) => profile::run(args, console),
            Self::Devices(args) => devices::run(args, console),
            Self::Gallery(args) => gallery::run(args, console),
            Self::Completions(args) => manual::completions(args, console),
            Self::Man(args) => manual::man(args, console),
        }
    }
}

#[global_allocator]
static ALLOCATOR: recycling::Recycling = recycling::Recycling;

fn main() -> ExitCode {
    #[cfg(feature = "gpu")]
    // SAFETY: no other thread has started.
    unsafe {
        shadeport::quiet_drivers()
    };
    let outcome = match Cli::try_parse() {
        Ok(Cli { command, mut console }) => {
            console.annotates =
                matches!(command, Command::Check(_) | Command::Test(_)) && github::is_running();
            ending::clean_up_on_interrupt();
            ending::guarded(&console, || {
                command.run(&console).unwrap_or_else(|error| console.fail(&error))
            })
        }
        Err(error) => ending::without_command(error),
    };
    let Outcome::Failure(fault) = outcome else { return ExitCode::SUCCESS };
    _ = std::io::Write::flush(&mut std::io::stdout());
    ending::exit_at_once(match fault {
        Fault::Usage => 2,
        Fault::Device => 3,
        _ => 1,
    })
}
