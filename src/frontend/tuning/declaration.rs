//! A declaration of variables, read from its tokens.

use super::pieces::Piece;
use super::{made, spelling};
use crate::frontend::source_map::Token;
use crate::syntax::Kind;

/// One name of a declaration, with all that it takes to declare it alone.
#[derive(Clone, Copy)]
pub(super) struct Declarator<'a> {
    /// `const` and the precision.
    qualifiers: &'a [Token],
    pub ty: &'a [Token],
    pub name: &'a Token,
    /// The brackets after the name of an array.
    pub brackets: &'a [Token],
    pub value: Option<&'a [Token]>,
    /// The comma or semicolon after it.
    end: &'a Token,
}

impl<'a> Declarator<'a> {
    /// The names that `piece` declares: none, unless they are plain variables or constants.
    pub fn all_in(piece: &'a Piece) -> Vec<Self> {
        match piece {
            Piece::Plain(tokens) => Self::read(tokens).unwrap_or_default(),
            _ => Vec::new(),
        }
    }

    fn read(tokens: &'a [Token]) -> Option<Vec<Self>> {
        let is_qualifier = |t: &Token| matches!(&*t.text, "const" | "lowp" | "mediump" | "highp");
        let (qualifiers, rest) = tokens.split_at(tokens.iter().position(|t| !is_qualifier(t))?);
        if rest[0].kind != Kind::Word || matches!(&*rest[0].text, "return" | "invariant") {
            return None;
        }
        let (ty, mut rest) = rest.split_at(outermost(rest, 1, |token| !token.is("["))?);
        let mut all = Vec::new();
        while let Some(name) = rest.first() {
            let after = outermost(rest, 1, |token| !token.is("["))?;
            let end = outermost(rest, after, |token| token.is(",") || token.is(";"))?;
            if name.kind != Kind::Word || end > after && !rest[after].is("=") {
                return None;
            }
            let (brackets, value) = (&rest[1..after], rest.get(after + 1..end));
            all.push(Self { qualifiers, ty, name, brackets, value, end: &rest[end] });
            rest = &rest[end + 1..];
        }
        Some(all)
    }

    pub fn is_const(&self) -> bool {
        self.qualifiers.iter().any(|token| token.is("const"))
    }

    /// Equal for two that have the same type.
    pub fn full_type(&self) -> String {
        spelling(&[self.ty, self.brackets].concat())
    }

    /// Its own declaration, with `value` in place of its own.
    pub fn with_value(&self, value: Option<&[Token]>) -> Piece {
        self.statement([self.qualifiers, self.ty].concat(), self.brackets, value)
    }

    pub fn as_uniform(&self, value: Option<&[Token]>) -> Piece {
        let keyword = made("uniform", self.qualifiers.first().unwrap_or(self.name).place);
        self.statement([&keyword, self.ty].concat(), self.brackets, value)
    }

    /// The declaration of a variable that is assigned later.
    pub fn as_variable(&self) -> Vec<Token> {
        let name = std::slice::from_ref(self.name);
        [self.ty, name, self.brackets, &made(";", self.end.place)].concat()
    }

    pub fn as_assignment(&self) -> Option<Piece> {
        Some(self.statement(Vec::new(), &[], Some(self.value?)))
    }

    fn statement(
        &self,
        mut tokens: Vec<Token>,
        brackets: &[Token],
        value: Option<&[Token]>,
    ) -> Piece {
        tokens.push(self.name.clone());
        tokens.extend_from_slice(brackets);
        if let Some(value) = value {
            tokens.extend(made("=", self.name.place));
            tokens.extend_from_slice(value);
        }
        tokens.extend(made(";", self.end.place));
        Piece::Plain(tokens)
    }
}

/// The first token from `start` on that is `wanted`, outside all brackets.
fn outermost(tokens: &[Token], start: usize, wanted: impl Fn(&Token) -> bool) -> Option<usize> {
    let mut depth = 0;
    (start..tokens.len()).find(|&index| {
        let is_found = depth == 0 && wanted(&tokens[index]);
        match tokens[index].text.as_str() {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            _ => {}
        }
        is_found
    })
}
