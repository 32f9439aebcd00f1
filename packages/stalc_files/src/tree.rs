//! The values of a YAML or JSON document, before they are given types.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::error::excerpt;
use crate::limits::{MAX_DEPTH, MAX_VALUES};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Node {
    Empty,
    Bool(bool),
    /// A whole number, whether it was written as `3` or as `3.0`.
    Whole(i128),
    Real(f64),
    Text(String),
    List(Vec<Node>),
    Section(Vec<(String, Node)>),
}

impl Node {
    pub(crate) fn number(value: f64) -> Self {
        const LARGEST_EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
        let whole = value as i128;
        // Comparing bits keeps the sign of -0.0.
        if value.abs() <= LARGEST_EXACT && (whole as f64).to_bits() == value.to_bits() {
            Self::Whole(whole)
        } else {
            Self::Real(value)
        }
    }

    /// A single value as text, so that a number can serve as a name.
    pub(crate) fn to_text(&self) -> Option<String> {
        match self {
            Self::Bool(value) => Some(value.to_string()),
            Self::Whole(value) => Some(value.to_string()),
            Self::Real(value) => Some(value.to_string()),
            Self::Text(text) => Some(text.clone()),
            Self::Empty | Self::List(_) | Self::Section(_) => None,
        }
    }
}

/// Builds a [`Node`] within the limits on depth and on the number of values.
#[derive(Clone, Copy)]
pub(crate) struct Builder<'a> {
    depth: usize,
    values: &'a Cell<usize>,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(values: &'a Cell<usize>) -> Self {
        Self { depth: 0, values }
    }

    fn inner(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }
}

pub(crate) fn given_twice(key: &str) -> String {
    format!("`{}` is given twice", excerpt(key))
}

pub(crate) fn too_deep() -> String {
    format!("lists and sections nest deeper than the limit of {MAX_DEPTH}")
}

pub(crate) fn too_many_values() -> String {
    format!("holds more than the limit of {MAX_VALUES} values")
}

impl<'de> DeserializeSeed<'de> for Builder<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        self.values.set(self.values.get() + 1);
        if self.values.get() > MAX_VALUES {
            return Err(de::Error::custom(too_many_values()));
        }
        if self.depth > MAX_DEPTH {
            return Err(de::Error::custom(too_deep()));
        }
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Builder<'_> {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, a text, a list or a section")
    }

    fn visit_unit<E>(self) -> Result<Node, E> {
        Ok(Node::Empty)
    }

    fn visit_none<E>(self) -> Result<Node, E> {
        Ok(Node::Empty)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Node, E> {
        Ok(Node::Bool(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Node, E> {
        Ok(Node::Whole(value.into()))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Node, E> {
        Ok(Node::Whole(value.into()))
    }

    fn visit_i128<E>(self, value: i128) -> Result<Node, E> {
        Ok(Node::Whole(value))
    }

    fn visit_u128<E>(self, value: u128) -> Result<Node, E> {
        Ok(Node::Real(value as f64))
    }

    fn visit_f64<E>(self, value: f64) -> Result<Node, E> {
        Ok(Node::number(value))
    }

    fn visit_str<E>(self, text: &str) -> Result<Node, E> {
        Ok(Node::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Node, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element_seed(self.inner())? {
            items.push(item);
        }
        items.shrink_to_fit();
        Ok(Node::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut section: A) -> Result<Node, A::Error> {
        let (mut entries, mut keys) = (Vec::new(), BTreeSet::new());
        while let Some(key) = section.next_key_seed(self.inner())? {
            let key = key.to_text().ok_or_else(|| de::Error::custom("a key must be a name"))?;
            if !keys.insert(key.clone()) {
                return Err(de::Error::custom(given_twice(&key)));
            }
            entries.push((key, section.next_value_seed(self.inner())?));
        }
        entries.shrink_to_fit();
        Ok(Node::Section(entries))
    }
}
