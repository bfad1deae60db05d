//! What GitHub Actions reads from a job's output: annotations, and commands that must not be there.

use std::borrow::Cow;
use std::env;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use shadeport::Diagnostic;

pub(super) fn is_running() -> bool {
    env::var_os("GITHUB_ACTIONS").is_some_and(|value| value == "true")
}

/// The Markdown file that is shown on the job's page.
pub(super) fn step_summary() -> Option<PathBuf> {
    let path = env::var_os("GITHUB_STEP_SUMMARY").filter(|path| !path.is_empty() && is_running());
    path.map(PathBuf::from)
}

/// The workflow command that shows `diagnostic` beside its line, or else at the top of `subject`.
pub(super) fn annotation(diagnostic: &Diagnostic, subject: Option<&Path>) -> String {
    let (mut properties, mut message) = (Vec::new(), diagnostic.message().to_owned());
    let place = diagnostic.location();
    if let Some(file) = place.map(|at| Path::new(at.source().name())).or(subject) {
        properties.push(format!("file={}", property(&in_workspace(file))));
        match place {
            Some(at) if at.source().tab().is_none() => {
                properties.push(format!("line={},col={}", at.line(), at.column()));
            }
            // The lines of a tab are not those of its JSON file.
            _ => properties.push("line=1".to_owned()),
        }
    }
    if let Some((at, tab)) = place.and_then(|at| Some((at, at.source().tab()?))) {
        message = format!("{tab}, line {}: {message}", at.line());
    }
    message.extend(diagnostic.notes().flat_map(|note| ["\nnote: ", note]));
    message.extend(diagnostic.help().flat_map(|help| ["\nhelp: ", help]));
    properties.push("title=shadeport".to_owned());
    let level = if diagnostic.is_error() { "error" } else { "warning" };
    format!("::{level} {}::{}", properties.join(","), data(&message))
}

/// `text` for people, in which the runner finds no command of a shader's or a file name's.
pub(super) fn inert(text: &str) -> Cow<'_, str> {
    if !is_running() {
        return text.into();
    }
    // A space of no width is no white space to the runner.
    text.replace("::", ":\u{200b}:").replace("##[", "#\u{200b}#[").into()
}

/// The same for JSON, whose lines cannot start with `::`. The older form may stand anywhere.
pub(super) fn inert_json(json: String) -> String {
    if is_running() { json.replace("##[", "#\\u0023[") } else { json }
}

/// GitHub matches an annotation to a file by its path in the repository.
fn in_workspace(path: &Path) -> String {
    let project_file = path.join("shadeport.toml");
    let path = if project_file.is_file() { &project_file } else { path };
    let root = env::var_os("GITHUB_WORKSPACE").map_or(PathBuf::from("."), PathBuf::from);
    let inside =
        || Some(path.canonicalize().ok()?.strip_prefix(root.canonicalize().ok()?).ok()?.to_owned());
    inside().as_deref().unwrap_or(path).to_string_lossy().replace(MAIN_SEPARATOR, "/")
}

fn data(text: &str) -> String {
    let text = text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    text.replace(char::is_control, "\u{fffd}")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
