//! A TOML value that knows its place, so that every complaint about it points at its line.

use std::ops::{Range, RangeBounds};

use toml::Spanned;
use toml::de::DeValue;

use crate::diagnostic::{Code, Diagnostic, Location, Source};
use crate::order::Order;
use crate::project::binding::{Words, meaning};

pub(super) type Result<T> = std::result::Result<T, Diagnostic>;

const MOST_ENTRIES: usize = 10_000;

/// A value, with the key that it stands under. The items of a list share the list's key.
#[derive(Clone)]
pub(super) struct Node<'a> {
    source: &'a Source,
    pub key: &'a str,
    key_span: Range<usize>,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Node<'a> {
    pub fn root(source: &'a Source, value: &'a Spanned<DeValue<'a>>) -> Self {
        Self { source, key: "", key_span: 0..0, value }
    }

    pub fn value(&self) -> &'a DeValue<'a> {
        self.value.get_ref()
    }

    /// The value as the file spells it.
    pub fn spelling(&self) -> &'a str {
        &self.source.text()[self.value.span()]
    }

    /// Where its key stands in the file.
    pub fn position(&self) -> usize {
        self.key_span.start
    }

    pub fn key_location(&self) -> Location {
        self.source.at(self.key_span.clone())
    }

    /// Points `error` at the value.
    pub fn blame(&self, error: Diagnostic) -> Diagnostic {
        error.with_label(self.source.at(self.value.span()), "")
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        self.blame(Diagnostic::error(Code::Format, format!("`{}` must be {what}", self.key)))
    }

    /// The error for a key that is not among `known`, which has spaces between its words.
    pub fn unknown_key(&self, known: &str) -> Diagnostic {
        Diagnostic::error(Code::Format, format!("unknown key `{}`", self.key))
            .with_label(self.key_location(), "")
            .with_suggestion(self.key, known.split_whitespace())
            .with_note(format!(
                "the keys here are {}",
                known.split_whitespace().collect::<Vec<_>>().join(", ")
            ))
    }

    /// The entries of a table, in the file's order.
    pub fn entries(&self) -> Result<Vec<Self>> {
        let DeValue::Table(table) = self.value() else { return Err(self.expected("a table")) };
        if table.len() > MOST_ENTRIES {
            let message = format!("a table has more than the limit of {MOST_ENTRIES} entries");
            return Err(Diagnostic::error(Code::Limit, message).with_label(self.key_location(), ""));
        }
        let nodes = table.iter().map(|(key, value)| Self {
            source: self.source,
            key: key.get_ref(),
            key_span: key.span(),
            value,
        });
        let mut nodes: Vec<_> = nodes.collect();
        nodes.order_by_key(Self::position);
        Ok(nodes)
    }

    /// The items of a list. Any other value is a list of one.
    pub fn items(&self) -> Vec<Self> {
        match self.value() {
            DeValue::Array(items) => {
                items.iter().map(|value| Self { value, ..self.clone() }).collect()
            }
            _ => vec![self.clone()],
        }
    }

    pub fn list<T>(&self, read: impl Fn(&Self) -> Result<T>) -> Result<Vec<T>> {
        self.items().iter().map(read).collect()
    }

    pub fn string(&self) -> Result<&'a str> {
        self.value().as_str().ok_or_else(|| self.expected("text in quotes"))
    }

    pub fn boolean(&self) -> Result<bool> {
        self.value().as_bool().ok_or_else(|| self.expected("true or false"))
    }

    pub fn word<T: Clone>(&self, words: &Words<T>) -> Result<T> {
        meaning(words, self.key, self.string()?).map_err(|error| self.blame(error))
    }

    fn as_integer(&self) -> Option<i128> {
        let integer = self.value().as_integer()?;
        i128::from_str_radix(integer.as_str(), integer.radix()).ok()
    }

    pub fn as_number(&self) -> Option<f64> {
        match self.value() {
            DeValue::Float(float) => float.as_str().parse().ok().filter(|n: &f64| n.is_finite()),
            _ => self.as_integer().map(|integer| integer as f64),
        }
    }

    /// A number in `range`, which `what` describes.
    pub fn number(&self, range: impl RangeBounds<f64>, what: &str) -> Result<f64> {
        self.as_number().filter(|number| range.contains(number)).ok_or_else(|| self.expected(what))
    }

    pub fn share(&self) -> Result<f64> {
        self.number(0.0..=1.0, "a number from 0 to 1")
    }

    pub fn positive(&self) -> Result<f64> {
        self.number(f64::MIN_POSITIVE.., "a number above 0")
    }

    /// A whole number in `range`, which `what` describes.
    pub fn whole<T: TryFrom<i128> + PartialOrd>(
        &self,
        range: impl RangeBounds<T>,
        what: &str,
    ) -> Result<T> {
        let number = self.as_integer().and_then(|integer| T::try_from(integer).ok());
        number.filter(|number| range.contains(number)).ok_or_else(|| self.expected(what))
    }
}
