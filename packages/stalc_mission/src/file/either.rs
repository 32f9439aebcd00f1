//! A value that is written either as a list or as a section.

use std::fmt;
use std::marker::PhantomData;

use serde::Deserialize;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{Deserializer, MapAccess, SeqAccess, Visitor};

/// Unlike serde's untagged enums, this keeps the key and the cause of an error within.
pub(super) enum Either<List, Section> {
    List(List),
    Section(Section),
}

impl<'de, L: Deserialize<'de>, S: Deserialize<'de>> Either<L, S> {
    pub(super) fn read<D: Deserializer<'de>>(
        deserializer: D,
        expected: &'static str,
    ) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Chooser(expected, PhantomData))
    }
}

struct Chooser<T>(&'static str, PhantomData<T>);

impl<'de, L: Deserialize<'de>, S: Deserialize<'de>> Visitor<'de> for Chooser<Either<L, S>> {
    type Value = Either<L, S>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Self::Value, A::Error> {
        L::deserialize(SeqAccessDeserializer::new(list)).map(Either::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, section: A) -> Result<Self::Value, A::Error> {
        S::deserialize(MapAccessDeserializer::new(section)).map(Either::Section)
    }
}
