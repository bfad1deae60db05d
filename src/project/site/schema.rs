//! The site's JSON as it comes, with every key that any of its forms uses.
//!
//! Lists have limits, so that no file takes much more memory than its own size.

use std::fmt;
use std::marker::PhantomData;

use serde::Deserialize;
use serde::de::{Deserializer, Error, SeqAccess, Visitor};

pub(super) type Shaders = Few<Shader, 20_000>;

/// The outermost object: the API's reply, a bulk export, or a bare shader.
#[derive(Deserialize)]
pub(super) struct Document {
    #[serde(rename = "Shader")]
    pub shader: Option<Shader>,
    #[serde(rename = "Error")]
    pub error: Option<Text>,
    pub shaders: Option<Shaders>,
    pub info: Option<Info>,
    pub renderpass: Option<Few<Pass, 16>>,
}

#[derive(Deserialize)]
pub(in crate::project) struct Shader {
    /// Scripts that imitate the bulk export list the API's replies as they came.
    #[serde(rename = "Shader")]
    pub(super) wrapped: Option<Box<Shader>>,
    pub(super) info: Option<Info>,
    pub(super) renderpass: Option<Few<Pass, 16>>,
}

#[derive(Default, Deserialize)]
pub(super) struct Info {
    #[serde(default)]
    pub id: Scalar,
    pub name: Option<Text>,
    pub username: Option<Text>,
    pub description: Option<Text>,
    /// Not the site's: `export` adds it.
    pub license: Option<Text>,
    pub tags: Option<Few<Scalar, 256>>,
}

#[derive(Deserialize)]
pub(super) struct Pass {
    #[serde(rename = "type")]
    pub kind: Option<Text>,
    pub name: Option<Text>,
    pub code: Option<Text>,
    pub inputs: Option<Few<Input, 16>>,
    pub outputs: Option<Few<Output, 16>>,
}

#[derive(Deserialize)]
pub(super) struct Input {
    #[serde(default)]
    pub id: Scalar,
    pub channel: Scalar,
    #[serde(rename = "type")]
    pub kind: Option<Text>,
    pub ctype: Option<Text>,
    pub filepath: Option<Text>,
    pub src: Option<Text>,
    pub sampler: Option<Box<Sampler>>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Sampler {
    pub filter: Scalar,
    pub wrap: Scalar,
    pub vflip: Scalar,
}

#[derive(Deserialize)]
pub(super) struct Output {
    #[serde(default)]
    pub id: Scalar,
}

/// A string that may hold what JavaScript allows and Rust does not: half of a surrogate pair.
#[derive(Default)]
pub(super) struct Text(pub String);

/// The string in `field`, which is empty if there is none.
pub(super) fn text(field: &Option<Text>) -> &str {
    field.as_ref().map_or("", |text| &text.0)
}

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Bytes;
        impl Visitor<'_> for Bytes {
            type Value = Text;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a string")
            }

            fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Text, E> {
                let lossy = |_| String::from_utf8_lossy(bytes).into_owned();
                Ok(Text(str::from_utf8(bytes).map_or_else(lossy, str::to_owned)))
            }
        }
        deserializer.deserialize_bytes(Bytes)
    }
}

/// A string or a whole number, as text. The player finds other values equal to no string, so they
/// are empty.
#[derive(Default)]
pub(super) struct Scalar(pub String);

impl<'de> Deserialize<'de> for Scalar {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Any;
        impl Visitor<'_> for Any {
            type Value = String;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a string or a number")
            }

            fn visit_str<E>(self, text: &str) -> Result<String, E> {
                Ok(text.to_owned())
            }

            fn visit_u64<E>(self, number: u64) -> Result<String, E> {
                Ok(number.to_string())
            }

            fn visit_i64<E>(self, number: i64) -> Result<String, E> {
                Ok(number.to_string())
            }

            fn visit_f64<E>(self, number: f64) -> Result<String, E> {
                Ok((number as i64).to_string())
            }

            fn visit_bool<E>(self, _: bool) -> Result<String, E> {
                Ok(String::new())
            }

            fn visit_unit<E>(self) -> Result<String, E> {
                Ok(String::new())
            }
        }
        deserializer.deserialize_any(Any).map(Scalar)
    }
}

/// A list of at most `LIMIT` items.
pub(super) struct Few<T, const LIMIT: usize>(pub Vec<T>);

/// The items of `field`, of which there are none if it is missing.
pub(super) fn list<T, const LIMIT: usize>(field: &Option<Few<T, LIMIT>>) -> &[T] {
    field.as_ref().map_or(&[], |few| &few.0)
}

impl<'de, T: Deserialize<'de>, const LIMIT: usize> Deserialize<'de> for Few<T, LIMIT> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Items<T>(usize, PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for Items<T> {
            type Value = Vec<T>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a list")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Vec<T>, A::Error> {
                let mut items = Vec::new();
                while let Some(item) = list.next_element()? {
                    if items.len() == self.0 {
                        return Err(A::Error::custom(format!("more than {} items", self.0)));
                    }
                    items.push(item);
                }
                Ok(items)
            }
        }
        deserializer.deserialize_seq(Items(LIMIT, PhantomData)).map(Few)
    }
}
