//! The shaders inside a web page or a script: in template strings, and in `<script>` elements.

use std::ops::Range;

use crate::order::Order;
use crate::project::outline::is_whole_shader;

/// Whether `text` is a whole HTML page.
pub(super) fn is_page(text: &str) -> bool {
    let start = text.trim_start().get(..9).unwrap_or_default().to_ascii_lowercase();
    start == "<!doctype" || start.starts_with("<html")
}

/// The fragment shaders that `text[block]` wraps in HTML or JavaScript, in order.
pub(super) fn shaders(text: &str, block: Range<usize>) -> Vec<Range<usize>> {
    let code = &text[block.clone()];
    let lower = code.to_ascii_lowercase();
    let elements = lower.match_indices("<script").filter_map(|(at, _)| {
        let start = at + lower[at..].find('>')? + 1;
        let end = start + lower[start..].find("</script")?;
        ["shader", "glsl", "frag"]
            .iter()
            .any(|it| lower[at..start].contains(it))
            .then_some(start..end)
    });
    // A backtick in a GLSL comment opens no string.
    let ticks: Vec<_> = code.match_indices('`').map(|(at, _)| at).collect();
    let opens_string = |at: usize| {
        let line = code[..at].rsplit('\n').next().unwrap_or_default();
        !line.contains("//")
            && line
                .trim_end()
                .trim_end_matches("glsl")
                .trim_end()
                .ends_with(['=', '(', ',', ':', '/'])
    };
    let strings = ticks
        .as_chunks()
        .0
        .iter()
        .filter(|[open, _]| opens_string(*open))
        .map(|[open, close]| open + 1..*close);
    let mut found: Vec<_> = elements.take(64).chain(strings.take(64)).collect();
    found.retain(|range| is_whole_shader(code, range.clone()));
    found.order_by_key(|range| range.start);
    found.into_iter().map(|range| block.start + range.start..block.start + range.end).collect()
}
