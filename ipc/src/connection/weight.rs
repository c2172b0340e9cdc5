//! How much memory a schema will take once it is parsed. One byte of it can become over a hundred, so a request
//! within the limit on size could otherwise exhaust the server.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

/// Each includes the room that a growing table leaves free.
const VALUE_BYTES: usize = 144;
const KEY_BYTES: usize = 48;
const TABLE_BYTES: usize = 160;
/// The decoder refuses more.
const MAX_NESTING: usize = 128;

/// The most that a body of this size can weigh: in MessagePack, each byte can be a list inside a list.
pub(super) fn at_most(body_bytes: usize) -> usize {
    body_bytes.saturating_mul(VALUE_BYTES + KEY_BYTES + TABLE_BYTES)
}

/// For the schema with which a request's body starts. A malformed one counts as far as its mistake, as the decoder
/// gets no further either.
pub(super) fn of_schema(body: &[u8]) -> usize {
    let mut bytes = 0;
    // A table in either format is a scalar or a mistake in the other.
    let text = body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body);
    drop(Scale(&mut bytes).deserialize(&mut serde_json::Deserializer::from_slice(text)));
    let mut packed = rmp_serde::Deserializer::from_read_ref(body);
    packed.set_max_depth(MAX_NESTING);
    drop(Scale(&mut bytes).deserialize(&mut packed));
    bytes
}

/// Adds up values, and keeps none.
struct Scale<'a>(&'a mut usize);

impl Scale<'_> {
    fn add<E>(self, bytes: usize) -> Result<(), E> {
        *self.0 = self.0.saturating_add(bytes);
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for Scale<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, reader: D) -> Result<(), D::Error> {
        reader.deserialize_any(self)
    }
}

macro_rules! scalars {
    ($($visit:ident($($kind:ty)?)),*) => {
        $(fn $visit<E: Error>(self $(, _: $kind)?) -> Result<(), E> { Ok(()) })*
    };
}

impl<'de> Visitor<'de> for Scale<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a value that JSON could hold")
    }

    scalars!(visit_unit(), visit_bool(bool), visit_i64(i64), visit_u64(u64), visit_f64(f64));

    fn visit_str<E: Error>(self, text: &str) -> Result<(), E> {
        self.add(text.len())
    }

    /// The decoder takes these as keys.
    fn visit_bytes<E: Error>(self, bytes: &[u8]) -> Result<(), E> {
        self.add(bytes.len())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while items.next_element_seed(Scale(self.0))?.is_some() {
            Scale(self.0).add(VALUE_BYTES)?;
        }
        self.add(TABLE_BYTES)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        while entries.next_key_seed(Scale(self.0))?.is_some() {
            entries.next_value_seed(Scale(self.0))?;
            Scale(self.0).add(KEY_BYTES + VALUE_BYTES)?;
        }
        self.add(TABLE_BYTES)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_formats_weigh_the_same_whatever_follows() {
        let schema = serde_json::json!({"a": [null, true, -1, 2, 0.5, "é,[{"], "b": {}});
        let expected = 3 * TABLE_BYTES + 8 * VALUE_BYTES + 2 * KEY_BYTES + "abé,[{".len();
        for bytes in [format!("\u{feff} {schema}").into_bytes(), rmp_serde::to_vec(&schema).unwrap()] {
            assert_eq!(of_schema(&[&bytes[..], b"[1, 2]"].concat()), expected);
        }
    }

    #[test]
    fn the_densest_schemas_stay_within_the_bound() {
        let nested_lists = [vec![0x91; 100], vec![0x90]].concat();
        let nested_maps = [[0x81, 0xa0].repeat(100), vec![0x80]].concat();
        for bytes in [nested_lists, nested_maps, ["[".repeat(100), "]".repeat(100)].concat().into_bytes()] {
            assert!((100 * TABLE_BYTES..=at_most(bytes.len())).contains(&of_schema(&bytes)));
        }
    }
}
