//! The ways in which the program ends without finishing: a wrong call, an interrupt, or a bug.

use std::sync::Mutex;

use clap::CommandFactory;
use shadeport::{Code, Diagnostic, Fault, Guard, Result};

use super::{Cli, Console, Outcome};

/// The status that a shell reports for a program that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

/// What the latest panic said, and where.
static PANIC: Mutex<String> = Mutex::new(String::new());

/// Prints what the parser has to say in place of a command: help, the version, or a usage error.
pub(super) fn without_command(error: clap::Error) -> Outcome {
    // The list of commands lacks their descriptions until every one is built.
    let mut complete = Cli::command();
    complete.build();
    let error = complete.try_get_matches().err().unwrap_or(error);
    let wants_json =
        std::env::args_os().take_while(|word| word != "--").any(|word| word == "--json");
    if error.use_stderr() && wants_json {
        let text = error.render().to_string();
        let mut paragraphs = text.split("\n\n").map(str::trim);
        let message = paragraphs.next().unwrap_or_default().trim_start_matches("error: ");
        let message = message.split_whitespace().collect::<Vec<_>>().join(" ");
        let error = paragraphs.fold(Diagnostic::error(Code::Usage, message), Diagnostic::with_help);
        return Console { json: true, quiet: false, annotates: false }.fail(&error.into());
    }
    _ = error.print();
    if error.use_stderr() { Outcome::Failure(Fault::Usage) } else { Outcome::Success }
}

/// Has Ctrl-C, and the signals that ask a program to end, remove unfinished files first.
pub(super) fn clean_up_on_interrupt() {
    // The handler takes a thread, so it waits until there is something to clean up.
    Guard::before_first_write(|| {
        // SAFETY: ignoring a signal runs no code of ours.
        #[cfg(unix)]
        let ignore_hang_up = || unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) };
        #[cfg(unix)]
        let is_under_nohup = ignore_hang_up() == libc::SIG_IGN;
        // Without it the signal still ends the program, and only a hidden file stays behind.
        _ = ctrlc::set_handler(interrupt);
        #[cfg(unix)]
        if is_under_nohup {
            ignore_hang_up();
        }
    });
}

fn interrupt() {
    Guard::abandon_all();
    exit_at_once(INTERRUPTED)
}

/// Ends the process without its exit handlers. A driver's can crash while it is still compiling or
/// drawing, as it is after an interrupt, a time-out or a failed write.
pub(super) fn exit_at_once(status: i32) -> ! {
    #[cfg(unix)]
    // SAFETY: `_exit` has no preconditions.
    unsafe {
        libc::_exit(status)
    }
    #[cfg(not(unix))]
    std::process::exit(status)
}

/// Runs `command`, and reports a panic in it as the bug of ours that it is.
pub(super) fn guarded(console: &Console, command: impl FnOnce() -> Outcome) -> Outcome {
    let default_hook = std::panic::take_hook();
    let main_thread = std::thread::current().id();
    std::panic::set_hook(Box::new(move |panic| {
        let place = panic.location().map(|at| format!(" (at {at})")).unwrap_or_default();
        let what = format!("{}{place}", panic.payload_as_str().unwrap_or("no message"));
        if std::env::var_os("RUST_BACKTRACE").is_some_and(|wanted| wanted != "0") {
            default_hook(panic);
        }
        // A thread's panic often causes one in the main thread, which says less.
        if let Ok(mut latest) = PANIC.lock()
            && (latest.is_empty() || std::thread::current().id() != main_thread)
        {
            *latest = what;
        }
    }));
    contained(|| Ok(command())).unwrap_or_else(|error| console.fail(&error))
}

/// Makes an error of a panic in `job`, so that other jobs can go on.
pub(super) fn contained<T>(job: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(job)).unwrap_or_else(|_| {
        let what = PANIC.lock().map(|latest| latest.clone()).unwrap_or_default();
        let version = env!("CARGO_PKG_VERSION");
        let help =
            format!("please report it with the shader, the command and the version, {version}");
        let error =
            Diagnostic::error(Code::Internal, "this is a bug in shadeport, not in your shader");
        Err(error.with_note(what).with_help(help).into())
    })
}
