//! Percent-encoding.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode, percent_encode};

use super::{Array, Key, Value, deeper};
use crate::error::Outcome;
use crate::meter;

const FORM: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
const RAW: &AsciiSet = &FORM.remove(b'~');

pub(crate) fn encode_raw(text: &[u8]) -> String {
    percent_encode(text, RAW).to_string()
}

/// As forms do: a space is `+`.
pub(crate) fn encode(text: &[u8]) -> String {
    percent_encode(text, FORM).to_string().replace("%20", "+")
}

pub(crate) fn decode_raw(text: &[u8]) -> Vec<u8> {
    percent_decode(text).collect()
}

/// `http_build_query`.
pub(crate) struct Query<'a> {
    pub(crate) number_prefix: &'a str,
    pub(crate) separator: &'a str,
    pub(crate) encode: fn(&[u8]) -> String,
}

impl Query<'_> {
    pub(crate) fn build(&self, fields: &Array) -> Outcome<String> {
        let mut query = String::new();
        self.add(&mut query, None, fields, 0).map(|()| query)
    }

    fn add(&self, query: &mut String, outer: Option<&str>, fields: &Array, depth: usize) -> Outcome<()> {
        for (key, value) in fields.iter() {
            let name = match (outer, key, (self.encode)(&key.to_text())) {
                (Some(outer), _, name) => format!("{outer}%5B{name}%5D"),
                (None, Key::Integer(_), name) => format!("{}{name}", self.number_prefix),
                (None, _, name) => name,
            };
            let text = match value {
                Value::Null => continue,
                Value::Array(_) | Value::Object(_) => {
                    deeper(depth, |depth| self.add(query, Some(&name), &value.to_array(), depth))?;
                    continue;
                }
                Value::Bool(false) => "0".to_owned(),
                other => (self.encode)(&other.to_text()),
            };
            meter::reserve(query.len())?;
            query.extend([if query.is_empty() { "" } else { self.separator }, &name, "=", &text]);
        }
        Ok(())
    }
}
