//! The serde form: a string, as `Display` prints and `FromStr` reads it.

use core::marker::PhantomData;
use core::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::set::Scalar;
use crate::text::TextVisitor;
use crate::{DynWord, ParseError, Primitive, Word};

impl<W: Primitive> Serialize for Scalar<W> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// With the width in front, as in `13 bits: 0bxx in 0..=3, signed 0..=3`.
impl Serialize for Scalar<DynWord> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{} bits: {self}", self.width()))
    }
}

impl<'de, W: Word> Deserialize<'de> for Scalar<W>
where
    Self: FromStr<Err = ParseError>,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(TextVisitor(PhantomData))
    }
}
