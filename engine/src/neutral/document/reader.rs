//! Adding to a document from any of serde's formats.

use std::fmt;

use serde::Deserialize;
use serde::de::value::{Error as PlainError, MapDeserializer};
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::Number;

use super::{Document, Entry, Key, Slot};

/// If a program turns on serde_json's feature `arbitrary_precision`, a number arrives as an object with this one key.
const NUMBER_KEY: &str = "$serde_json::private::Number";
/// A usual schema has an entry for about this many of its bytes.
const BYTES_PER_ENTRY: usize = 24;
/// For a source that does not tell its size.
const USUAL_INPUT_BYTES: usize = 96 << 10;

impl Document {
    /// Spares the buffers from growing step by step while an input of this size is added.
    pub(super) fn make_room(&mut self, input_bytes: usize) {
        // Texts with escapes are there twice.
        self.text.reserve(input_bytes + input_bytes / 4);
        self.entries.reserve(input_bytes / BYTES_PER_ENTRY);
    }

    pub(in crate::neutral) fn add_from<'de, D: Deserializer<'de>>(&mut self, source: D) -> Result<Slot, D::Error> {
        self.make_room(USUAL_INPUT_BYTES);
        source.deserialize_any(&mut Reader { document: self, items: Vec::new(), entries: Vec::new() })
    }
}

struct Reader<'d> {
    document: &'d mut Document,
    /// Those of the lists and objects that are still open, outermost first.
    items: Vec<Slot>,
    entries: Vec<Entry>,
}

impl Reader<'_> {
    #[inline]
    fn as_exact_number(&self, entries: &[Entry]) -> Option<Number> {
        let [only] = entries else { return None };
        let digits = self.document.node(&only.value).as_str()?;
        if self.document.text[only.key.text.range()] != *NUMBER_KEY {
            return None;
        }
        Number::deserialize(MapDeserializer::<_, PlainError>::new([(NUMBER_KEY, digits)].into_iter())).ok()
    }
}

impl<'de> DeserializeSeed<'de> for &mut Reader<'_> {
    type Value = Slot;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, source: D) -> Result<Slot, D::Error> {
        source.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &mut Reader<'_> {
    type Value = Slot;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a value that JSON could hold")
    }

    fn visit_unit<E: Error>(self) -> Result<Slot, E> {
        Ok(Slot::Null)
    }

    fn visit_none<E: Error>(self) -> Result<Slot, E> {
        Ok(Slot::Null)
    }

    fn visit_some<D: Deserializer<'de>>(self, source: D) -> Result<Slot, D::Error> {
        source.deserialize_any(self)
    }

    fn visit_bool<E: Error>(self, flag: bool) -> Result<Slot, E> {
        Ok(Slot::Bool(flag))
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Slot, E> {
        Ok(self.document.add_number(number.into()))
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Slot, E> {
        Ok(self.document.add_number(number.into()))
    }

    fn visit_i128<E: Error>(self, number: i128) -> Result<Slot, E> {
        Number::from_i128(number)
            .map(|number| self.document.add_number(number))
            .ok_or_else(|| E::custom("number out of range"))
    }

    fn visit_u128<E: Error>(self, number: u128) -> Result<Slot, E> {
        Number::from_u128(number)
            .map(|number| self.document.add_number(number))
            .ok_or_else(|| E::custom("number out of range"))
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<Slot, E> {
        Ok(Number::from_f64(number).map_or(Slot::Null, |number| self.document.add_number(number)))
    }

    #[inline]
    fn visit_str<E: Error>(self, text: &str) -> Result<Slot, E> {
        Ok(Slot::Text(self.document.add_text(text)))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Slot, A::Error> {
        let first = self.items.len();
        while let Some(item) = items.next_element_seed(&mut *self)? {
            self.items.push(item);
        }
        Ok(self.document.add_list(&mut self.items, first))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Slot, A::Error> {
        let first = self.entries.len();
        while let Some(key) = entries.next_key_seed(KeyReader(self.document))? {
            let value = entries.next_value_seed(&mut *self)?;
            self.entries.push(Entry { key, value });
        }
        if let Some(number) = self.as_exact_number(&self.entries[first..]) {
            self.entries.pop();
            return Ok(self.document.add_number(number));
        }
        Ok(self.document.add_object(&mut self.entries, first))
    }
}

struct KeyReader<'d>(&'d mut Document);

impl<'de> DeserializeSeed<'de> for KeyReader<'_> {
    type Value = Key;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, source: D) -> Result<Key, D::Error> {
        source.deserialize_str(self)
    }
}

impl Visitor<'_> for KeyReader<'_> {
    type Value = Key;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a string key")
    }

    #[inline(always)]
    fn visit_str<E: Error>(self, key: &str) -> Result<Key, E> {
        Ok(self.0.add_key(key))
    }
}
