//! The author's comments as line comments, which no text inside can end early or carry on.

/// Words that mark a comment as a notice of licence or authorship, in lower case.
const NOTICE_WORDS: [&str; 12] = [
    "licen",
    "copyright",
    "©",
    "(c) 19",
    "(c) 20",
    "creative commons",
    "creativecommons",
    "cc0",
    "cc by",
    "cc-by",
    "public domain",
    "created by",
];

/// Whether a comment states a licence or an author.
pub(crate) fn is_notice(comment: &str) -> bool {
    let comment = comment.to_ascii_lowercase();
    NOTICE_WORDS.iter().any(|word| comment.contains(word))
}

/// `text` without what could end a line comment, or carry it on to the next line.
pub(crate) fn one_line(text: &str) -> String {
    let is_break = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    let mut line = text.replace(is_break, " ");
    // `??/` is the trigraph for a backslash.
    while line.ends_with([' ', '\\']) || line.ends_with("??/") {
        line.pop();
    }
    line
}

/// A block comment or a run of line comments, as lines that start with `//`.
pub(super) fn lines(comment: &str) -> Vec<String> {
    let comment = comment.replace('\t', "    ");
    let Some(block) = comment.strip_prefix("/*") else {
        let line = |line: &str| match line.trim_start() {
            marked if marked.starts_with("//") => one_line(marked),
            continued => one_line(&format!("// {continued}")),
        };
        return comment.lines().map(line).collect();
    };
    let block = block.strip_suffix("*/").unwrap_or(block).trim_matches('*');
    let mut lines: Vec<_> = block.lines().collect();
    let is_blank = |line: &str| line.trim().is_empty();
    // The first line's margin is the `/*`. The others keep their indentation against each other.
    if let Some((first, rest)) = lines.split_first_mut() {
        *first = first.trim_start();
        if rest.iter().all(|line| is_blank(line) || line.trim_start().starts_with('*')) {
            rest.iter_mut().for_each(|line| *line = line.trim_start().get(1..).unwrap_or(""));
        }
        let indent = |line: &&str| line.len() - line.trim_start_matches(' ').len();
        let margin = rest.iter().filter(|line| !is_blank(line)).map(indent).min().unwrap_or(0);
        rest.iter_mut().for_each(|line| *line = line.get(margin..).unwrap_or(""));
    }
    while lines.pop_if(|line| is_blank(line)).is_some() {}
    let lines = lines.into_iter().skip_while(|line| is_blank(line));
    lines.map(|line| one_line(&format!("// {line}"))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comment_cannot_reach_the_code() {
        assert_eq!(one_line("a\u{2028}fn b\u{85}c \\ \\"), "a fn b c");
        assert_eq!(one_line("why??/"), "why??");
        assert_eq!(lines("// a \\\nfloat b;"), ["// a", "// float b;"]);
    }

    #[test]
    fn a_block_keeps_its_shape() {
        assert_eq!(lines("/*\n   a\n     b\n\n   c\n*/"), ["// a", "//   b", "//", "// c"]);
        assert_eq!(lines("/** a\n * b\n */"), ["// a", "// b"]);
    }
}
