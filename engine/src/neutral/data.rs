//! Values: how they are found, merged, printed and tested.

use std::borrow::Cow;

use neutral_syntax::neutral::names;
use serde_json::Value;
use smallvec::SmallVec;

use super::document::{Document, Node};
use crate::fragment::Fragment;

/// The value of a variable. It always borrows.
#[derive(Clone, Copy)]
pub(super) enum Datum<'r> {
    Json(Node<'r>),
    Text(&'r str),
    Integer(i64),
    Output(&'r Fragment),
}

impl<'r> Datum<'r> {
    #[inline]
    pub(super) fn missing() -> Datum<'r> {
        Datum::Json(Node::default())
    }

    #[inline]
    pub(super) fn from_lookup(node: Option<Node<'r>>) -> Datum<'r> {
        Datum::Json(node.unwrap_or_default())
    }

    #[inline]
    pub(super) fn json(self) -> Node<'r> {
        if let Datum::Json(node) = self { node } else { Node::default() }
    }

    pub(super) fn to_json(self) -> Value {
        if let Datum::Json(node) = self { node.to_value() } else { self.text().into() }
    }

    #[inline]
    pub(super) fn as_str(self) -> Option<&'r str> {
        match self {
            Datum::Json(node) => node.as_str(),
            Datum::Text(text) => Some(text),
            Datum::Output(output) => Some(&output.text),
            Datum::Integer(_) => None,
        }
    }

    #[inline]
    pub(super) fn as_integer(self) -> Option<i64> {
        if let Datum::Integer(number) = self { Some(number) } else { self.json().as_integer() }
    }

    /// Arrays, objects and null print nothing.
    pub(super) fn text(self) -> Cow<'r, str> {
        if let Some(text) = self.as_str() {
            text.into()
        } else if let Datum::Integer(number) = self {
            number.to_string().into()
        } else if let Some(flag) = self.json().as_bool() {
            if flag { "true" } else { "false" }.into()
        } else if let Some(number) = self.json().as_number() {
            // Not serde_json's own printing, which spells exponents differently from one release to the next.
            match number.as_f64().filter(|_| number.is_f64()) {
                Some(float) => ryu::Buffer::new().format(float).to_owned().into(),
                None => number.to_string().into(),
            }
        } else {
            "".into()
        }
    }

    pub(super) fn is_defined(self) -> bool {
        !matches!(self, Datum::Json(node) if node.is_null())
    }

    pub(super) fn is_array(self) -> bool {
        self.json().is_list() || self.json().is_object()
    }

    pub(super) fn is_filled(self) -> bool {
        if self.is_array() {
            self.json().items().len() + self.json().entries().len() > 0
        } else {
            self.is_defined() && self.as_str() != Some("")
        }
    }

    pub(super) fn is_true(self) -> bool {
        match (self, self.as_str()) {
            (_, Some("" | "false")) => false,
            (_, Some(text)) => text.parse::<f64>().map_or(true, |number| number > 0.0),
            (Datum::Integer(number), _) => number > 0,
            _ if let Some(flag) = self.json().as_bool() => flag,
            _ if let Some(number) = self.json().as_number() => number.as_f64().is_some_and(|number| number > 0.0),
            _ => self.is_filled(),
        }
    }
}

/// The value that a name such as `a->b` leads to.
pub(super) fn find<'d>(node: Node<'d>, name: &str) -> Datum<'d> {
    Datum::from_lookup(node.descend(names::keys(name)))
}

/// Objects merge key by key; anything else replaces what was there.
pub(super) fn merge(base: &mut Value, addition: Value) {
    match (base, addition) {
        (Value::Object(base), Value::Object(addition)) if !base.is_empty() => {
            for (key, value) in addition {
                merge(base.entry(key).or_insert(Value::Null), value);
            }
        }
        (base, addition) => *base = addition,
    }
}

pub(super) enum Found<'d> {
    InOneLayer(Node<'d>),
    /// An object that several layers share.
    Merged(Box<Document>),
}

impl Found<'_> {
    pub(super) fn node(&self) -> Node<'_> {
        match self {
            Found::InOneLayer(node) => *node,
            Found::Merged(document) => document.root(),
        }
    }
}

/// Looks into what merging `layers` in order would give.
pub(super) fn find_in_layers<'d, 'k>(layers: &[Node<'d>], keys: impl Iterator<Item = &'k str>) -> Option<Found<'d>> {
    let keys: SmallVec<[&str; 8]> = keys.collect();
    let mut objects = Vec::new();
    // How far down the path later layers have objects, which hide whatever is not an object there.
    let mut shadowed = 0;
    'layers: for &layer in layers.iter().rev() {
        let (mut node, mut depth, mut keys) = (layer, 0, keys.iter().copied());
        while node.is_object() {
            depth += 1;
            shadowed = shadowed.max(depth);
            match keys.next().map(|key| node.child(key)) {
                Some(Some(inner)) => node = inner,
                Some(None) => continue 'layers,
                None => {
                    objects.push(node);
                    continue 'layers;
                }
            }
        }
        if depth >= shadowed {
            return node.descend(keys).map(Found::InOneLayer);
        }
        break;
    }
    if objects.len() < 2 {
        return objects.pop().map(Found::InOneLayer);
    }
    let mut merged = Document::default();
    for object in objects.into_iter().rev() {
        let copy = merged.add_copy(object);
        merged.merge(copy);
    }
    // Each merge leaves its base behind, which the render would pay for with memory but not with work.
    Some(Found::Merged(Box::new(merged.compacted())))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn layers_read_as_their_merge_does() {
        let values = [
            json!({"a": {"0": 1, "b": {"c": 2}}}),
            json!({"a": [7, {"c": 8}]}),
            json!({"a": {"b": {"d": 3}}}),
            json!({"a": {"b": null}}),
            json!({"z": 1}),
            json!(null),
        ];
        for choice in 0..values.len().pow(3) {
            let layers = [choice % 6, choice / 6 % 6, choice / 36].map(|index| &values[index]);
            let mut merged = Value::Null;
            layers.iter().for_each(|&layer| merge(&mut merged, layer.clone()));
            let merged = Document::from_value(&merged);
            let documents = layers.map(Document::from_value);
            for name in ["/", "a", "a/0", "a/1/c", "a/b", "a/b/c", "a/b/d", "z"] {
                let found = find_in_layers(&documents.each_ref().map(Document::root), names::keys(name));
                let expected = merged.root().descend(names::keys(name)).map(Node::to_value);
                assert_eq!(found.map(|found| found.node().to_value()), expected, "{name} in {layers:?}");
            }
        }
    }
}
