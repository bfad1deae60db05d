//! The words before a type.

use glsl_lang::ast::{self, StorageQualifierData as Keyword, TypeQualifierSpecData as Spec};

use super::{Checked, refuse};
use crate::frontend::parse::span_of;
use crate::frontend::source_map::Span;

const LAYOUTS: [&str; 7] =
    ["location", "binding", "std140", "shared", "packed", "row_major", "column_major"];

/// A storage or direction keyword.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Uniform,
    In,
    Out,
    InOut,
    Attribute,
    Varying,
}

/// A list of qualifiers. Precision is dropped, because everything is `highp`.
#[derive(Clone, Copy)]
pub(super) struct Qualifiers {
    pub is_const: bool,
    pub class: Option<Class>,
    pub is_flat: bool,
    /// `invariant`, `centroid`, `smooth` or `flat`.
    pub is_interpolated: bool,
    pub has_layout: bool,
    pub span: Span,
}

impl Qualifiers {
    pub fn of(node: Option<&ast::TypeQualifier>) -> Checked<Self> {
        let span = node.map_or(Span::NONE, span_of);
        let (is_const, is_flat, is_interpolated, has_layout) = Default::default();
        let mut all = Self { is_const, class: None, is_flat, is_interpolated, has_layout, span };
        let mut has_precision = false;
        for qualifier in node.iter().flat_map(|node| &node.qualifiers) {
            let is_repeat = match &qualifier.content {
                Spec::Precision(_) => std::mem::replace(&mut has_precision, true),
                Spec::Storage(keyword) => all.add(keyword),
                Spec::Layout(layout) => {
                    check_layout(layout)?;
                    std::mem::replace(&mut all.has_layout, true)
                }
                other => {
                    all.is_flat |= matches!(other, Spec::Interpolation(how) if how.content == ast::InterpolationQualifierData::Flat);
                    all.is_interpolated = true;
                    false
                }
            };
            if is_repeat {
                return refuse(span_of(qualifier), "this qualifier clashes with an earlier one");
            }
        }
        Ok(all)
    }

    /// Returns whether the keyword repeats or contradicts an earlier one.
    fn add(&mut self, keyword: &Keyword) -> bool {
        let class = match keyword {
            Keyword::Const => return std::mem::replace(&mut self.is_const, true),
            Keyword::Uniform => Class::Uniform,
            Keyword::In => Class::In,
            Keyword::Out => Class::Out,
            Keyword::InOut => Class::InOut,
            Keyword::Attribute => Class::Attribute,
            Keyword::Varying => Class::Varying,
            _ => {
                self.is_interpolated = true;
                return false;
            }
        };
        self.class.replace(class).is_some()
    }

    /// Refuses all but `const` and a precision.
    pub fn expect_plain(self, what: &str) -> Checked<Self> {
        if self.class.is_some() || self.is_interpolated || self.has_layout {
            return refuse(self.span, format!("{what} cannot have this qualifier"));
        }
        Ok(self)
    }
}

fn check_layout(layout: &ast::LayoutQualifier) -> Checked<()> {
    for id in &layout.ids {
        if let ast::LayoutQualifierSpecData::Identifier(name, _) = &id.content
            && !LAYOUTS.contains(&name.0.as_str())
        {
            return refuse(span_of(name), format!("unknown layout qualifier `{}`", name.0));
        }
    }
    Ok(())
}
