//! Macro expansion, as in C: arguments first, then the result is scanned again.

use std::rc::Rc;

use super::macros::Macro;
use super::{Preprocessor, Step, malformed};
use crate::frontend::limits;
use crate::frontend::report::Problem;
use crate::frontend::source_map::{Expansion, Place, Token};
use crate::syntax::{Kind, Lexer};

pub(super) enum Pending {
    Token(Token),
    /// Past this point the macro may expand again.
    EndOf(Rc<Macro>),
    /// The end of an argument or a directive, which expansion must not read past.
    Barrier,
}

impl Preprocessor<'_> {
    /// The next token, with the macro that it would call.
    fn next_unexpanded(&mut self) -> Step<Option<(Token, Option<Rc<Macro>>)>> {
        let mut token = loop {
            match self.pending.pop() {
                Some(Pending::Token(token)) => break token,
                Some(Pending::EndOf(definition)) => definition.is_expanding.set(false),
                Some(Pending::Barrier) => {
                    self.pending.push(Pending::Barrier);
                    return Ok(None);
                }
                None => match self.next_raw()? {
                    Some(token) => break token,
                    None => return Ok(None),
                },
            }
        };
        if token.kind != Kind::Word || token.is_painted {
            return Ok(Some((token, None)));
        }
        let definition = self.macros.get(&token.text);
        token.is_painted = definition.is_some_and(|definition| definition.is_expanding.get());
        let definition = definition.filter(|_| !token.is_painted).cloned();
        Ok(Some((token, definition)))
    }

    pub(super) fn next_expanded(&mut self) -> Step<Option<Token>> {
        while let Some((token, definition)) = self.next_unexpanded()? {
            let Some(definition) = definition else {
                let number = match token.text.as_str() {
                    "__LINE__" => self.line(),
                    "__FILE__" => self.files.last().map_or(0, |file| file.number),
                    _ => return Ok(Some(token)),
                };
                return Ok(Some(token.respelt(Kind::Number, number.to_string())));
            };
            if definition.defined_at.is_none() {
                return Ok(Some(token.respelt(Kind::Number, &definition.body[0].text)));
            }
            let (arguments, call) = match &definition.parameters {
                None => (Vec::new(), token.place),
                Some(parameters) => match self.next_unexpanded()? {
                    Some((open, _)) if open.is("(") => {
                        self.arguments(&token, &definition, parameters.len())?
                    }
                    other => {
                        self.pending.extend(other.map(|(token, _)| Pending::Token(token)));
                        return Ok(Some(token));
                    }
                },
            };
            self.substitute(&token, call, definition, &arguments)?;
        }
        Ok(None)
    }

    /// Expands `tokens` on their own.
    pub(super) fn expand_all(&mut self, tokens: &[Token]) -> Step<Vec<Token>> {
        let Some(first) = tokens.first() else { return Ok(Vec::new()) };
        if self.depth == limits::NESTING {
            return Err(limits::exceeded(first, "macro calls inside one another", limits::NESTING));
        }
        self.spend(tokens.len(), first.place)?;
        self.depth += 1;
        self.pending.push(Pending::Barrier);
        self.pending.extend(tokens.iter().rev().cloned().map(Pending::Token));
        let mut expanded = Vec::with_capacity(tokens.len());
        while let Some(token) = limits::with_stack(|| self.next_expanded())? {
            expanded.push(token);
        }
        self.pending.pop();
        self.depth -= 1;
        Ok(expanded)
    }

    /// Reads up to the closing parenthesis. Also gives the place of the whole call.
    fn arguments(
        &mut self,
        name: &Token,
        definition: &Macro,
        wanted: usize,
    ) -> Step<(Vec<Vec<Token>>, Place)> {
        let (mut arguments, mut argument, mut depth) = (Vec::new(), Vec::new(), 0);
        let call = loop {
            let Some((token, _)) = self.next_unexpanded()? else {
                let message = format!("this call of the macro `{}` has no closing `)`", name.text);
                return Err(malformed(name, message));
            };
            match token.text.as_str() {
                ")" if depth == 0 => break self.map.join(name.place, token.place),
                "," if depth == 0 => {
                    arguments.push(std::mem::take(&mut argument));
                    continue;
                }
                "(" => depth += 1,
                ")" => depth -= 1,
                _ => {}
            }
            argument.push(token);
        };
        if wanted > 0 || !argument.is_empty() || !arguments.is_empty() {
            arguments.push(argument);
        }
        if arguments.len() != wanted {
            let plural = if wanted == 1 { "" } else { "s" };
            let message = format!("the macro `{}` takes {wanted} argument{plural}", name.text);
            let problem = malformed(name, message).label(format!("given {}", arguments.len()));
            return Err(problem.also(definition.defined_at.unwrap_or(call), "defined here"));
        }
        Ok((arguments, call))
    }

    /// Queues the macro's body, with its arguments filled in, to be read next.
    fn substitute(
        &mut self,
        name: &Token,
        call: Place,
        definition: Rc<Macro>,
        arguments: &[Vec<Token>],
    ) -> Step<()> {
        let (body, parameters) = (&definition.body, definition.parameters.as_deref());
        let is_number = parameters.is_none() && matches!(&body[..], [t] if t.kind == Kind::Number);
        let expansion =
            self.map.add_expansion(Expansion { name: name.text.clone(), call, is_number });
        self.spend(body.len() + 2, call)?;

        let mut expanded = vec![None; arguments.len()];
        let mut result: Vec<Token> = Vec::with_capacity(body.len());
        let mut paste_at = None;
        for (at, token) in body.iter().enumerate() {
            let token = Token { place: Place { expansion, ..token.place }, ..token.clone() };
            if token.is("##") {
                self.report.add(Problem::habit(&token, "`##` pastes tokens only in desktop GLSL"));
                paste_at = Some(result.len());
                continue;
            }
            let is_pasted =
                paste_at.is_some() || body.get(at + 1).is_some_and(|next| next.is("##"));
            match parameters.and_then(|names| names.iter().position(|name| *name == token.text)) {
                None => result.push(token),
                Some(index) => {
                    let argument = match &mut expanded[index] {
                        _ if is_pasted => &arguments[index],
                        Some(argument) => argument,
                        slot => slot.insert(self.expand_all(&arguments[index])?),
                    };
                    self.spend(argument.len(), call)?;
                    result.extend_from_slice(argument);
                }
            }
            if let Some(right) = paste_at.take().filter(|&right| right > 0 && right < result.len())
            {
                let removed = result.remove(right);
                result[right - 1] = paste(&result[right - 1], &removed)?;
                // A pasted name is new text, where any other token shares its own.
                self.spend(result[right - 1].text.len() / size_of::<Token>(), call)?;
            }
        }
        definition.is_expanding.set(true);
        self.pending.push(Pending::EndOf(definition));
        self.pending.extend(result.into_iter().rev().map(Pending::Token));
        Ok(())
    }
}

fn paste(left: &Token, right: &Token) -> Step<Token> {
    let text = format!("{}{}", left.text, right.text);
    match Lexer::new(&text).next() {
        _ if text.len() > limits::NAME_LENGTH => {
            Err(limits::exceeded(left, "characters in a name", limits::NAME_LENGTH))
        }
        Some(lexeme) if lexeme.range == (0..text.len()) => {
            Ok(Token { is_painted: false, ..left.respelt(lexeme.kind, text) })
        }
        _ => Err(malformed(left, format!("pasting gives `{text}`, which is not one token"))),
    }
}
