use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use indexmap::{Equivalent, IndexMap};
use neutral_syntax::with_stack;
use rustc_hash::FxBuildHasher;

use super::{Text, Value};
use crate::error::Outcome;
use crate::meter::{self, Weight};

const ENTRY_BYTES: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Key {
    Integer(i64),
    Text(Text),
}

/// A key to look for, which needs no copy of its text.
#[derive(PartialEq, Eq, Hash)]
enum Wanted<'a> {
    Integer(i64),
    Text(&'a [u8]),
}

impl Wanted<'_> {
    /// Text that is how an integer prints is that integer.
    fn of(text: &[u8]) -> Wanted<'_> {
        let is_canonical = matches!(text, [b'0'] | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..]);
        let integer = is_canonical.then(|| str::from_utf8(text).ok()?.parse().ok()).flatten();
        integer.map_or(Wanted::Text(text), Wanted::Integer)
    }
}

impl Key {
    fn wanted(&self) -> Wanted<'_> {
        match self {
            Key::Integer(integer) => Wanted::Integer(*integer),
            Key::Text(text) => Wanted::Text(text),
        }
    }

    pub(crate) fn of(value: &Value) -> Outcome<Key> {
        match value {
            Value::Null | Value::Text(_) => Ok(value.to_text().into()),
            Value::Array(_) | Value::Object(_) => Err(format!("{} cannot be a key", value.described()).into()),
            _ => Ok(Key::Integer(value.to_integer())),
        }
    }

    pub(crate) fn to_value(&self) -> Value {
        match self {
            Key::Integer(integer) => Value::Integer(*integer),
            Key::Text(text) => Value::Text(text.clone()),
        }
    }

    pub(crate) fn to_text(&self) -> Text {
        self.to_value().to_text()
    }
}

impl From<Text> for Key {
    fn from(text: Text) -> Key {
        meter::work_on_bytes(text.len());
        if let Wanted::Integer(integer) = Wanted::of(&text) { Key::Integer(integer) } else { Key::Text(text) }
    }
}

impl From<&str> for Key {
    fn from(text: &str) -> Key {
        Text::from(text).into()
    }
}

impl Hash for Key {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.wanted().hash(hasher);
    }
}

impl Equivalent<Key> for Wanted<'_> {
    fn equivalent(&self, key: &Key) -> bool {
        *self == key.wanted()
    }
}

/// PHP's array: a map that keeps its order, and knows the next free index.
#[derive(Debug, Default)]
pub(crate) struct Array {
    entries: IndexMap<Key, Value, FxBuildHasher>,
    next_index: i64,
    weight: Weight,
}

impl Array {
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub(crate) fn is_list(&self) -> bool {
        self.keys().zip(0..).all(|(key, index)| *key == Key::Integer(index))
    }

    pub(crate) fn iter(&self) -> indexmap::map::Iter<'_, Key, Value> {
        self.entries.iter()
    }

    pub(crate) fn keys(&self) -> indexmap::map::Keys<'_, Key, Value> {
        self.entries.keys()
    }

    pub(crate) fn values(&self) -> indexmap::map::Values<'_, Key, Value> {
        self.entries.values()
    }

    pub(crate) fn cloned(&self) -> impl DoubleEndedIterator<Item = (Key, Value)> + ExactSizeIterator {
        self.iter().map(|(key, value)| (key.clone(), value.clone()))
    }

    pub(crate) fn get(&self, key: &Key) -> Option<&Value> {
        self.entries.get(key)
    }

    pub(crate) fn field(&self, name: &str) -> Option<&Value> {
        self.entries.get(&Wanted::of(name.as_bytes()))
    }

    /// The entry, which starts as null if it is new. With no key it is appended.
    pub(crate) fn entry(&mut self, key: Option<Key>) -> &mut Value {
        let key = key.unwrap_or(Key::Integer(self.next_index));
        if let Key::Integer(index) = key {
            self.next_index = self.next_index.max(index.saturating_add(1));
        }
        meter::work(1);
        self.entries.entry(key).or_insert_with(|| {
            self.weight.add(ENTRY_BYTES);
            Value::Null
        })
    }

    pub(crate) fn insert(&mut self, key: impl Into<Key>, value: impl Into<Value>) {
        *self.entry(Some(key.into())) = value.into();
    }

    pub(crate) fn push(&mut self, value: Value) {
        *self.entry(None) = value;
    }

    pub(crate) fn remove(&mut self, key: &Key) -> Option<Value> {
        let (index, _, value) = self.entries.shift_remove_full(key)?;
        meter::work((self.len() - index) / 8);
        self.weight.remove(ENTRY_BYTES);
        Some(value)
    }

    /// Keeps the room for other entries.
    pub(crate) fn clear(&mut self) {
        self.entries.clear();
        (self.next_index, self.weight) = Default::default();
    }

    /// Gives the integer keys new numbers, as most of PHP's functions do.
    pub(crate) fn renumbered(entries: impl IntoIterator<Item = (Key, Value)>) -> Array {
        let mut array = Array::default();
        for (key, value) in entries {
            *array.entry(Some(key).filter(|key| matches!(key, Key::Text(_)))) = value;
        }
        array
    }

    /// A stable sort that keeps keys. PHP's comparisons are no total order, which the standard sort may panic on.
    pub(crate) fn sorted(
        &self,
        mut order: impl FnMut(&(Key, Value), &(Key, Value)) -> Outcome<Ordering>,
    ) -> Outcome<Array> {
        let (entries, mut sorted, mut width) = (Vec::from_iter(self.cloned()), Vec::from_iter(0..self.len()), 1);
        while width < sorted.len() {
            let mut merged = Vec::with_capacity(sorted.len());
            for pair in sorted.chunks(2 * width) {
                let (mut left, mut right) = pair.split_at(width.min(pair.len()));
                while let ([first, ..], [second, ..]) = (left, right) {
                    meter::step()?;
                    let side = if order(&entries[*first], &entries[*second])?.is_gt() { &mut right } else { &mut left };
                    merged.extend(side.split_off_first());
                }
                merged.extend(left.iter().chain(right));
            }
            (sorted, width) = (merged, 2 * width);
        }
        Ok(sorted.into_iter().map(|index| entries[index].clone()).collect())
    }
}

impl Clone for Array {
    fn clone(&self) -> Array {
        meter::work(self.len() / 4);
        Array { entries: self.entries.clone(), next_index: self.next_index, weight: self.weight.clone() }
    }
}

impl Drop for Array {
    fn drop(&mut self) {
        // A loop can nest arrays deeper than any stack.
        if !self.is_empty() {
            with_stack(|| self.entries.clear());
        }
    }
}

impl Extend<(Key, Value)> for Array {
    fn extend<I: IntoIterator<Item = (Key, Value)>>(&mut self, entries: I) {
        entries.into_iter().for_each(|(key, value)| self.insert(key, value));
    }
}

impl FromIterator<(Key, Value)> for Array {
    fn from_iter<I: IntoIterator<Item = (Key, Value)>>(entries: I) -> Array {
        let mut array = Array::default();
        array.extend(entries);
        array
    }
}

impl FromIterator<Value> for Array {
    fn from_iter<I: IntoIterator<Item = Value>>(values: I) -> Array {
        (0..).map(Key::Integer).zip(values).collect()
    }
}
