//! Values: how they are found, merged, printed and tested.

use std::borrow::Cow;

use neutral_syntax::neutral::names;
use serde_json::{Map, Value};

use crate::fragment::Fragment;

/// The value of a variable. It always borrows.
#[derive(Clone, Copy)]
pub(super) enum Datum<'r> {
    Json(&'r Value),
    Text(&'r str),
    Integer(i64),
    Output(&'r Fragment),
}

impl<'r> Datum<'r> {
    pub(super) const MISSING: Datum<'static> = Datum::Json(&Value::Null);

    pub(super) fn from_lookup(value: Option<&'r Value>) -> Datum<'r> {
        value.map_or(Datum::MISSING, Datum::Json)
    }

    pub(super) fn json(self) -> &'r Value {
        if let Datum::Json(value) = self { value } else { &Value::Null }
    }

    pub(super) fn to_json(self) -> Value {
        if let Datum::Json(value) = self { value.clone() } else { self.text().into() }
    }

    #[inline]
    pub(super) fn as_str(self) -> Option<&'r str> {
        match self {
            Datum::Json(value) => value.as_str(),
            Datum::Text(text) => Some(text),
            Datum::Output(output) => Some(&output.text),
            Datum::Integer(_) => None,
        }
    }

    #[inline]
    pub(super) fn as_integer(self) -> Option<i64> {
        if let Datum::Integer(number) = self { Some(number) } else { self.json().as_i64() }
    }

    /// Arrays, objects and null print nothing.
    pub(super) fn text(self) -> Cow<'r, str> {
        match self {
            Datum::Integer(number) => number.to_string().into(),
            Datum::Json(Value::Bool(value)) => if *value { "true" } else { "false" }.into(),
            // Not serde_json's own printing, which spells exponents differently from one release to the next.
            Datum::Json(Value::Number(number)) => match number.as_f64().filter(|_| number.is_f64()) {
                Some(float) => ryu::Buffer::new().format(float).to_owned().into(),
                None => number.to_string().into(),
            },
            other => other.as_str().unwrap_or_default().into(),
        }
    }

    pub(super) fn is_defined(self) -> bool {
        !matches!(self, Datum::Json(Value::Null))
    }

    pub(super) fn is_array(self) -> bool {
        matches!(self, Datum::Json(Value::Array(_) | Value::Object(_)))
    }

    pub(super) fn is_filled(self) -> bool {
        match self {
            Datum::Json(Value::Array(items)) => !items.is_empty(),
            Datum::Json(Value::Object(entries)) => !entries.is_empty(),
            other => other.is_defined() && other.as_str() != Some(""),
        }
    }

    pub(super) fn is_true(self) -> bool {
        match (self, self.as_str()) {
            (_, Some("" | "false")) => false,
            (_, Some(text)) => text.parse::<f64>().map_or(true, |number| number > 0.0),
            (Datum::Integer(number), _) => number > 0,
            (Datum::Json(Value::Bool(value)), _) => *value,
            (Datum::Json(Value::Number(number)), _) => number.as_f64().is_some_and(|number| number > 0.0),
            (other, _) => other.is_filled(),
        }
    }
}

#[inline]
pub(super) fn child<'v>(value: &'v Value, key: &str) -> Option<&'v Value> {
    match value {
        // Comparing a few keys is quicker than hashing one.
        Value::Object(entries) if entries.len() <= 12 => {
            entries.iter().find_map(|(name, value)| (name == key).then_some(value))
        }
        Value::Object(entries) => entries.get(key),
        Value::Array(items) => items.get(key.parse::<usize>().ok()?),
        _ => None,
    }
}

#[inline]
pub(super) fn descend<'v, 'k>(value: &'v Value, mut keys: impl Iterator<Item = &'k str>) -> Option<&'v Value> {
    keys.try_fold(value, child)
}

/// The value that a name such as `a->b` leads to.
pub(super) fn find<'v>(value: &'v Value, name: &str) -> Datum<'v> {
    Datum::from_lookup(descend(value, names::keys(name)))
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

/// Looks into what merging `layers` in order would give. Only an object that several of them share is copied.
pub(super) fn find_in_layers<'v, 'k>(
    layers: &[&'v Value],
    keys: impl Iterator<Item = &'k str> + Clone,
) -> Option<Cow<'v, Value>> {
    let mut objects: Vec<&Map<String, Value>> = Vec::new();
    let mut top = None;
    // How far down the path later layers have objects, which hide whatever is not an object there.
    let mut shadowed = 0;
    'layers: for &layer in layers.iter().rev() {
        let (mut value, mut depth, mut keys) = (layer, 0, keys.clone());
        while let Value::Object(entries) = value {
            depth += 1;
            shadowed = shadowed.max(depth);
            match keys.next().map(|key| child(value, key)) {
                Some(Some(inner)) => value = inner,
                Some(None) => continue 'layers,
                None => {
                    top.get_or_insert(value);
                    objects.push(entries);
                    continue 'layers;
                }
            }
        }
        if depth >= shadowed {
            return descend(value, keys).map(Cow::Borrowed);
        }
        break;
    }
    if objects.len() < 2 {
        return top.map(Cow::Borrowed);
    }
    let mut merged = Value::Null;
    objects.into_iter().rev().for_each(|entries| merge(&mut merged, Value::Object(entries.clone())));
    Some(Cow::Owned(merged))
}

/// Roughly the memory that a value takes.
pub(super) fn weight(value: &Value) -> usize {
    size_of::<Value>()
        + match value {
            Value::String(text) => text.len(),
            Value::Array(items) => items.iter().map(weight).sum(),
            Value::Object(entries) => entries.iter().map(|(key, value)| key.len() + 64 + weight(value)).sum(),
            _ => 0,
        }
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
            for name in ["/", "a", "a/0", "a/1/c", "a/b", "a/b/c", "a/b/d", "z"] {
                let found = find_in_layers(&layers, names::keys(name));
                assert_eq!(found.as_deref(), descend(&merged, names::keys(name)), "{name} in {layers:?}");
            }
        }
    }
}
