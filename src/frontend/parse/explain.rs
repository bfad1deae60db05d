//! Syntax errors in the author's terms, not the grammar's.

use super::words;
use crate::diagnostic::Code;
use crate::frontend::report::Problem;
use crate::frontend::source_map::Token;
use crate::syntax::Kind;

/// Why the parser stopped at `tokens[at]`, where it could have taken the `expected` terminals.
pub(super) fn syntax_error(tokens: &[Token], at: usize, expected: &[String]) -> Problem {
    let expects = |terminal: &str| expected.iter().any(|e| e.trim_matches('"') == terminal);
    let error = |token: &Token, message: String| Problem::error(Code::Syntax, token, message);
    let previous = &tokens[at.saturating_sub(1)];
    let open = unclosed(&tokens[..at]);
    let Some(found) = tokens.get(at) else {
        return match open {
            Some(open) => error(open, format!("this `{}` is never closed", open.text))
                .also(previous, "the shader ends here"),
            None if expects(";") || expects("=") => {
                error(previous, "expected `;` after this".into())
            }
            None => error(previous, "the shader ends in the middle of a declaration".into()),
        };
    };
    let closer = open.map(|open| match open.text.as_str() {
        "(" => ")",
        "[" => "]",
        _ => "}",
    });
    let is_keyword = words::keyword(&found.text).is_some() || words::is_type(&found.text);
    let follows_value = previous.kind != Kind::Punctuation || previous.is(")") || previous.is("]");
    let ends_statement = found.starts_line || found.is("}") || is_keyword;
    let unexpected =
        |wanted: &str| error(found, format!("expected {wanted}, found `{}`", found.text));

    if is_keyword && !found.starts_line && words::is_type(&previous.text) {
        unexpected("a name").label("this word is a keyword")
    } else if found.is(")") && words::is_type(&previous.text) && open.is_some() {
        unexpected("`(`").help(format!("a conversion is written `{}(value)`", previous.text))
    } else if found.is("{") && previous.is(")") && closer == Some("}") {
        error(found, "a function cannot be defined inside another".into())
            .help("a `}` may be missing above")
    } else if at > 0 && follows_value && ends_statement && expects(";") {
        error(previous, format!("expected `;` after `{}`", previous.text))
            .also(found, "this starts something new")
    } else if let (Some(open), Some(closer @ (")" | "]"))) = (open, closer)
        && follows_value
        && expects(closer)
    {
        unexpected(&format!("`{closer}` or an operator"))
            .also(open, format!("to close this `{}`", open.text))
    } else if at == 0 {
        unexpected("a declaration or a function").label("this is outside any function")
    } else if expects("int_constant") {
        unexpected("an expression")
    } else if expects("ident") && !expects("+") {
        unexpected("a name")
    } else if let [only] = expected {
        unexpected(&format!("`{}`", only.trim_matches('"')))
    } else if open.is_none() && !expects("+") && expects(";") {
        unexpected("`;`")
    } else {
        error(found, format!("unexpected `{}`", found.text))
    }
}

/// The innermost bracket that is still open after `tokens`.
fn unclosed(tokens: &[Token]) -> Option<&Token> {
    let mut closed = 0;
    tokens.iter().rfind(|token| {
        closed += match token.text.as_str() {
            ")" | "]" | "}" => 1,
            "(" | "[" | "{" => -1,
            _ => 0,
        };
        closed < 0
    })
}

/// The error for a token that has no place in GLSL.
pub(super) fn stray(token: &Token) -> Problem {
    let character = token.text.chars().next().unwrap_or_default();
    let error = |message: String| Problem::error(Code::Syntax, token, message);
    let (kind, plain) = match character {
        '"' => return error("GLSL has no strings".into()),
        '#' => return error("a directive must start its own line".into()),
        '\\' => return error("a `\\` joins lines only as the very last character of one".into()),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => ("a typographic minus sign or dash", '-'),
        '\u{2018}'..='\u{201f}' => ("a typographic quote", '"'),
        '\u{d7}' | '\u{2217}' => ("a typographic multiplication sign", '*'),
        '\u{ff01}'..='\u{ff5e}' => {
            ("a full-width character", char::from((character as u32 - 0xfee0) as u8))
        }
        _ => {
            let shown = character.escape_debug();
            return error(format!(
                "`{shown}` (U+{:04X}) may stand only in a comment",
                character as u32
            ));
        }
    };
    error(format!("`{character}` is {kind}, not `{plain}`"))
        .note("web pages and word processors make this change")
        .help(format!("replace each `{character}` with `{plain}`"))
}
