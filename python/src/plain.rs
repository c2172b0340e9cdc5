//! The quick way from a dictionary to a schema, for one that holds only Python's own types.
//!
//! It runs no Python code, so nothing can change a dictionary while it is read. It gives up on anything else, which
//! [`values`](crate::values) then converts or refuses.

use neutral_engine::Schema;
use pyo3::prelude::*;
use pyo3::types::iter::BoundDictIterator;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple};
use serde::de::value::SeqDeserializer;
use serde::de::{DeserializeSeed, Deserializer, IntoDeserializer, MapAccess, Visitor};

/// It is low, since the caller's thread may have a small stack.
const MAX_NESTING: usize = 32;

pub(crate) fn to_schema(dictionary: &Bound<PyAny>) -> Option<Schema> {
    let mut schema = Schema::new();
    schema.merge_deserializer(Plain { object: dictionary.clone(), depth: 0 }).ok()?;
    Some(schema)
}

#[derive(Debug)]
struct NotPlain;

impl std::fmt::Display for NotPlain {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("the value is not plain")
    }
}

impl std::error::Error for NotPlain {}

impl serde::de::Error for NotPlain {
    fn custom<T>(_: T) -> NotPlain {
        NotPlain
    }
}

struct Plain<'py> {
    object: Bound<'py, PyAny>,
    depth: usize,
}

impl<'de> Deserializer<'de> for Plain<'_> {
    type Error = NotPlain;

    /// Most values are texts.
    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, NotPlain> {
        match self.object.cast_exact::<PyString>() {
            Ok(text) => visitor.visit_str(text.to_str().map_err(|_| NotPlain)?),
            Err(_) => self.visit_other(visitor),
        }
    }

    /// For a key.
    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, NotPlain> {
        if self.object.is_exact_instance_of::<PyInt>() {
            return visitor.visit_str(&self.object.extract::<i64>().map_err(|_| NotPlain)?.to_string());
        }
        self.deserialize_any(visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl<'py> IntoDeserializer<'_, NotPlain> for Plain<'py> {
    type Deserializer = Plain<'py>;

    fn into_deserializer(self) -> Plain<'py> {
        self
    }
}

impl Plain<'_> {
    fn visit_other<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, NotPlain> {
        let Plain { object, depth } = self;
        let inner = |object| Plain { object, depth: depth + 1 };
        if depth > MAX_NESTING {
            Err(NotPlain)
        } else if object.is_exact_instance_of::<PyInt>() {
            visitor.visit_i64(object.extract().map_err(|_| NotPlain)?)
        } else if let Ok(dictionary) = object.cast::<PyDict>() {
            visitor.visit_map(Entries { entries: dictionary.iter(), value: None, depth: depth + 1 })
        } else if object.is_none() {
            visitor.visit_unit()
        } else if let Ok(flag) = object.cast::<PyBool>() {
            visitor.visit_bool(flag.is_true())
        } else if let Ok(list) = object.cast::<PyList>() {
            visitor.visit_seq(SeqDeserializer::new(list.iter().map(inner)))
        } else if let Ok(tuple) = object.cast::<PyTuple>() {
            visitor.visit_seq(SeqDeserializer::new(tuple.iter().map(inner)))
        } else if let Ok(text) = object.cast::<PyString>() {
            visitor.visit_str(text.to_str().map_err(|_| NotPlain)?)
        } else if let Ok(number) = object.cast_exact::<PyFloat>()
            && number.value().is_finite()
        {
            visitor.visit_f64(number.value())
        } else {
            Err(NotPlain)
        }
    }
}

struct Entries<'py> {
    entries: BoundDictIterator<'py>,
    /// That of the last key.
    value: Option<Bound<'py, PyAny>>,
    depth: usize,
}

impl<'de> MapAccess<'de> for Entries<'_> {
    type Error = NotPlain;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, NotPlain> {
        let Some((key, value)) = self.entries.next() else { return Ok(None) };
        self.value = Some(value);
        seed.deserialize(Plain { object: key, depth: self.depth }).map(Some)
    }

    #[inline]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, NotPlain> {
        seed.deserialize(Plain { object: self.value.take().ok_or(NotPlain)?, depth: self.depth })
    }
}
