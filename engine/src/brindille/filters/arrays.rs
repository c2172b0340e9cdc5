//! Filters on arrays that are not PHP's own functions.

use crate::error::Outcome;
use crate::meter;
use crate::php::library::{self, Arguments};
use crate::php::{Array, Key, Value, compare, deeper};

pub(super) fn apply(given: &Arguments) -> Outcome<Option<Value>> {
    let first = given.value(0)?;
    let entry = |array: &Value, key: &Value| Outcome::Ok(array.to_array().get(&Key::of(key)?).cloned());
    Ok(Some(match given.function {
        "arrayval" => Value::Array(first.to_array()),
        "count" => first.as_array().map(Array::len).into(),
        "has" => library::search(given.array(0)?, given.value(1)?, false)?.is_some().into(),
        "in" => library::search(given.array(1)?, first, false)?.is_some().into(),
        "key" => library::search(given.array(0)?, given.value(1)?, true)?.into(),
        "has_key" => entry(first, given.value(1)?)?.is_some().into(),
        "key_in" => entry(given.value(1)?, first)?.is_some().into(),
        "value" => entry(first, given.value(1)?)?.into(),
        "filter" => given.array(0)?.cloned().filter(|(_, value)| value.is_true()).collect(),
        "reverse" => given.array(0)?.cloned().rev().collect(),
        "implode" => library::call("implode", &[given.value(1)?.clone(), Value::Array(first.to_array())])?,
        name @ ("sort" | "ksort") => {
            let text = |(key, value): &(Key, Value)| if name == "sort" { value.text() } else { Ok(key.to_text()) };
            let folded = |entry: &(Key, Value)| Outcome::Ok(text(entry)?.to_ascii_uppercase());
            given.array(0)?.sorted(|left, right| Ok(compare::naturally(&folded(left)?, &folded(right)?)))?.into()
        }
        "max" | "min" if given.values.len() > 1 && !first.is_scalar() => {
            return Err(given.refuse(0, "a single value, if more follow"));
        }
        "array_transpose" => transpose(given.array(0)?)?.into(),
        "array_to_list" => {
            let mut list = Vec::new();
            write_list(given.array(0)?, 0, &mut list)?;
            list.trim_ascii_end().into()
        }
        _ => return Ok(None),
    }))
}

/// Short rows are first filled with null to the length of the longest.
fn transpose(rows: &Array) -> Outcome<Array> {
    let width = rows.values().filter_map(Value::as_array).map(Array::len).max().unwrap_or_default();
    let mut columns = Array::default();
    for (row_key, row) in rows.iter() {
        let mut row = row.as_array().ok_or("`array_transpose` needs an array of arrays")?.clone();
        (row.len()..width).for_each(|_| row.push(Value::Null));
        for (column_key, cell) in row.cloned() {
            meter::step()?;
            columns.entry(Some(column_key)).array_mut().insert(row_key.clone(), cell);
        }
    }
    Ok(columns)
}

/// Integer keys are shown counted from 1.
fn write_list(array: &Array, depth: usize, out: &mut Vec<u8>) -> Outcome<()> {
    for (key, value) in array.iter() {
        let key = if let Key::Integer(index) = key { Key::Integer(index.saturating_add(1)) } else { key.clone() };
        let text = if value.is_scalar() { value.to_text() } else { Default::default() };
        meter::reserve(out.len() + text.len())?;
        out.extend([" ".repeat(depth).as_bytes(), &key.to_text(), b" = ", &text, b"\n"].concat());
        value.as_array().into_iter().try_for_each(|inner| deeper(depth, |depth| write_list(inner, depth, out)))?;
    }
    Ok(())
}
