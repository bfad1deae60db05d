//! Arguments and printing, a file for each command.

mod check;
mod compile;
mod console;
mod devices;
mod export;
mod gallery;
mod import;
mod input;
mod new;
mod playback;
mod probe;
mod render;
mod review;
mod run;
mod test;
mod variants;

use std::process::ExitCode;

use clap::Parser;

use crate::diagnostic::Fault;
use console::Console;

#[derive(Parser)]
#[command(version, about)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    console: Console,
}

#[derive(clap::Subcommand)]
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
    Devices(devices::Args),
    Gallery(gallery::Args),
}

/// How a command ended, once it has printed all that it has to say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Outcome {
    Success,
    Failure(Fault),
}

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    let Cli { command, console } = Cli::parse();
    let outcome = match command {
        Command::Run(args) => run::run(args, &console),
        Command::Render(args) => render::run(args, &console),
        Command::Compile(args) => compile::run(args, &console),
        Command::Check(args) => check::run(args, &console),
        Command::Variants(args) => variants::run(args, &console),
        Command::Test(args) => test::run(args, &console),
        Command::Review(args) => review::run(args, &console),
        Command::Import(args) => import::run(args, &console),
        Command::Export(args) => export::run(args, &console),
        Command::New(args) => new::run(args, &console),
        Command::Probe(args) => probe::run(args, &console),
        Command::Devices(args) => devices::run(args, &console),
        Command::Gallery(args) => gallery::run(args, &console),
    };
    match outcome.unwrap_or_else(|error| console.fail(&error)) {
        Outcome::Success => ExitCode::SUCCESS,
        Outcome::Failure(Fault::Shader) => ExitCode::from(1),
        Outcome::Failure(Fault::Usage) => ExitCode::from(2),
        Outcome::Failure(Fault::Device) => ExitCode::from(3),
    }
}
