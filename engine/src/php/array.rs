use std::cmp::Ordering;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use neutral_syntax::with_stack;
use rustc_hash::FxBuildHasher;

use super::{Text, Value};
use crate::error::Outcome;
use crate::meter::{self, Weight};

const ENTRY_BYTES: usize = 64;
/// Comparing this many keys is quicker than keeping a table of them.
const MOST_KEYS_SCANNED: usize = 16;
/// No more room is taken on the word of an iterator, which the limits may yet stop.
const MOST_ROOM_AHEAD: usize = 1 << 10;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Key {
    Integer(i64),
    Text(Text),
}

/// A key to look for, which needs no copy of its text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Wanted<'a> {
    Integer(i64),
    Text(&'a [u8]),
}

impl Wanted<'_> {
    /// Text that is how an integer prints is that integer.
    #[inline]
    fn of(text: &[u8]) -> Wanted<'_> {
        if text.first().is_some_and(|&first| first > b'9') { Wanted::Text(text) } else { Wanted::of_digits(text) }
    }

    #[cold]
    fn of_digits(text: &[u8]) -> Wanted<'_> {
        let is_canonical = matches!(text, [b'0'] | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..]);
        let integer = is_canonical.then(|| str::from_utf8(text).ok()?.parse().ok()).flatten();
        integer.map_or(Wanted::Text(text), Wanted::Integer)
    }
}

impl Key {
    #[inline]
    fn wanted(&self) -> Wanted<'_> {
        match self {
            Key::Integer(integer) => Wanted::Integer(*integer),
            Key::Text(text) => Wanted::Text(text),
        }
    }

    #[inline]
    pub(crate) fn is_text(&self, name: &[u8]) -> bool {
        matches!(self, Key::Text(text) if text.is(name))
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
    #[inline]
    fn from(text: Text) -> Key {
        meter::work_on_bytes(text.len());
        if let Wanted::Integer(integer) = Wanted::of(&text) { Key::Integer(integer) } else { Key::Text(text) }
    }
}

impl From<&str> for Key {
    #[inline]
    fn from(text: &str) -> Key {
        match Wanted::of(text.as_bytes()) {
            Wanted::Integer(integer) => Key::Integer(integer),
            Wanted::Text(_) => Key::Text(text.into()),
        }
    }
}

fn hash(key: Wanted) -> u64 {
    FxBuildHasher.hash_one(key)
}

/// PHP's array: a map that keeps its order, and knows the next free index.
#[derive(Debug, Default)]
pub(crate) struct Array {
    entries: Vec<(Key, Value)>,
    search: Search,
    next_index: i64,
    weight: Weight,
}

/// How a key's place is found. Most arrays are lists or small, and are quicker to make with no table.
#[derive(Clone, Debug, Default)]
enum Search {
    /// Each key is its own place.
    #[default]
    ByNumber,
    Scan,
    Table(Box<HashTable<usize>>),
}

impl Array {
    fn with_room(entries: usize) -> Array {
        let mut array = Array::default();
        array.entries = Vec::with_capacity(entries);
        array
    }

    /// For keys that are known to differ.
    pub(crate) fn of_distinct(entries: Vec<(Key, Value)>) -> Array {
        meter::work(entries.len());
        let mut next_index = 0;
        let mut is_list = true;
        for (place, (key, _)) in entries.iter().enumerate() {
            is_list &= matches!(key, Key::Integer(index) if *index == place as i64);
            if let Key::Integer(index) = key {
                next_index = index.saturating_add(1).max(next_index);
            }
        }
        let weight = Weight::of(entries.len() * ENTRY_BYTES);
        let mut array = Array { entries, search: Search::ByNumber, next_index, weight };
        if !is_list {
            array.search_by_key();
        }
        array
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub(crate) fn is_list(&self) -> bool {
        self.keys().zip(0..).all(|(key, index)| *key == Key::Integer(index))
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = (&Key, &Value)> + ExactSizeIterator + Clone {
        self.entries.iter().map(|(key, value)| (key, value))
    }

    pub(crate) fn keys(&self) -> impl DoubleEndedIterator<Item = &Key> + ExactSizeIterator + Clone {
        self.entries.iter().map(|(key, _)| key)
    }

    pub(crate) fn values(&self) -> impl DoubleEndedIterator<Item = &Value> + ExactSizeIterator + Clone {
        self.entries.iter().map(|(_, value)| value)
    }

    pub(crate) fn cloned(&self) -> impl DoubleEndedIterator<Item = (Key, Value)> + ExactSizeIterator {
        self.entries.iter().cloned()
    }

    #[inline]
    fn place(&self, wanted: Wanted) -> Option<usize> {
        match (&self.search, wanted) {
            (Search::ByNumber, Wanted::Integer(index)) => usize::try_from(index).ok().filter(|&at| at < self.len()),
            (Search::ByNumber, Wanted::Text(_)) => None,
            (Search::Scan, Wanted::Text(name)) => self.keys().position(|key| key.is_text(name)),
            (Search::Scan, Wanted::Integer(_)) => self.keys().position(|key| key.wanted() == wanted),
            (Search::Table(table), _) => self.place_in(table, wanted),
        }
    }

    #[inline(never)]
    fn place_in(&self, table: &HashTable<usize>, wanted: Wanted) -> Option<usize> {
        table.find(hash(wanted), |&at| self.entries[at].0.wanted() == wanted).copied()
    }

    pub(crate) fn get(&self, key: &Key) -> Option<&Value> {
        Some(&self.entries[self.place(key.wanted())?].1)
    }

    #[inline]
    pub(crate) fn field(&self, name: &str) -> Option<&Value> {
        Some(&self.entries[self.place(Wanted::of(name.as_bytes()))?].1)
    }

    /// The entry, which starts as null if it is new. With no key it is appended.
    pub(crate) fn entry(&mut self, key: Option<Key>) -> &mut Value {
        let key = key.unwrap_or(Key::Integer(self.next_index));
        let place = self.place(key.wanted()).unwrap_or(self.len());
        if place == self.len() {
            self.add_new(key, Value::Null);
        } else {
            meter::work(1);
        }
        &mut self.entries[place].1
    }

    /// For a key that is known not to be there.
    #[inline]
    fn add_new(&mut self, key: Key, value: Value) {
        meter::work(1);
        self.weight.add(ENTRY_BYTES);
        if let Key::Integer(index) = key {
            self.next_index = self.next_index.max(index.saturating_add(1));
        }
        let place = self.len();
        let continues_list = matches!(key, Key::Integer(index) if index == place as i64);
        self.entries.push((key, value));
        match &mut self.search {
            Search::ByNumber if continues_list => {}
            Search::ByNumber | Search::Scan => self.search_by_key(),
            Search::Table(table) => add_place(table, &self.entries, place),
        }
    }

    #[inline]
    fn search_by_key(&mut self) {
        self.search =
            if self.len() > MOST_KEYS_SCANNED { Search::Table(table_of(&self.entries)) } else { Search::Scan };
    }

    pub(crate) fn insert(&mut self, key: impl Into<Key>, value: impl Into<Value>) {
        *self.entry(Some(key.into())) = value.into();
    }

    pub(crate) fn push(&mut self, value: Value) {
        *self.entry(None) = value;
    }

    pub(crate) fn remove(&mut self, key: &Key) -> Option<Value> {
        let place = self.place(key.wanted())?;
        let (_, value) = self.entries.remove(place);
        match &mut self.search {
            Search::ByNumber if place < self.entries.len() => {
                meter::work(self.len() / 4);
                self.search_by_key();
            }
            Search::ByNumber | Search::Scan => {}
            Search::Table(table) => remove_place(table, &self.entries, key, place),
        }
        meter::work((self.len() - place) / 8);
        self.weight.remove(ENTRY_BYTES);
        Some(value)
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

fn table_of(entries: &[(Key, Value)]) -> Box<HashTable<usize>> {
    let mut table = HashTable::with_capacity(entries.len());
    for place in 0..entries.len() {
        add_place(&mut table, entries, place);
    }
    Box::new(table)
}

fn add_place(table: &mut HashTable<usize>, entries: &[(Key, Value)], place: usize) {
    let hash_at = |&place: &usize| hash(entries[place].0.wanted());
    table.insert_unique(hash_at(&place), place, hash_at);
}

/// For a key that has just been taken from `place`, so that the entries after it have moved up.
fn remove_place(table: &mut HashTable<usize>, entries: &[(Key, Value)], key: &Key, place: usize) {
    if let Ok(found) = table.find_entry(hash(key.wanted()), |&at| at == place) {
        found.remove();
    }
    // Looking one up takes as long as passing over several.
    if entries.len() - place > table.capacity() / 8 {
        table.iter_mut().for_each(|at| *at -= usize::from(*at > place));
        return;
    }
    for (now, (moved, _)) in entries.iter().enumerate().skip(place) {
        if let Some(at) = table.find_mut(hash(moved.wanted()), |&at| at == now + 1) {
            *at = now;
        }
    }
}

impl Clone for Array {
    fn clone(&self) -> Array {
        meter::work(self.len() / 4);
        Array {
            entries: self.entries.clone(),
            search: self.search.clone(),
            next_index: self.next_index,
            weight: self.weight.clone(),
        }
    }
}

impl Drop for Array {
    fn drop(&mut self) {
        // A loop can nest arrays deeper than any stack.
        if self.values().any(|value| matches!(value, Value::Array(_) | Value::Object(_))) {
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
        let entries = entries.into_iter();
        let mut array = Array::with_room(entries.size_hint().0.min(MOST_ROOM_AHEAD));
        array.extend(entries);
        array
    }
}

impl FromIterator<Value> for Array {
    fn from_iter<I: IntoIterator<Item = Value>>(values: I) -> Array {
        let values = values.into_iter();
        let mut array = Array::with_room(values.size_hint().0.min(MOST_ROOM_AHEAD));
        values.zip(0..).for_each(|(value, index)| array.add_new(Key::Integer(index), value));
        array
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_are_found_whichever_way_an_array_searches() {
        let mut rng = fastrand::Rng::with_seed(7);
        for size in [0, 3, MOST_KEYS_SCANNED, 5 * MOST_KEYS_SCANNED].repeat(5) {
            let mut array = Array::from_iter((0..size).map(Value::from));
            let mut model = Vec::from_iter((0..size).map(|index| (Key::Integer(index as i64), index as i64)));
            for step in 0..60 {
                let number = rng.usize(..size + 4);
                let key =
                    Key::from(&*format!("{}{number}", ["", "", "a key that is not a short one ", "k"][rng.usize(..4)]));
                let place = model.iter().position(|(known, _)| *known == key);
                match (rng.bool(), place) {
                    (true, _) => {
                        let removed = array.remove(&key).map(|value| value.to_integer());
                        assert_eq!(removed, place.map(|place| model.remove(place).1));
                    }
                    (false, Some(place)) => {
                        array.insert(key, step);
                        model[place].1 = step;
                    }
                    (false, None) => {
                        array.insert(key.clone(), step);
                        model.push((key, step));
                    }
                }
                assert!(array.keys().eq(model.iter().map(|(key, _)| key)));
                assert!(model.iter().all(|(key, value)| array.get(key).map(Value::to_integer) == Some(*value)));
            }
        }
    }
}
