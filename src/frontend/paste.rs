//! Damage that a shader takes on its way through a web page.
//!
//! Such a shader fails with errors that make no sense, so a failure is first checked for these causes.

use crate::diagnostic::{Code, Diagnostic, Source};
use crate::syntax::{Kind, Lexer};

/// Names the damage in `source`, if there is any.
pub(crate) fn damage(source: &Source) -> Option<Diagnostic> {
    line_numbers(source).or_else(|| entity(source)).or_else(|| lost_line_breaks(source))
}

fn line_numbers(source: &Source) -> Option<Diagnostic> {
    const EVIDENCE: usize = 3;
    let text = source.text();
    let starts = Lexer::new(text).filter(|lexeme| lexeme.starts_line);
    let numbered: Vec<_> = starts
        .map_while(|lexeme| {
            let digits = text[lexeme.range.start..].split(|c: char| !c.is_ascii_digit()).next()?;
            Some((
                digits.parse::<u32>().ok()?,
                lexeme.range.start..lexeme.range.start + digits.len(),
            ))
        })
        .take(EVIDENCE)
        .collect();
    let is_rising = numbered.windows(2).all(|pair| pair[0].0 < pair[1].0);
    (numbered.len() == EVIDENCE && is_rising).then(|| {
        Diagnostic::error(Code::Syntax, "line numbers were pasted along with the code")
            .with_label(source.at(numbered[0].1.clone()), "")
            .with_help("remove the number from each line, or copy the code from a raw view")
    })
}

fn entity(source: &Source) -> Option<Diagnostic> {
    const ENTITIES: [(&str, &str); 9] = [
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&amp;", "&"),
        ("&quot;", "\""),
        ("&nbsp;", " "),
        ("&#60;", "<"),
        ("&#62;", ">"),
        ("&#38;", "&"),
        ("&#160;", " "),
    ];
    let text = source.text();
    Lexer::new(text).filter(|lexeme| lexeme.kind == Kind::Punctuation).find_map(|lexeme| {
        let start = lexeme.range.start;
        let (entity, plain) =
            ENTITIES.iter().find(|(entity, _)| text[start..].starts_with(entity))?;
        let diagnostic = Diagnostic::error(Code::Syntax, "the code holds HTML entities")
            .with_label(source.at(start..start + entity.len()), format!("this should be `{plain}`"))
            .with_help("copy the code from the page as the browser shows it, not from its source");
        Some(diagnostic)
    })
}

fn lost_line_breaks(source: &Source) -> Option<Diagnostic> {
    let text = source.text().trim_end();
    let start = text.find("//").or_else(|| text.find("#define"))?;
    let swallows_code = !text.trim_start().contains('\n') && text[start..].contains("void ");
    swallows_code.then(|| {
        Diagnostic::error(Code::Syntax, "the shader's line breaks were lost")
            .with_label(source.at(start..start + 2), "this runs to the end of the text")
            .with_help("copy the code again from its source, with its line breaks")
    })
}
