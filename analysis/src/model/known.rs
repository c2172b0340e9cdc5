//! How far the schemas, the data files and the recorded pages know a variable, and what they have there.

use std::path::Path;

use neutral_recording::Node;
use neutral_syntax::Span;
use rustc_hash::{FxBuildHasher, FxHashSet};
use serde_json::Value;

use super::file::LARGE_BYTES;
use super::recorded::{self, Root};
use super::variables::members;
use super::{Entry, Namespace, Role};
use crate::base::context::Context;
use crate::base::words;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A text or a number.
    Text,
    List,
    Object,
}

/// The deepest part of a variable's path that the data has.
pub(crate) struct Known<'a> {
    /// How many of the keys lead to something.
    pub(crate) depth: usize,
    /// The keys below that.
    pub(crate) keys: Vec<&'a str>,
    /// If it is a list, the keys of its items.
    pub(crate) item_keys: Vec<&'a str>,
    /// `None` unless all that is there is of one kind. Empty values stand for any kind.
    pub(crate) kind: Option<Kind>,
    /// Whether it is a list that starts with a number.
    pub(crate) has_numbers: bool,
    /// Whether a schema or a data file has it, and not only a recorded page.
    pub(crate) is_declared: bool,
}

fn kind_of(value: &Value) -> Option<Kind> {
    match value {
        Value::Number(_) => Some(Kind::Text),
        Value::String(text) if !text.is_empty() => Some(Kind::Text),
        Value::Array(items) if !items.is_empty() => Some(Kind::List),
        Value::Object(entries) if !entries.is_empty() => Some(Kind::Object),
        _ => None,
    }
}

fn kind_of_node(node: Node) -> Option<Kind> {
    if node.entries().next().is_some() {
        Some(Kind::Object)
    } else if node.items().next().is_some() {
        Some(Kind::List)
    } else {
        kind_of(&node.to_value())
    }
}

fn keys_of(value: &Value) -> impl Iterator<Item = &str> {
    value.as_object().into_iter().flat_map(|entries| entries.keys().map(String::as_str))
}

impl<'a> Known<'a> {
    /// `declared` has the values that the keys start from in schemas and data files, and `root` is where they start
    /// in a recorded page.
    pub(crate) fn of(cx: &Context<'a>, file: &Path, declared: &[&'a Value], root: Root, keys: &[&str]) -> Known<'a> {
        let mut values = declared.to_vec();
        let mut depth = 0;
        while let Some(key) = keys.get(depth) {
            let below = members(&values, key);
            if below.is_empty() && !recorded::is_recorded(cx, root, &keys[..=depth]) {
                break;
            }
            values = below;
            depth += 1;
        }

        let mut known = Known {
            depth,
            keys: Vec::new(),
            item_keys: Vec::new(),
            kind: None,
            has_numbers: values.iter().any(|value| value[0].is_number()),
            is_declared: !values.is_empty(),
        };
        let mut kinds = Vec::new();
        for value in values {
            kinds.extend(kind_of(value));
            if depth < keys.len() {
                known.keys.extend(keys_of(value));
                known.item_keys.extend(value.get(0).into_iter().flat_map(keys_of));
            }
        }
        // Other pages may use the same name for something else.
        let is_reached = !cx.pages_reaching(file).is_empty();
        for node in recorded::shapes(cx, file, root, &keys[..depth]) {
            kinds.extend(kind_of_node(node).filter(|_| is_reached));
            known.has_numbers |= node.items().next().and_then(Node::as_value).is_some_and(Value::is_number);
            if depth < keys.len() {
                known.keys.extend(node.entries().map(|(key, _)| key));
                known.item_keys.extend(node.items().take(1).flat_map(Node::entries).map(|(key, _)| key));
            }
        }
        known.keys.sort_unstable();
        known.keys.dedup();
        kinds.dedup();
        if let [kind] = kinds[..] {
            known.kind = Some(kind);
        }
        known
    }
}

/// What `parse` gives, and the words that the text gives names to. A large text is searched on another thread.
pub(crate) fn with_given_words<T>(text: &str, parse: impl FnOnce() -> T) -> (T, Vec<Span>) {
    if text.len() <= LARGE_BYTES {
        return (parse(), words::given(text));
    }
    let mut given = Vec::new();
    let parsed = rayon::in_place_scope(|scope| {
        scope.spawn(|_| given = words::given(text));
        parse()
    });
    (parsed, given)
}

/// What the index holds of a file's words: the keys that it reads, and the names that it gives, each once.
pub(crate) fn word_entries<'w>(
    read: impl IntoIterator<Item = &'w str>,
    given: impl IntoIterator<Item = &'w str>,
) -> Vec<Entry> {
    let read = read.into_iter().map(|word| (Role::Uses, word));
    let given = given.into_iter().map(|word| (Role::Defines, word));
    const USUAL_WORDS: usize = 56;
    let mut distinct = FxHashSet::with_capacity_and_hasher(USUAL_WORDS, FxBuildHasher);
    distinct.extend(read.chain(given).filter(|(_, word)| words::can_be_misspelt(word)));
    distinct.into_iter().map(|(role, word)| Entry::new(Namespace::Word, role, word, 0)).collect()
}
