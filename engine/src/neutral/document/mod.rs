//! JSON in a few flat buffers.
//!
//! An application sends its whole schema with each request, and a page reads little of it. As a tree, it would cost an
//! allocation for each key, text and object, which takes longer than the render.

mod json;
mod message_pack;
mod node;
mod reader;
#[cfg(test)]
mod tests;

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;
use std::sync::LazyLock;

use hashbrown::{HashTable, hash_table};
use neutral_syntax::with_stack;
use serde_json::{Number, Value};

pub(super) use self::node::Node;

/// An object with more keys gets a hash table, and so does one in which a key may repeat.
const MOST_KEYS_SCANNED: usize = 12;
/// Input that nests deeper is left to serde's readers, which apply their own limits.
const MOST_SCANNED_NESTING: usize = 100;

/// The buffers only grow. What a merge replaces stays in them, out of reach.
#[derive(Clone, Default)]
pub(super) struct Document {
    root: Slot,
    /// All keys and texts, end to end.
    text: String,
    numbers: Vec<Number>,
    /// The items of each list, side by side.
    items: Vec<Slot>,
    /// The entries of each object, side by side.
    entries: Vec<Entry>,
    /// For each large object, the places of its keys in `entries`.
    tables: Vec<HashTable<usize>>,
}

/// A value, which means something only in its document.
#[derive(Clone, Copy, Default)]
pub(super) enum Slot {
    #[default]
    Null,
    Bool(bool),
    Integer(i64),
    /// Any other, by its place.
    Number(usize),
    Text(Run),
    List(Run),
    Object(Object),
}

/// A range in one of the buffers.
#[derive(Clone, Copy)]
pub(super) struct Run {
    start: usize,
    end: usize,
}

impl Run {
    #[inline]
    fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

#[derive(Clone, Copy)]
pub(super) struct Object {
    entries: Run,
    table: Option<u32>,
}

#[derive(Clone, Copy)]
struct Key {
    text: Run,
    hash: u64,
}

impl Key {
    /// `text` is its document's.
    #[inline]
    fn is(&self, text: &str, other: &str, other_hash: u64) -> bool {
        self.hash == other_hash && text.as_bytes()[self.text.range()] == *other.as_bytes()
    }
}

#[derive(Clone, Copy)]
struct Entry {
    key: Key,
    value: Slot,
}

/// Visitors choose some keys, so they must not be able to tell which ones collide.
#[inline]
fn hash(key: &[u8]) -> u64 {
    static HASHER: LazyLock<foldhash::fast::RandomState> = LazyLock::new(Default::default);
    let mut hasher = HASHER.build_hasher();
    hasher.write(key);
    hasher.finish()
}

#[inline]
fn have_different_hashes(mut entries: &[Entry]) -> bool {
    while let [first, rest @ ..] = entries {
        if rest.iter().any(|other| other.key.hash == first.key.hash) {
            return false;
        }
        entries = rest;
    }
    true
}

impl Document {
    pub(super) fn from_value(value: &Value) -> Document {
        let mut document = Document::default();
        document.root = document.add_value(value);
        document
    }

    pub(super) fn parse(json: &str) -> serde_json::Result<Document> {
        let mut document = Document::default();
        document.root = document.add_json(json)?;
        // It is kept, and nothing more is added to it.
        document.text.shrink_to_fit();
        document.entries.shrink_to_fit();
        Ok(document)
    }

    #[inline]
    pub(super) fn root(&self) -> Node<'_> {
        self.node(&self.root)
    }

    #[inline]
    pub(super) fn node<'d>(&'d self, slot: &'d Slot) -> Node<'d> {
        Node::new(self, slot)
    }

    /// Roughly the memory in use, with what is out of reach.
    pub(super) fn bytes(&self) -> usize {
        self.text.len() + size_of_val(&*self.numbers) + size_of_val(&*self.items) + size_of_val(&*self.entries)
    }

    /// A copy without what is out of reach.
    pub(super) fn compacted(&self) -> Document {
        let mut copy = Document::default();
        copy.root = copy.add_copy(self.root());
        copy
    }

    pub(super) fn add_value(&mut self, value: &Value) -> Slot {
        match value {
            Value::Null => Slot::Null,
            Value::Bool(flag) => Slot::Bool(*flag),
            Value::Number(number) => self.add_number(number.clone()),
            Value::String(text) => Slot::Text(self.add_text(text)),
            Value::Array(items) => self.add_each_item(items.iter(), Document::add_value),
            Value::Object(entries) => {
                self.add_each_entry(entries.iter().map(|(key, value)| (key.as_str(), value)), Document::add_value)
            }
        }
    }

    /// Adds a part of another document.
    pub(super) fn add_copy(&mut self, node: Node) -> Slot {
        if let Some(text) = node.as_str() {
            Slot::Text(self.add_text(text))
        } else if node.is_list() {
            self.add_each_item(node.items(), Document::add_copy)
        } else if node.is_object() {
            self.add_each_entry(node.entries(), Document::add_copy)
        } else if let Some(number) = node.as_number() {
            self.add_number(number)
        } else {
            *node.slot
        }
    }

    fn add_each_item<T>(&mut self, items: impl Iterator<Item = T>, add: fn(&mut Document, T) -> Slot) -> Slot {
        let mut slots: Vec<Slot> = with_stack(|| items.map(|item| add(self, item)).collect());
        self.add_list(&mut slots, 0)
    }

    fn add_each_entry<'k, T>(
        &mut self,
        entries: impl Iterator<Item = (&'k str, T)>,
        add: fn(&mut Document, T) -> Slot,
    ) -> Slot {
        let add_entry = |(key, value)| Entry { key: self.add_key(key), value: add(self, value) };
        let mut entries: Vec<Entry> = with_stack(|| entries.map(add_entry).collect());
        self.add_object(&mut entries, 0)
    }

    #[inline]
    fn add_number(&mut self, number: Number) -> Slot {
        if let Some(integer) = number.as_i64() {
            return Slot::Integer(integer);
        }
        self.numbers.push(number);
        Slot::Number(self.numbers.len() - 1)
    }

    #[inline]
    fn add_text(&mut self, text: &str) -> Run {
        let start = self.text.len();
        self.text.push_str(text);
        Run { start, end: self.text.len() }
    }

    #[inline(always)]
    fn add_key(&mut self, key: &str) -> Key {
        Key { text: self.add_text(key), hash: hash(key.as_bytes()) }
    }

    /// Takes the items from `first` on.
    fn add_list(&mut self, items: &mut Vec<Slot>, first: usize) -> Slot {
        let start = self.items.len();
        self.items.extend_from_slice(&items[first..]);
        items.truncate(first);
        Slot::List(Run { start, end: self.items.len() })
    }

    /// Takes the entries from `first` on. A key that comes again keeps its first place, and gets its last value.
    #[inline]
    fn add_object(&mut self, entries: &mut Vec<Entry>, first: usize) -> Slot {
        let start = self.entries.len();
        let new = &entries[first..];
        let table = if new.len() <= MOST_KEYS_SCANNED && have_different_hashes(new) {
            self.entries.extend_from_slice(new);
            None
        } else {
            Some(self.add_with_table(new))
        };
        entries.truncate(first);
        Slot::Object(Object { entries: Run { start, end: self.entries.len() }, table })
    }

    /// Returns the table's number.
    #[inline(never)]
    fn add_with_table(&mut self, new: &[Entry]) -> u32 {
        let Document { text, entries, tables, .. } = self;
        let mut table: HashTable<usize> = HashTable::with_capacity(new.len());
        entries.reserve(new.len());
        for entry in new {
            let Key { text: key, hash } = &entry.key;
            let is_same = |&place: &usize| entries[place].key.is(text, &text[key.range()], *hash);
            match table.entry(*hash, is_same, |&place| entries[place].key.hash) {
                hash_table::Entry::Occupied(earlier) => entries[*earlier.get()].value = entry.value,
                hash_table::Entry::Vacant(free) => {
                    free.insert(entries.len());
                    entries.push(*entry);
                }
            }
        }
        tables.push(table);
        tables.len() as u32 - 1
    }

    /// Where in `entries` an object has this key.
    #[inline]
    fn place(&self, object: &Object, key: &str) -> Option<usize> {
        self.place_by_hash(object, key, hash(key.as_bytes()))
    }

    #[inline(always)]
    fn place_by_hash(&self, object: &Object, key: &str, hash: u64) -> Option<usize> {
        let has_key = |entry: &Entry| entry.key.is(&self.text, key, hash);
        match object.table {
            Some(table) => self.tables[table as usize].find(hash, |&place| has_key(&self.entries[place])).copied(),
            None => Some(object.entries.start + self.entries[object.entries.range()].iter().position(has_key)?),
        }
    }

    /// Gives a new value to a key that is there, under `path`.
    pub(super) fn replace(&mut self, mut slot: Slot, path: &[&str], value: Slot) {
        let mut found = None;
        for key in path {
            let Slot::Object(object) = &slot else { return };
            let Some(place) = self.place(object, key) else { return };
            slot = self.entries[place].value;
            found = Some(place);
        }
        if let Some(place) = found {
            self.entries[place].value = value;
        }
    }

    /// Merges a value that was added over the root: objects key by key, while anything else replaces what was there.
    pub(super) fn merge(&mut self, addition: Slot) {
        self.root = self.merged(self.root, addition);
    }

    fn merged(&mut self, base: Slot, addition: Slot) -> Slot {
        let (base, addition) = match (base, addition) {
            (Slot::Object(base), Slot::Object(addition)) if !base.entries.range().is_empty() => (base, addition),
            (_, addition) => return addition,
        };
        let mut entries = Vec::with_capacity(base.entries.range().len() + addition.entries.range().len());
        entries.extend_from_slice(&self.entries[base.entries.range()]);
        for place in addition.entries.range() {
            let entry = self.entries[place];
            match self.place_by_hash(&base, &self.text[entry.key.text.range()], entry.key.hash) {
                Some(earlier) => {
                    let value = &mut entries[earlier - base.entries.start].value;
                    *value = with_stack(|| self.merged(*value, entry.value));
                }
                None => entries.push(entry),
            }
        }
        self.add_object(&mut entries, 0)
    }
}
