//! What a variable holds, or where its path breaks, in words.

use std::cmp::Reverse;

use neutral_syntax::{quoted, shortened};
use serde_json::Value;

/// Of an object with more keys, only these are looked at.
const MOST_KEYS_READ: usize = 1_000;
const MOST_KEYS_SHOWN: usize = 12;
const LONGEST_TEXT: usize = 80;

/// As much of a value as it takes to describe it.
pub(crate) enum Shape {
    /// Null, or not there.
    Nothing,
    Plain(Value),
    List(usize),
    Object {
        keys: Vec<String>,
        count: usize,
    },
}

impl Shape {
    pub(crate) fn plain(value: Value) -> Shape {
        if value.is_null() { Shape::Nothing } else { Shape::Plain(value) }
    }

    pub(crate) fn object(all: impl IntoIterator<Item = impl Into<String>>) -> Shape {
        let mut all = all.into_iter();
        let keys: Vec<String> = all.by_ref().take(MOST_KEYS_READ).map(Into::into).collect();
        Shape::Object { count: keys.len() + all.size_hint().0, keys }
    }

    pub(super) fn is_empty(&self) -> bool {
        match self {
            Shape::Nothing => true,
            Shape::Plain(value) => *value == "",
            Shape::List(count) | Shape::Object { count, .. } => *count == 0,
        }
    }

    pub(super) fn into_text(self) -> Option<String> {
        match self {
            Shape::Plain(Value::String(text)) => Some(text),
            Shape::Plain(value) => Some(value.to_string()),
            _ => None,
        }
    }

    fn in_words(&self) -> String {
        match self {
            Shape::Nothing => "null".to_owned(),
            Shape::Plain(Value::String(text)) if text.is_empty() => "an empty text".to_owned(),
            Shape::Plain(Value::String(text)) => format!("`{}`", Value::from(shortened(text, LONGEST_TEXT))),
            Shape::Plain(value) => format!("`{value}`"),
            Shape::List(0) => "an empty list".to_owned(),
            Shape::List(1) => "a list of 1 item".to_owned(),
            Shape::List(count) => format!("a list of {count} items"),
            Shape::Object { count: 0, .. } => "an empty object".to_owned(),
            Shape::Object { keys, count } => format!("an object with {}", listed(keys, *count)),
        }
    }
}

fn listed(keys: &[String], count: usize) -> String {
    let shown: Vec<String> = keys.iter().take(MOST_KEYS_SHOWN).map(|key| quoted(key)).collect();
    match count - shown.len() {
        0 => shown.join(", "),
        rest => format!("{} and {rest} more", shown.join(", ")),
    }
}

/// Puts the keys that are most like `wanted` first, if there are too many to show them all.
fn nearest_first(keys: &mut [String], wanted: &str) {
    if keys.len() <= MOST_KEYS_SHOWN {
        return;
    }
    let wanted = shortened(wanted, LONGEST_TEXT);
    keys.sort_by_cached_key(|key| {
        let shared = wanted.chars().filter(|&letter| key.contains(letter)).count();
        let foreign = key.chars().filter(|&letter| !wanted.contains(letter)).count();
        Reverse(shared as isize - foreign as isize - key.len().abs_diff(wanted.len()) as isize)
    });
}

/// A sentence about a path, and what the path leads to.
pub(super) fn describe(keys: &[&str], separator: &str, mut shape_of: impl FnMut(usize) -> Shape) -> (String, Shape) {
    let name = |length: usize| quoted(&keys[..length].join(separator));
    let whole = shape_of(keys.len());
    if keys.is_empty() || !matches!(whole, Shape::Nothing) {
        return (format!("{} is {}", name(keys.len()), whole.in_words()), whole);
    }
    let mut length = keys.len() - 1;
    let mut holder = shape_of(length);
    while length > 0 && matches!(holder, Shape::Nothing) {
        length -= 1;
        holder = shape_of(length);
    }
    let lacking = keys[length];
    let message = match holder {
        Shape::Object { keys: held, .. } if held.iter().any(|key| key == lacking) => {
            format!("{} is null", name(length + 1))
        }
        Shape::Object { keys: mut held, count } if count > 0 => {
            nearest_first(&mut held, lacking);
            if length == 0 {
                format!("there is no variable {}, only {}", quoted(lacking), listed(&held, count))
            } else {
                format!("{} has no {}, only {}", name(length), quoted(lacking), listed(&held, count))
            }
        }
        _ if length == 0 => format!("there is no variable {}, nor any other", quoted(lacking)),
        other => format!("{} is {}, so it has no {}", name(length), other.in_words(), quoted(lacking)),
    };
    (message, Shape::Nothing)
}
