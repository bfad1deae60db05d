//! The keywords and operators of GLSL ES 3.00. Desktop GLSL's further keywords are names here.

use glsl_lang_lexer::Token as T;

pub(super) fn keyword(word: &str) -> Option<T> {
    Some(match word {
        "const" => T::Const,
        "uniform" => T::Uniform,
        "layout" => T::Layout,
        "centroid" => T::Centroid,
        "flat" => T::Flat,
        "smooth" => T::Smooth,
        "break" => T::Break,
        "continue" => T::Continue,
        "do" => T::Do,
        "for" => T::For,
        "while" => T::While,
        "switch" => T::Switch,
        "case" => T::Case,
        "default" => T::Default,
        "if" => T::If,
        "else" => T::Else,
        "in" => T::In,
        "out" => T::Out,
        "invariant" => T::Invariant,
        "discard" => T::Discard,
        "return" => T::Return,
        "precision" => T::Precision,
        "struct" => T::Struct,
        "attribute" => T::Attribute,
        "varying" => T::Varying,
        "inout" => T::InOut,
        "lowp" => T::LowPrecision,
        "mediump" => T::MediumPrecision,
        "highp" => T::HighPrecision,
        "true" => T::BoolConstant(true),
        "false" => T::BoolConstant(false),
        _ => return None,
    })
}

/// Built-in types. The grammar sees each as a plain type name, which the checker looks up.
pub(super) fn is_type(word: &str) -> bool {
    crate::frontend::types::Type::named(word).is_some()
}

pub(super) fn punctuation(text: &str) -> Option<T> {
    Some(match text {
        "(" => T::LeftParen,
        ")" => T::RightParen,
        "[" => T::LeftBracket,
        "]" => T::RightBracket,
        "{" => T::LeftBrace,
        "}" => T::RightBrace,
        "." => T::Dot,
        "," => T::Comma,
        ":" => T::Colon,
        ";" => T::Semicolon,
        "=" => T::Equal,
        "!" => T::Bang,
        "-" => T::Dash,
        "~" => T::Tilde,
        "+" => T::Plus,
        "*" => T::Star,
        "/" => T::Slash,
        "%" => T::Percent,
        "<" => T::LeftAngle,
        ">" => T::RightAngle,
        "|" => T::VerticalBar,
        "^" => T::Caret,
        "&" => T::Ampersand,
        "?" => T::Question,
        "<<" => T::LeftOp,
        ">>" => T::RightOp,
        "++" => T::IncOp,
        "--" => T::DecOp,
        "<=" => T::LeOp,
        ">=" => T::GeOp,
        "==" => T::EqOp,
        "!=" => T::NeOp,
        "&&" => T::AndOp,
        "||" => T::OrOp,
        "^^" => T::XorOp,
        "*=" => T::MulAssign,
        "/=" => T::DivAssign,
        "+=" => T::AddAssign,
        "%=" => T::ModAssign,
        "<<=" => T::LeftAssign,
        ">>=" => T::RightAssign,
        "&=" => T::AndAssign,
        "^=" => T::XorAssign,
        "|=" => T::OrAssign,
        "-=" => T::SubAssign,
        _ => return None,
    })
}

/// Whether GLSL ES 3.00 keeps `word` for future use.
pub(crate) fn is_reserved(word: &str) -> bool {
    let plain =
        word.strip_prefix(['i', 'u']).filter(|_| !word.starts_with("image")).unwrap_or(word);
    match (plain.strip_prefix("image"), plain.strip_prefix("sampler")) {
        (Some("1D" | "2D" | "3D" | "Cube" | "1DArray" | "2DArray" | "Buffer"), _)
        | (_, Some("1D" | "1DArray" | "2DRect" | "Buffer" | "2DMS" | "2DMSArray")) => true,
        _ => matches!(
            word,
            "coherent"
                | "volatile"
                | "restrict"
                | "readonly"
                | "writeonly"
                | "resource"
                | "atomic_uint"
                | "noperspective"
                | "patch"
                | "sample"
                | "subroutine"
                | "common"
                | "partition"
                | "active"
                | "asm"
                | "class"
                | "union"
                | "enum"
                | "typedef"
                | "template"
                | "this"
                | "goto"
                | "inline"
                | "noinline"
                | "public"
                | "static"
                | "extern"
                | "external"
                | "interface"
                | "long"
                | "short"
                | "double"
                | "half"
                | "fixed"
                | "unsigned"
                | "superp"
                | "input"
                | "output"
                | "hvec2"
                | "hvec3"
                | "hvec4"
                | "dvec2"
                | "dvec3"
                | "dvec4"
                | "fvec2"
                | "fvec3"
                | "fvec4"
                | "filter"
                | "sizeof"
                | "cast"
                | "namespace"
                | "using"
                | "sampler3DRect"
                | "sampler1DShadow"
                | "sampler1DArrayShadow"
                | "sampler2DRectShadow"
                | "image1DShadow"
                | "image2DShadow"
                | "image1DArrayShadow"
                | "image2DArrayShadow"
        ),
    }
}
