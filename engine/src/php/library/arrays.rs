//! Functions on arrays.

use rustc_hash::FxHashSet;

use super::{Arguments, list_of, or_false};
use crate::error::Outcome;
use crate::meter;
use crate::php::{Array, Key, Text, Value, arithmetic, compare, deeper, numbers};

pub(super) fn call(given: &Arguments) -> Outcome<Option<Value>> {
    let name = given.function;
    let keyed = |entries: &mut dyn Iterator<Item = (Key, Value)>, keeps_keys: bool| -> Value {
        if keeps_keys { entries.collect() } else { Array::renumbered(entries).into() }
    };
    Ok(Some(match name {
        "count" | "sizeof" => given.unread_array(0)?.len().into(),
        "array_key_exists" => given.unread_array(1)?.get(&Key::of(given.value(0)?)?).is_some().into(),
        "array_key_first" => given.unread_array(0)?.keys().next().map(Key::to_value).into(),
        "array_key_last" => given.unread_array(0)?.keys().next_back().map(Key::to_value).into(),
        "reset" => or_false(given.unread_array(0)?.values().next().cloned()),
        "end" => or_false(given.unread_array(0)?.values().next_back().cloned()),
        "array_is_list" => given.array(0)?.is_list().into(),
        "array_keys" if given.values.len() > 1 => {
            let same = if given.flag(2) { compare::identical } else { compare::equal };
            let found =
                given.array(0)?.iter().map(|(key, value)| Ok(same(value, &given.values[1])?.then(|| key.to_value())));
            found.filter_map(Result::transpose).collect::<Outcome<_>>()?
        }
        "array_keys" => given.array(0)?.keys().map(Key::to_value).collect(),
        "array_values" => given.array(0)?.values().cloned().collect(),
        "in_array" => search(given.array(1)?, given.value(0)?, given.flag(2))?.is_some().into(),
        "array_search" => or_false(search(given.array(1)?, given.value(0)?, given.flag(2))?),
        "array_reverse" => keyed(&mut given.array(0)?.cloned().rev(), given.flag(1)),
        "array_slice" => {
            let window = given.window(1, given.array(0)?.len())?;
            keyed(&mut given.array(0)?.cloned().skip(window.start).take(window.len()), given.flag(3))
        }
        "array_chunk" => {
            let entries = Vec::from_iter(given.array(0)?.cloned());
            let chunk = |chunk: &[(Key, Value)]| match given.flag(2) {
                true => Value::from_iter(chunk.iter().cloned()),
                false => chunk.iter().map(|(_, value)| value.clone()).collect(),
            };
            list_of(entries.chunks(given.count(1, 1)?).map(chunk))?
        }
        "array_flip" => {
            let flipped = given.array(0)?.iter().map(|(key, value)| match value {
                Value::Integer(_) | Value::Text(_) => Ok((Key::of(value)?, key.to_value())),
                _ => Err(given.refuse(0, "an array of texts and integers")),
            });
            flipped.collect::<Outcome<_>>()?
        }
        "array_combine" if given.array(0)?.len() != given.array(1)?.len() => {
            return Err(given.refuse(1, "as long as the first"));
        }
        "array_combine" => with_keys(given.array(0)?, given.array(1)?.values())?,
        "array_fill_keys" => with_keys(given.array(0)?, std::iter::repeat(given.value(1)?))?,
        "array_pad" => {
            let (array, size, filler) = (given.array(0)?, given.integer(1)?, given.value(2)?);
            let padding = list_of(std::iter::repeat_n(
                filler.clone(),
                (size.unsigned_abs() as usize).saturating_sub(array.len()),
            ))?
            .to_array();
            let [first, second] = if size < 0 { [&padding, array] } else { [array, &padding] };
            Array::renumbered(first.cloned().chain(second.cloned())).into()
        }
        "array_fill" => {
            let (start, count, value) = (given.integer(0)?, given.count(1, 0)?, given.value(2)?);
            meter::reserve(count.saturating_mul(64))?;
            (start..=i64::MAX).take(count).map(|index| (Key::Integer(index), value.clone())).collect()
        }
        "array_merge" | "array_merge_recursive" | "array_replace" | "array_replace_recursive" => {
            let mut merged = Array::default();
            for index in 0..given.values.len() {
                merge(&mut merged, given.array(index)?, name.contains("merge"), name.ends_with("recursive"), 0)?;
            }
            merged.into()
        }
        "array_column" => column(given)?.into(),
        "array_sum" => given
            .array(0)?
            .values()
            .try_fold(Value::Integer(0), |sum, item| arithmetic::add(&sum, &lax_number(item)))?,
        "array_product" => given
            .array(0)?
            .values()
            .try_fold(Value::Integer(1), |all, item| arithmetic::multiply(&all, &lax_number(item)))?,
        "array_count_values" => {
            let mut counts = Array::default();
            for value in given.array(0)?.values() {
                let count = counts.entry(Some(Key::of(value)?));
                *count = (count.to_integer() + 1).into();
            }
            counts.into()
        }
        "array_unique" => {
            let mut seen = FxHashSet::default();
            filtered(given.array(0)?, |_, value| Ok(seen.insert(value.text()?)))?
        }
        "array_diff" | "array_intersect" | "array_diff_key" | "array_intersect_key" => compared(given)?,
        "range" => range(given.value(0)?, given.value(1)?, given.values.get(2))?,
        "max" | "min" => extreme(given)?,
        _ => return Ok(None),
    }))
}

fn lax_number(value: &Value) -> Value {
    arithmetic::number(value).unwrap_or(Value::Integer(0))
}

/// The key of the first entry with this value.
pub(crate) fn search(array: &Array, wanted: &Value, is_strict: bool) -> Outcome<Option<Value>> {
    let same = if is_strict { compare::identical } else { compare::equal };
    for (key, value) in array.iter() {
        if same(value, wanted)? {
            return Ok(Some(key.to_value()));
        }
    }
    Ok(None)
}

fn with_keys<'a>(keys: &Array, values: impl Iterator<Item = &'a Value>) -> Outcome<Value> {
    keys.values().zip(values).map(|(key, value)| Ok((Key::from(key.text()?), value.clone()))).collect()
}

fn filtered(array: &Array, mut keeps: impl FnMut(&Key, &Value) -> Outcome<bool>) -> Outcome<Value> {
    let kept = array.cloned().map(|(key, value)| Ok(keeps(&key, &value)?.then_some((key, value))));
    kept.filter_map(Result::transpose).collect()
}

fn merge(base: &mut Array, addition: &Array, appends: bool, is_deep: bool, depth: usize) -> Outcome<()> {
    for (key, value) in addition.cloned() {
        let key = Some(key).filter(|key| !appends || matches!(key, Key::Text(_)));
        let is_known = key.as_ref().is_some_and(|key| base.get(key).is_some());
        let entry = base.entry(key);
        if is_deep && is_known && (appends || (entry.as_array().is_some() && value.as_array().is_some())) {
            let listed = |value: Value| if value.as_array().is_some() { value } else { Value::from_iter([value]) };
            *entry = listed(std::mem::take(entry));
            deeper(depth, |depth| merge(entry.array_mut(), &listed(value).to_array(), appends, true, depth))?;
        } else {
            *entry = value;
        }
    }
    Ok(())
}

fn column(given: &Arguments) -> Outcome<Array> {
    let key = |index| given.has(index).then(|| Key::of(&given.values[index])).transpose();
    let (wanted, index, mut column) = (key(1)?, key(2)?, Array::default());
    for row in given.array(0)?.values().filter(|row| !row.is_scalar() && !row.is_null()) {
        let fields = row.to_array();
        if let Some(value) = wanted.as_ref().map_or(Some(row), |wanted| fields.get(wanted)) {
            *column.entry(index.as_ref().and_then(|index| fields.get(index)).map(Key::of).transpose()?) = value.clone();
        }
    }
    Ok(column)
}

fn compared(given: &Arguments) -> Outcome<Value> {
    let mark =
        |key: &Key, value: &Value| if given.function.ends_with("key") { Ok(key.to_text()) } else { value.text() };
    let marks = |index| given.array(index)?.iter().map(|(key, value)| mark(key, value)).collect();
    let others: Vec<FxHashSet<Text>> = (1..given.values.len()).map(marks).collect::<Outcome<_>>()?;
    filtered(given.array(0)?, |key, value| {
        let mark = mark(key, value)?;
        Ok(others.iter().all(|other| other.contains(&mark) == given.function.contains("intersect")))
    })
}

fn extreme(given: &Arguments) -> Outcome<Value> {
    let candidates =
        if given.values.len() == 1 { given.array(0)?.values().collect() } else { Vec::from_iter(given.values) };
    let mut best = *candidates.first().ok_or_else(|| given.refuse(0, "an array that is not empty"))?;
    let better = if given.function == "max" { std::cmp::Ordering::Greater } else { std::cmp::Ordering::Less };
    for candidate in candidates {
        if compare::loosely(candidate, best)? == Some(better) {
            best = candidate;
        }
    }
    Ok(best.clone())
}

pub(crate) fn range(first: &Value, last: &Value, step: Option<&Value>) -> Outcome<Value> {
    let letter = |end: &Value| end.as_text().filter(|_| numbers::numeric(end).is_none())?.first().copied();
    let letters = letter(first).zip(letter(last));
    let (first, last) = match letters {
        Some((first, last)) => (Value::Integer(first.into()), Value::Integer(last.into())),
        None => (lax_number(first), lax_number(last)),
    };
    let size = step.map_or(1.0, |step| lax_number(step).to_float().abs());
    let steps = ((last.to_float() - first.to_float()).abs() / size + 1e-9).floor();
    if steps.is_nan() || size == 0.0 {
        return Err("a range needs numbers, and a step that is not zero".into());
    }
    meter::reserve((steps as usize).saturating_mul(64))?;
    let size = if last.to_float() < first.to_float() { -size } else { size };
    list_of((0..=steps as i64).map(|index| match (&first, &last) {
        (Value::Integer(first), Value::Integer(_)) if size.fract() == 0.0 => {
            let item = first.wrapping_add(index.wrapping_mul(size as i64));
            if letters.is_some() { vec![item as u8].into() } else { Value::Integer(item) }
        }
        _ => Value::Float(first.to_float() + index as f64 * size),
    }))
}
