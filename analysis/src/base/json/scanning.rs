//! Finds the entries of a JSON text. It never fails, since completion works in text that no parser accepts.

use neutral_syntax::Span;

use super::Entry;

/// As for `serde_json`.
const MOST_NESTING: usize = 128;

/// An object or an array that has not ended yet.
struct Open {
    is_object: bool,
    /// The index of the entry whose value it is.
    owner: Option<usize>,
    /// Whether it has no key or lies too deep, so that what it holds has no path.
    is_stray: bool,
    items: usize,
    /// The entry whose key was the last thing in it.
    after_key: Option<usize>,
    /// The entry whose value comes next.
    after_colon: Option<usize>,
}

struct Scanner<'a> {
    text: &'a str,
    offset: usize,
    open: Vec<Open>,
    entries: Vec<Entry>,
}

/// Every entry, parents first. `offset` is added to each span.
pub(crate) fn entries(text: &str, offset: usize) -> Vec<Entry> {
    let mut scanner = Scanner { text, offset, open: Vec::new(), entries: Vec::new() };
    let mut at = 0;
    while at < text.len() {
        at = scanner.take_token(at);
    }
    while !scanner.open.is_empty() {
        scanner.close(text.len());
    }
    scanner.entries
}

/// What the inside of a string stands for. One with a broken escape stands for itself.
pub(crate) fn unescaped(written: &str) -> String {
    if !written.contains('\\') {
        return written.to_owned();
    }
    serde_json::from_str(&format!("\"{written}\"")).unwrap_or_else(|_| written.to_owned())
}

impl Scanner<'_> {
    /// Returns where the token ends.
    fn take_token(&mut self, start: usize) -> usize {
        let first = self.text.as_bytes()[start];
        match (first, self.open.last_mut()) {
            (b'"', _) => return self.take_string(start),
            (b'{' | b'[', _) => self.begin(start, first == b'{'),
            (b'}' | b']', _) => self.close(start + 1),
            (b':', Some(open)) => open.after_colon = open.after_key.take(),
            (b',', Some(open)) => (open.after_key, open.after_colon) = (None, None),
            (b':' | b',', None) => {}
            _ if first.is_ascii_whitespace() => {}
            _ => {
                let ends_it = |next: char| next.is_ascii_whitespace() || "\"{}[]:,".contains(next);
                let end = self.text[start..].find(ends_it).map_or(self.text.len(), |length| start + length);
                self.add_value(start, end);
                return end;
            }
        }
        start + 1
    }

    /// One that lacks its last quote ends with its line.
    fn take_string(&mut self, start: usize) -> usize {
        let bytes = self.text.as_bytes();
        let mut inner_end = start + 1;
        while bytes.get(inner_end).is_some_and(|byte| !b"\"\r\n".contains(byte)) {
            let is_escape = bytes[inner_end] == b'\\' && matches!(bytes.get(inner_end + 1), Some(b'"' | b'\\'));
            inner_end += if is_escape { 2 } else { 1 };
        }
        let end = inner_end + usize::from(bytes.get(inner_end) == Some(&b'"'));
        let has_colon = || self.text[end..].trim_start().starts_with(':');
        if !self.open.last().is_some_and(|open| open.is_object && (open.after_colon.is_none() || has_colon())) {
            self.add_value(start, end);
            return end;
        }
        let name = unescaped(&self.text[start + 1..inner_end]);
        let added = self.add_entry(name, self.span(start + 1, inner_end), self.span(end, end));
        if let Some(open) = self.open.last_mut() {
            (open.after_key, open.after_colon) = (added, None);
        }
        end
    }

    fn span(&self, start: usize, end: usize) -> Span {
        Span::new(self.offset + start, self.offset + end)
    }

    fn add_entry(&mut self, name: String, key: Span, value: Span) -> Option<usize> {
        let open = self.open.last().filter(|open| !open.is_stray)?;
        let mut path = open.owner.map(|owner| self.entries[owner].path.clone()).unwrap_or_default();
        path.push(name);
        self.entries.push(Entry { path, key, value });
        Some(self.entries.len() - 1)
    }

    /// Returns the entry whose value it is.
    fn add_value(&mut self, start: usize, end: usize) -> Option<usize> {
        let span = self.span(start, end);
        let open = self.open.last_mut()?;
        if open.is_object {
            let owner = open.after_colon.take()?;
            self.entries[owner].value = span;
            return Some(owner);
        }
        let index = open.items;
        open.items += 1;
        self.add_entry(index.to_string(), span, span)
    }

    fn begin(&mut self, start: usize, is_object: bool) {
        let owner = self.add_value(start, start + 1);
        let is_stray = !self.open.is_empty() && (owner.is_none() || self.open.len() >= MOST_NESTING);
        self.open.push(Open { is_object, owner, is_stray, items: 0, after_key: None, after_colon: None });
    }

    fn close(&mut self, end: usize) {
        let Some(owner) = self.open.pop().and_then(|open| open.owner) else { return };
        let entry = &mut self.entries[owner];
        let value = Span::new(entry.value.start(), self.offset + end);
        if entry.is_item() {
            entry.key = value;
        }
        entry.value = value;
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::entries;

    fn any_value(random: &mut fastrand::Rng, depth: usize) -> Value {
        let text = |random: &mut fastrand::Rng| {
            String::from_iter(
                (0..random.usize(..4)).filter_map(|_| random.choice("a\"\\é😀:,{]\n/".chars().collect::<Vec<_>>())),
            )
        };
        match random.usize(..if depth == 0 { 3 } else { 6 }) {
            0 => text(random).into(),
            1 => json!(-1.5),
            2 => Value::Null,
            3 => (0..random.usize(..3)).map(|_| any_value(random, depth - 1)).collect(),
            _ => (0..random.usize(..4)).map(|_| (text(random), any_value(random, depth - 1))).collect(),
        }
    }

    fn count_inside(value: &Value) -> usize {
        let fields = value.as_object().into_iter().flat_map(|fields| fields.values());
        value.as_array().into_iter().flatten().chain(fields).map(|child| 1 + count_inside(child)).sum()
    }

    #[test]
    fn it_finds_what_a_parser_does_and_survives_any_cut() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let value = any_value(&mut random, 4);
            let text = if random.bool() { value.to_string() } else { format!("{value:#}") };
            let found = entries(&text, 0);
            assert_eq!(found.len(), count_inside(&value), "{text}");
            for entry in found {
                let step = |parent: Value, key: &String| match parent {
                    Value::Array(items) => items[key.parse::<usize>().unwrap()].clone(),
                    parent => parent[key].clone(),
                };
                let written: Value = serde_json::from_str(&text[entry.value.range()]).unwrap();
                assert_eq!(written, entry.path.iter().fold(value.clone(), step), "{text}");
            }

            let mut cut = text.clone();
            let start = cut.floor_char_boundary(random.usize(..cut.len()));
            cut.replace_range(start..cut.floor_char_boundary(start + random.usize(..20)), "");
            for entry in entries(&cut, 0) {
                assert!([entry.key, entry.value, entry.whole()].iter().all(|span| cut.get(span.range()).is_some()));
            }
        }
    }

    #[test]
    fn a_key_that_is_being_typed_leaves_its_neighbours_their_paths() {
        let found = entries("{\"a\": {\"b\": \n\"c\": 1\n\"Se\n\"d\": [2", 0);
        let paths = Vec::from_iter(found.iter().map(|entry| entry.path.join(".")));
        assert_eq!(paths, ["a", "a.b", "a.c", "a.Se", "a.d", "a.d.0"]);
        assert_eq!(entries(&"[".repeat(100_000), 0).len(), 128);
    }
}
