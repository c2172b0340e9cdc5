//! Where the keys and values of a JSON text lie. A text that is still being typed is read as far as it makes sense.

mod editing;
mod scanning;

use std::sync::Arc;

use neutral_syntax::Span;
use serde_json::Value;

use crate::base::Source;
pub(crate) use editing::Addition;
pub(crate) use scanning::{entries, unescaped};

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    /// The keys from the root. An array's item has its index as its key.
    pub(crate) path: Vec<String>,
    /// Without the quotes. For an array's item, the item itself.
    pub(crate) key: Span,
    /// Empty while there is none yet.
    pub(crate) value: Span,
}

impl Entry {
    pub(crate) fn name(&self) -> &str {
        self.path.last().map_or("", String::as_str)
    }

    pub(crate) fn is_item(&self) -> bool {
        self.key == self.value && !self.value.is_empty()
    }

    /// From the key's first quote to the end of the value.
    pub(crate) fn whole(&self) -> Span {
        if self.is_item() { self.value } else { Span::new(self.key.start() - 1, self.value.end()) }
    }
}

/// One JSON value in a file, which need not be all of the file.
pub(crate) struct Outline {
    pub(crate) source: Arc<Source>,
    pub(crate) root: Span,
    /// In the order of the text, and so parents first.
    pub(crate) entries: Vec<Entry>,
}

impl Outline {
    pub(crate) fn of(source: &Arc<Source>) -> Outline {
        Outline::of_part(source, &source.text, 0)
    }

    /// `text` stands for the source from `start` on, byte for byte.
    pub(crate) fn of_part(source: &Arc<Source>, text: &str, start: usize) -> Outline {
        let trimmed = Span::new(0, text.len()).trim(text);
        let root = Span::at(start + trimmed.start(), trimmed.len());
        Outline { source: source.clone(), root, entries: entries(text, start) }
    }

    pub(crate) fn text(&self, span: Span) -> &str {
        &self.source.text[span]
    }

    pub(crate) fn is_object(&self, value: Span) -> bool {
        // `{:` starts a BIF that writes the value.
        self.text(value).starts_with('{') && !self.text(value).starts_with("{:")
    }

    /// The inside of a value that is a string.
    pub(crate) fn string(&self, value: Span) -> Option<Span> {
        let inside = self.text(value).strip_prefix('"')?.strip_suffix('"')?;
        Some(Span::at(value.start() + 1, inside.len()))
    }

    /// All that lies inside a value, at any depth.
    pub(crate) fn inside(&self, value: Span) -> &[Entry] {
        let first = self.entries.partition_point(|entry| entry.key.start() <= value.start());
        let rest = &self.entries[first..];
        &rest[..rest.partition_point(|entry| entry.key.start() < value.end())]
    }

    pub(crate) fn children(&self, value: Span) -> impl DoubleEndedIterator<Item = &Entry> + Clone {
        let inside = self.inside(value);
        let depth = inside.first().map_or(0, |first| first.path.len());
        inside.iter().filter(move |entry| entry.path.len() == depth)
    }

    /// Of repeated keys, the last counts.
    pub(crate) fn child(&self, value: Span, key: &str) -> Option<&Entry> {
        self.children(value).rfind(|entry| entry.name() == key)
    }

    /// The value that keys lead to from the root.
    pub(crate) fn value_at(&self, path: &[impl AsRef<str>]) -> Option<Span> {
        path.iter().try_fold(self.root, |value, key| Some(self.child(value, key.as_ref())?.value))
    }

    /// The entry whose key the cursor is on.
    pub(crate) fn key_at(&self, offset: usize) -> Option<&Entry> {
        self.entries.iter().find(|entry| !entry.is_item() && entry.key.touches(offset))
    }

    /// The innermost entry whose key or value holds the offset.
    pub(crate) fn around(&self, offset: usize) -> Option<&Entry> {
        self.entries.iter().rfind(|entry| entry.whole().range().contains(&offset))
    }
}

/// A text as it is written between the quotes of a JSON string.
pub(crate) fn escaped(text: &str) -> String {
    let quoted = serde_json::Value::from(text).to_string();
    quoted[1..quoted.len() - 1].to_owned()
}

/// [`Value::get`] for an object. Comparing a few keys is much quicker than its hashing.
pub(crate) fn field<'v>(value: &'v Value, key: &str) -> Option<&'v Value> {
    const FEW: usize = 16;
    let fields = value.as_object()?;
    if fields.len() > FEW {
        return fields.get(key);
    }
    fields.iter().find(|(name, _)| *name == key).map(|(_, field)| field)
}

/// What the keys lead to, or `null`.
pub(crate) fn at<'v>(value: &'v Value, keys: &[&str]) -> &'v Value {
    keys.iter().try_fold(value, |value, key| field(value, key)).unwrap_or(&Value::Null)
}
