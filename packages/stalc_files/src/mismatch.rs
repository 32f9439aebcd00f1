//! Plain words for a value that does not fit its type.

use std::fmt::Display;

use serde::de::{self, Expected, Unexpected};

use crate::error::excerpt;

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Mismatch(String);

impl de::Error for Mismatch {
    fn custom<T: Display>(message: T) -> Self {
        Self(message.to_string())
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self(format!("must be {}, not {}", describe_type(expected), describe_value(found)))
    }

    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        match found {
            Unexpected::Unsigned(value) if value > u8::MAX.into() => {
                Self(format!("{value} is too large"))
            }
            _ => Self::invalid_type(found, expected),
        }
    }

    fn invalid_length(length: usize, expected: &dyn Expected) -> Self {
        Self(format!("must be {}, not a list of {length}", describe_type(expected)))
    }

    fn missing_field(key: &'static str) -> Self {
        Self(format!("the key `{key}` is missing"))
    }

    fn unknown_field(key: &str, known: &'static [&'static str]) -> Self {
        Self(format!("unknown key; {}", suggest(key, known)))
    }

    fn unknown_variant(word: &str, known: &'static [&'static str]) -> Self {
        Self(format!("`{}` is not known; {}", excerpt(word), suggest(word, known)))
    }
}

fn suggest(word: &str, known: &[&str]) -> String {
    const ALIKE: f64 = 0.75;
    let word = excerpt(word).to_lowercase();
    let likeness = |other: &str| {
        strsim::jaro_winkler(&word, other).max(strsim::normalized_damerau_levenshtein(&word, other))
    };
    let nearest = known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    match nearest {
        Some(nearest) if likeness(nearest) >= ALIKE => format!("did you mean `{nearest}`?"),
        _ => format!("expected one of `{}`", known.join("`, `")),
    }
}

/// Serde names Rust's types; the reader of the message may know none.
fn describe_type(expected: &dyn Expected) -> String {
    let expected = expected.to_string();
    let plain = match expected.as_str() {
        "f32" | "f64" => "a number",
        "u8" | "u16" | "u32" | "u64" | "usize" => "a whole number, 0 or more",
        "i8" | "i16" | "i32" | "i64" | "isize" => "a whole number",
        "a boolean" => "true or false",
        "a string" | "path string" => "a text",
        "a sequence" => "a list",
        "a map" => "a section of keys",
        other if other.starts_with("struct ") => "a section of keys",
        other => return other.replace("an array of length", "a list of"),
    };
    plain.to_owned()
}

fn describe_value(found: Unexpected<'_>) -> String {
    match found {
        Unexpected::Bool(value) => value.to_string(),
        Unexpected::Unsigned(value) => value.to_string(),
        Unexpected::Signed(value) => value.to_string(),
        Unexpected::Float(value) => format!("{value:?}"),
        Unexpected::Str(text) => format!("the text \"{}\"", excerpt(text)),
        Unexpected::Unit | Unexpected::Option => "empty".to_owned(),
        Unexpected::Seq => "a list".to_owned(),
        Unexpected::Map => "a section of keys".to_owned(),
        other => other.to_string(),
    }
}
