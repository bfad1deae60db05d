//! The `shadeport` program.

fn main() -> std::process::ExitCode {
    shadeport::cli::main()
}
