//! Adding to a document from any of serde's formats.

use std::fmt;

use serde::Deserialize;
use serde::de::value::{Error as PlainError, MapDeserializer};
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::Number;

use super::{Document, Entry, Slot};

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
        let mut reader = Reader { document: self, items: Vec::new(), entries: Vec::new(), is_in_object: false };
        source.deserialize_any(&mut reader)?;
        Ok(reader.items.pop().unwrap_or_default())
    }
}

/// Its visits put what they read in its place. Returning it through serde's layers would stall the processor, which
/// cannot read back whole what was just written in parts.
struct Reader<'d> {
    document: &'d mut Document,
    /// Those of the lists and objects that are still open, outermost first.
    items: Vec<Slot>,
    entries: Vec<Entry>,
    /// Whether the next value is that of the last entry.
    is_in_object: bool,
}

impl Reader<'_> {
    #[inline(always)]
    fn keep<E>(&mut self, value: Slot) -> Result<(), E> {
        match self.entries.last_mut() {
            Some(entry) if self.is_in_object => entry.value = value,
            _ => self.items.push(value),
        }
        Ok(())
    }

    #[inline]
    fn keep_number<E>(&mut self, number: Number) -> Result<(), E> {
        let value = self.document.add_number(number);
        self.keep(value)
    }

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
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, source: D) -> Result<(), D::Error> {
        source.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &mut Reader<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a value that JSON could hold")
    }

    fn visit_unit<E: Error>(self) -> Result<(), E> {
        self.keep(Slot::Null)
    }

    fn visit_none<E: Error>(self) -> Result<(), E> {
        self.keep(Slot::Null)
    }

    fn visit_some<D: Deserializer<'de>>(self, source: D) -> Result<(), D::Error> {
        source.deserialize_any(self)
    }

    fn visit_bool<E: Error>(self, flag: bool) -> Result<(), E> {
        self.keep(Slot::Bool(flag))
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<(), E> {
        self.keep(Slot::Integer(number))
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<(), E> {
        self.keep_number(number.into())
    }

    fn visit_i128<E: Error>(self, number: i128) -> Result<(), E> {
        self.keep_number(Number::from_i128(number).ok_or_else(|| E::custom("number out of range"))?)
    }

    fn visit_u128<E: Error>(self, number: u128) -> Result<(), E> {
        self.keep_number(Number::from_u128(number).ok_or_else(|| E::custom("number out of range"))?)
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<(), E> {
        match Number::from_f64(number) {
            Some(number) => self.keep_number(number),
            None => self.keep(Slot::Null),
        }
    }

    #[inline]
    fn visit_str<E: Error>(self, text: &str) -> Result<(), E> {
        let text = self.document.add_text(text);
        self.keep(Slot::Text(text))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let first = self.items.len();
        let was_in_object = std::mem::replace(&mut self.is_in_object, false);
        while items.next_element_seed(&mut *self)?.is_some() {}
        self.is_in_object = was_in_object;
        let list = self.document.add_list(&mut self.items, first);
        self.keep(list)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let first = self.entries.len();
        let was_in_object = std::mem::replace(&mut self.is_in_object, true);
        while entries.next_key_seed(KeyReader { document: self.document, entries: &mut self.entries })?.is_some() {
            entries.next_value_seed(&mut *self)?;
        }
        self.is_in_object = was_in_object;
        if let Some(number) = self.as_exact_number(&self.entries[first..]) {
            self.entries.pop();
            return self.keep_number(number);
        }
        let object = self.document.add_object(&mut self.entries, first);
        self.keep(object)
    }
}

/// Begins an entry.
struct KeyReader<'r> {
    document: &'r mut Document,
    entries: &'r mut Vec<Entry>,
}

impl<'de> DeserializeSeed<'de> for KeyReader<'_> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, source: D) -> Result<(), D::Error> {
        source.deserialize_str(self)
    }
}

impl Visitor<'_> for KeyReader<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a string key")
    }

    #[inline(always)]
    fn visit_str<E: Error>(self, key: &str) -> Result<(), E> {
        self.entries.push(Entry { key: self.document.add_key(key), value: Slot::Null });
        Ok(())
    }
}
