//! Edits to a JSON text, in its own layout.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use neutral_syntax::Span;

use super::{Entry, Outline, escaped};
use crate::base::Edit;

/// A value to put at a path. The objects on the way are made as needed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Addition {
    pub(crate) path: Vec<String>,
    /// As JSON. Lines after the first are indented from the column of its key.
    pub(crate) value: String,
}

/// What is added under one key.
#[derive(Default)]
struct Tree<'a> {
    value: &'a str,
    children: IndexMap<&'a str, Tree<'a>>,
}

impl<'a> Tree<'a> {
    fn add(&mut self, path: &'a [String], value: &'a str) {
        path.iter().fold(self, |tree, key| tree.children.entry(key).or_default()).value = value;
    }

    /// Its children as the entries of an object. With no step of indentation, they stand on one line.
    fn entries(&self, step: Option<&str>) -> String {
        let mut entries = Vec::new();
        for (key, child) in &self.children {
            let value = if child.children.is_empty() { child.value.to_owned() } else { child.object(step) };
            entries.push(format!("\"{}\": {value}", escaped(key)));
        }
        entries.join(if step.is_some() { ",\n" } else { ", " })
    }

    fn object(&self, step: Option<&str>) -> String {
        let entries = self.entries(step);
        match step {
            Some(step) => format!("{{\n{step}{}\n}}", entries.replace('\n', &format!("\n{step}"))),
            None => format!("{{{entries}}}"),
        }
    }
}

impl Addition {
    /// The text of a new file that holds these.
    pub(crate) fn file(additions: &[Addition]) -> String {
        let mut tree = Tree::default();
        for addition in additions {
            tree.add(&addition.path, &addition.value);
        }
        tree.object(Some("  ")) + "\n"
    }
}

impl Outline {
    /// Puts each value at the end of its object. One whose place is taken, or lies in what is no object, is left out.
    pub(crate) fn add(&self, additions: &[Addition]) -> Vec<Edit> {
        let mut by_object: BTreeMap<Span, Tree> = BTreeMap::new();
        for Addition { path, value } in additions {
            if let Some((object, depth)) = self.room_for(path) {
                by_object.entry(object).or_default().add(&path[depth..], value);
            }
        }
        by_object.into_iter().map(|(object, tree)| self.append(object, &tree)).collect()
    }

    /// The innermost object on the way to a path that is still free, and how many of the keys lead to it.
    pub(crate) fn room_for(&self, path: &[String]) -> Option<(Span, usize)> {
        let mut value = self.root;
        for (depth, key) in path.iter().enumerate() {
            match self.child(value, key) {
                Some(child) => value = child.value,
                None if self.is_object(value) && self.text(value).ends_with('}') => return Some((value, depth)),
                None => return None,
            }
        }
        None
    }

    /// Puts a value into a new object, under these keys.
    pub(crate) fn wrap(&self, value: Span, keys: &[String]) -> Edit {
        let written = self.dedented(value);
        let mut tree = Tree::default();
        tree.add(keys, &written);
        self.write(value, &tree.object(self.step_in(value)), value.start())
    }

    /// Gives an entry another path. `None` if that is taken.
    pub(crate) fn moved(&self, entry: &Entry, path: &[String]) -> Option<Vec<Edit>> {
        let (object, depth) = self.room_for(path)?;
        let parent = self.value_at(&entry.path[..entry.path.len() - 1])?;
        let written = self.dedented(entry.value);
        let mut tree = Tree::default();
        tree.add(&path[depth..], &written);
        if object == parent {
            return Some(vec![self.write(entry.whole(), &tree.entries(self.step_in(parent)), entry.key.start())]);
        }
        Some(vec![self.remove(entry, parent), self.append(object, &tree)])
    }

    /// Adds a value at the end of an array.
    pub(crate) fn push(&self, array: Span, value: &str) -> Edit {
        match self.children(array).next_back() {
            Some(last) => self.write_after(last, array, value),
            None => self.write(Span::at(array.start() + 1, 0), value, array.start()),
        }
    }

    fn remove(&self, entry: &Entry, parent: Span) -> Edit {
        let whole = entry.whole();
        let before = self.children(parent).rfind(|other| other.value.end() <= whole.start());
        let after = self.children(parent).find(|other| other.key.start() > whole.end());
        let span = match (before, after) {
            (_, Some(after)) => Span::new(whole.start(), after.whole().start()),
            (Some(before), None) => Span::new(before.value.end(), whole.end()),
            (None, None) => Span::new(parent.start() + 1, parent.end().saturating_sub(1).max(whole.end())),
        };
        Edit { place: self.source.place(span), text: String::new() }
    }

    fn append(&self, object: Span, tree: &Tree) -> Edit {
        match self.children(object).next_back() {
            Some(last) => self.write_after(last, object, &tree.entries(self.step_in(object))),
            None => self.write(object, &tree.object(self.step_in(self.root)), object.start()),
        }
    }

    fn write_after(&self, last: &Entry, parent: Span, text: &str) -> Edit {
        let separator = if self.step_in(parent).is_some() { ",\n" } else { ", " };
        self.write(Span::at(last.value.end(), 0), &format!("{separator}{text}"), last.key.start())
    }

    /// Indents the text's later lines as the line at `model` is.
    fn write(&self, span: Span, text: &str, model: usize) -> Edit {
        let line_break = format!("{}{}", self.source.newline(), self.source.indentation_at(model));
        Edit { place: self.source.place(span), text: text.replace('\n', &line_break) }
    }

    fn dedented(&self, value: Span) -> String {
        let line_break = format!("\n{}", self.source.indentation_at(value.start()));
        self.text(value).replace("\r\n", "\n").replace(&line_break, "\n")
    }

    /// How much further than an object or an array its entries are indented. `None` if they stand on its line.
    fn step_in(&self, parent: Span) -> Option<&str> {
        let source = &self.source;
        let Some(last) = self.children(parent).next_back() else { return Some("  ") };
        if source.line_at(last.key.start()) == source.line_at(parent.start()) {
            return None;
        }
        let inner = source.indentation_at(last.key.start());
        Some(inner.strip_prefix(source.indentation_at(parent.start())).unwrap_or(inner))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use neutral_syntax::encoding::Encoding;

    use super::*;
    use crate::base::{Source, apply_edits};

    fn keys(path: &str) -> Vec<String> {
        path.split('.').map(str::to_owned).collect()
    }

    fn edited(text: &str, edit: impl Fn(&Outline) -> Vec<Edit>) -> String {
        let source = Arc::new(Source::new(std::path::Path::new("a.json").into(), text.into(), Encoding::Utf8));
        let mut edits = edit(&Outline::of(&source));
        edits.sort_by_key(|edit| edit.place.span);
        apply_edits(text, &edits)
    }

    #[test]
    fn additions_follow_the_layout_and_replace_nothing() {
        let additions = ["a.x", "a.y.z", "b.x"].map(|path| Addition { path: keys(path), value: "1".to_owned() });
        let add = |text| edited(text, |outline| outline.add(&additions));
        assert_eq!(add(r#"{"a": {"x": 0}, "b": 2}"#), r#"{"a": {"x": 0, "y": {"z": 1}}, "b": 2}"#);
        assert_eq!(
            add("{\r\n\t\"a\": {}\r\n}\r\n"),
            "{\r\n\t\"a\": {\r\n\t\t\"x\": 1,\r\n\t\t\"y\": {\r\n\t\t\t\"z\": 1\r\n\t\t}\r\n\t},\r\n\t\"b\": {\r\n\t\t\"x\": 1\r\n\t}\r\n}\r\n"
        );
    }

    #[test]
    fn an_entry_moves_with_its_own_text() {
        let moved = |text, from: &str, to| {
            edited(text, |outline| {
                let entry = outline.entries.iter().find(|entry| entry.path == keys(from)).unwrap();
                outline.moved(entry, &keys(to)).unwrap()
            })
        };
        assert_eq!(
            moved("{\n  \"b\": {\n    \"c\": 1.50\n  }\n}", "b", "a.b"),
            "{\n  \"a\": {\n    \"b\": {\n      \"c\": 1.50\n    }\n  }\n}"
        );
        assert_eq!(moved(r#"{"a": {"x": 1}, "b": 2}"#, "b", "a.b"), r#"{"a": {"x": 1, "b": 2}}"#);
        assert_eq!(moved(r#"{"a": {"b": 2}}"#, "a.b", "b"), r#"{"a": {}, "b": 2}"#);
    }
}
