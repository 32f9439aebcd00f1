//! The line on which a key stands.
//!
//! Both parsers give positions only with errors, so the text is walked again and made to fail there.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use crate::syntax::Syntax;

const FOUND: &str = "found the key";

/// The line of a key such as `robots[1].at`, or `None` if the text does not have it.
pub(crate) fn line_of(key: &str, text: &str, syntax: Syntax) -> Option<usize> {
    if key.is_empty() {
        return None;
    }
    let stop = syntax.parse(text, Seek(key), &mut serde_path_to_error::Track::new()).err()?;
    stop.line.filter(|_| stop.cause.contains(FOUND))
}

/// What is left of the key.
struct Seek<'a>(&'a str);

impl<'de> DeserializeSeed<'de> for Seek<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Seek<'_> {
    type Value = ();

    /// A single value ends the walk with an error that quotes this.
    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(FOUND)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let step = self.0.strip_prefix('[').and_then(|rest| rest.split_once(']'));
        let Some((Ok(index), rest)) = step.map(|(index, rest)| (index.parse::<usize>(), rest))
        else {
            return Err(de::Error::custom(FOUND));
        };
        for _ in 0..index {
            if list.next_element::<IgnoredAny>()?.is_none() {
                return Ok(());
            }
        }
        list.next_element_seed(Seek(rest)).map(drop)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut section: A) -> Result<(), A::Error> {
        let wanted = self.0.trim_start_matches('.');
        while let Some(key) = section.next_key::<String>()? {
            match wanted.strip_prefix(&key) {
                _ if wanted.is_empty() => return Err(de::Error::custom(FOUND)),
                Some("") => return Err(de::Error::custom(FOUND)),
                Some(rest) if rest.starts_with(['.', '[']) => {
                    section.next_value_seed(Seek(rest))?
                }
                _ => drop(section.next_value::<IgnoredAny>()?),
            }
        }
        Ok(())
    }
}
