//! From JSON to values and back.

use std::fmt::Write;

use neutral_syntax::with_stack;
use serde_json::Value as Json;

use super::{Array, Key, Value, deeper, numbers};
use crate::error::Outcome;
use crate::language::Positional;
use crate::meter;

pub(crate) const PRETTY: i64 = 128;
const HEX_TAG: i64 = 1;
const HEX_AMPERSAND: i64 = 2;
const HEX_APOSTROPHE: i64 = 4;
const HEX_QUOTE: i64 = 8;
const FORCE_OBJECT: i64 = 16;
const PLAIN_SLASHES: i64 = 64;
const PLAIN_UNICODE: i64 = 256;
const ZERO_FRACTION: i64 = 1024;

/// Objects become arrays.
#[inline]
pub(crate) fn to_value(json: &Json) -> Value {
    match json {
        Json::Null => Value::Null,
        Json::Bool(flag) => Value::Bool(*flag),
        Json::Number(number) => number.as_i64().map_or_else(|| number.as_f64().into(), Value::Integer),
        Json::String(text) => Value::Text(text.as_str().into()),
        Json::Array(items) => list_of(items),
        Json::Object(fields) => map_of(fields),
    }
}

#[inline(never)]
fn list_of(items: &[Json]) -> Value {
    let entries = items.iter().enumerate().map(|(index, item)| (Key::Integer(index as i64), to_value(item)));
    Array::of_distinct(with_stack(|| entries.collect())).into()
}

#[inline(never)]
fn map_of(fields: &serde_json::Map<String, Json>) -> Value {
    let entries = fields.iter().map(|(key, field)| (Key::from(&**key), to_value(field)));
    Array::of_distinct(with_stack(|| entries.collect())).into()
}

/// For an application's callbacks.
pub(crate) fn from_value(value: &Value) -> Outcome<Json> {
    fn convert(value: &Value, depth: usize, bytes: &mut usize) -> Outcome<Json> {
        *bytes += 2 * size_of::<Json>() + value.as_text().map_or(0, |text| text.len());
        meter::reserve(*bytes)?;
        Ok(match value {
            Value::Null => Json::Null,
            Value::Bool(flag) => (*flag).into(),
            Value::Integer(integer) => (*integer).into(),
            Value::Float(float) => (*float).into(),
            Value::Text(text) => text.lossy().into(),
            _ => {
                let array = value.to_array();
                let items = array.values().map(|item| deeper(depth, |depth| convert(item, depth, bytes)));
                let items = items.collect::<Outcome<Vec<_>>>()?;
                let keys = array.keys().map(|key| key.to_text().lossy().into_owned());
                if array.is_list() { items.into() } else { keys.zip(items).collect() }
            }
        })
    }
    convert(value, 0, &mut 0)
}

/// Calls a function of the application's.
pub(crate) fn call(function: &Positional<Json>, values: &[Value]) -> Outcome<Value> {
    let arguments = values.iter().map(from_value).collect::<Outcome<Vec<_>>>()?;
    Ok(to_value(&function(&arguments)?))
}

pub(crate) fn decode(text: &[u8]) -> Outcome<Value> {
    // While it is converted, each byte of `[0,0,0]` can take this much.
    meter::reserve(text.len().saturating_mul(32))?;
    Ok(serde_json::from_slice(text).map_or(Value::Null, |json| to_value(&json)))
}

/// `flags` are the `JSON_` constants. Gives false for what JSON cannot hold.
pub(crate) fn encode(value: &Value, flags: i64) -> Outcome<Value> {
    let mut writer = Writer { out: String::new(), flags, has_failed: false };
    writer.value(value, 0)?;
    Ok(if writer.has_failed { false.into() } else { writer.out.into() })
}

struct Writer {
    out: String,
    flags: i64,
    has_failed: bool,
}

impl Writer {
    fn has(&self, flag: i64) -> bool {
        self.flags & flag != 0
    }

    fn value(&mut self, value: &Value, depth: usize) -> Outcome<()> {
        meter::reserve(self.out.len())?;
        match value {
            Value::Null => self.out.push_str("null"),
            Value::Bool(flag) => self.out.push_str(if *flag { "true" } else { "false" }),
            Value::Integer(integer) => self.out.push_str(itoa::Buffer::new().format(*integer)),
            Value::Float(float) => {
                let printed = numbers::printed(*float, None, 'e');
                let fraction = if self.has(ZERO_FRACTION) && !printed.contains('.') { ".0" } else { "" };
                self.out.extend([&printed, fraction]);
                self.has_failed |= !float.is_finite();
            }
            Value::Text(text) => self.text(text)?,
            _ => {
                let array = value.to_array();
                let is_list = value.as_array().is_some() && array.is_list() && !self.has(FORCE_OBJECT);
                self.out.push(if is_list { '[' } else { '{' });
                for (index, (key, item)) in array.iter().enumerate() {
                    self.out.extend((index > 0).then_some(','));
                    self.new_line(depth + 1);
                    if !is_list {
                        self.text(&key.to_text())?;
                        self.out.push_str(if self.has(PRETTY) { ": " } else { ":" });
                    }
                    deeper(depth, |depth| self.value(item, depth))?;
                }
                if !array.is_empty() {
                    self.new_line(depth);
                }
                self.out.push(if is_list { ']' } else { '}' });
            }
        }
        Ok(())
    }

    fn new_line(&mut self, depth: usize) {
        if self.has(PRETTY) {
            self.out.extend(std::iter::once("\n").chain(std::iter::repeat_n("    ", depth)));
        }
    }

    fn text(&mut self, text: &[u8]) -> Outcome<()> {
        meter::work(text.len() / 16);
        let Ok(mut rest) = str::from_utf8(text) else {
            self.has_failed = true;
            return Ok(());
        };
        self.out.push('"');
        let may_change = |byte: u8| {
            !(b' '..0x80).contains(&byte) || matches!(byte, b'"' | b'\\' | b'/' | b'<' | b'>' | b'&' | b'\'')
        };
        while let Some(at) = rest.bytes().position(may_change) {
            meter::reserve(self.out.len())?;
            self.out.push_str(&rest[..at]);
            let mut characters = rest[at..].chars();
            characters.next().into_iter().for_each(|character| self.character(character));
            rest = characters.as_str();
        }
        self.out.extend([rest, "\""]);
        Ok(())
    }

    fn character(&mut self, character: char) {
        let is_hex = match character {
            '<' | '>' => self.has(HEX_TAG),
            '&' => self.has(HEX_AMPERSAND),
            '\'' => self.has(HEX_APOSTROPHE),
            '"' => self.has(HEX_QUOTE),
            _ => false,
        };
        let is_plain =
            character.is_ascii() || (self.has(PLAIN_UNICODE) && !matches!(character, '\u{2028}' | '\u{2029}'));
        match b"\"\\/\x08\x0c\n\r\t".iter().position(|&escaped| char::from(escaped) == character) {
            _ if is_hex => _ = write!(self.out, "\\u{:04X}", u32::from(character)),
            Some(_) if character == '/' && self.has(PLAIN_SLASHES) => self.out.push('/'),
            Some(index) => self.out.extend(["\\", &"\"\\/bfnrt"[index..=index]]),
            None if is_plain && character >= ' ' => self.out.push(character),
            None => character.encode_utf16(&mut [0; 2]).iter().for_each(|unit| _ = write!(self.out, "\\u{unit:04x}")),
        }
    }
}
