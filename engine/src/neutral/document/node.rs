//! Looking into a document.

use neutral_syntax::with_stack;
use serde_json::{Number, Value};

use super::{Document, Slot};

static EMPTY: Document = Document {
    root: Slot::Null,
    text: String::new(),
    numbers: Vec::new(),
    items: Vec::new(),
    entries: Vec::new(),
    tables: Vec::new(),
};

/// A value in a document.
#[derive(Clone, Copy)]
pub(in crate::neutral) struct Node<'d> {
    document: &'d Document,
    pub(super) slot: &'d Slot,
}

impl Default for Node<'_> {
    /// Null.
    #[inline]
    fn default() -> Self {
        EMPTY.root()
    }
}

impl<'d> Node<'d> {
    #[inline]
    pub(super) fn new(document: &'d Document, slot: &'d Slot) -> Node<'d> {
        Node { document, slot }
    }

    #[inline]
    pub(crate) fn is_null(self) -> bool {
        matches!(self.slot, Slot::Null)
    }

    #[inline]
    pub(crate) fn is_list(self) -> bool {
        matches!(self.slot, Slot::List(_))
    }

    #[inline]
    pub(crate) fn is_object(self) -> bool {
        matches!(self.slot, Slot::Object(_))
    }

    #[inline]
    pub(crate) fn as_bool(self) -> Option<bool> {
        if let Slot::Bool(flag) = self.slot { Some(*flag) } else { None }
    }

    #[inline]
    pub(crate) fn as_integer(self) -> Option<i64> {
        if let Slot::Integer(integer) = self.slot { Some(*integer) } else { None }
    }

    pub(crate) fn as_number(self) -> Option<Number> {
        match *self.slot {
            Slot::Integer(integer) => Some(integer.into()),
            Slot::Number(place) => Some(self.document.numbers[place].clone()),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn as_str(self) -> Option<&'d str> {
        if let Slot::Text(run) = self.slot { Some(&self.document.text[run.range()]) } else { None }
    }

    /// None, unless it is a list.
    #[inline]
    pub(crate) fn items(self) -> impl ExactSizeIterator<Item = Node<'d>> {
        let range = if let Slot::List(run) = self.slot { run.range() } else { 0..0 };
        self.document.items[range].iter().map(move |slot| self.document.node(slot))
    }

    /// None, unless it is an object.
    #[inline]
    pub(crate) fn entries(self) -> impl ExactSizeIterator<Item = (&'d str, Node<'d>)> {
        let document = self.document;
        let range = if let Slot::Object(object) = self.slot { object.entries.range() } else { 0..0 };
        document.entries[range]
            .iter()
            .map(|entry| (&document.text[entry.key.text.range()], document.node(&entry.value)))
    }

    pub(crate) fn keys(self) -> impl ExactSizeIterator<Item = &'d str> {
        self.entries().map(|(key, _)| key)
    }

    /// An object's value by its key, or a list's by its number.
    #[inline]
    pub(crate) fn child(self, key: &str) -> Option<Node<'d>> {
        let document = self.document;
        let slot = match self.slot {
            Slot::Object(object) => &document.entries[document.place(object, key)?].value,
            Slot::List(run) => document.items[run.range()].get(key.parse::<usize>().ok()?)?,
            _ => return None,
        };
        Some(document.node(slot))
    }

    /// The same, with null for what is not there.
    pub(crate) fn at(self, key: &str) -> Node<'d> {
        self.child(key).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn descend<'k>(self, keys: impl Iterator<Item = &'k str>) -> Option<Node<'d>> {
        let mut node = self;
        for key in keys {
            node = node.child(key)?;
        }
        Some(node)
    }

    pub(crate) fn to_value(self) -> Value {
        match self.slot {
            Slot::Null => Value::Null,
            Slot::Bool(flag) => Value::Bool(*flag),
            Slot::Integer(_) | Slot::Number(_) => self.as_number().into(),
            Slot::Text(_) => self.as_str().into(),
            Slot::List(_) => with_stack(|| self.items().map(Node::to_value).collect()),
            Slot::Object(_) => with_stack(|| self.entries().map(|(key, node)| (key, node.to_value())).collect()),
        }
    }

    /// Roughly the memory that it takes as a [`Value`].
    pub(crate) fn weight(self) -> usize {
        const ENTRY_BYTES: usize = 64;
        let inner: usize = match self.slot {
            Slot::Text(run) => run.range().len(),
            Slot::List(_) => with_stack(|| self.items().map(Node::weight).sum()),
            Slot::Object(_) => {
                with_stack(|| self.entries().map(|(key, node)| key.len() + ENTRY_BYTES + node.weight()).sum())
            }
            _ => 0,
        };
        size_of::<Value>() + inner
    }
}
