//! `dictsort`.

use std::cmp::Ordering;

use crate::broke::value::Value;
use crate::error::Outcome;
use crate::meter;

/// `None` if the key is private, an item lacks it, or its values have no order.
pub(super) fn sorted(input: &Value, key: &Value, is_reversed: bool) -> Outcome<Option<Value>> {
    match key.as_str() {
        Some("") => return Err("the key to sort by is empty".into()),
        Some(path) if path.split('.').any(|name| name.starts_with('_')) => return Ok(None),
        _ => {}
    }
    let Some(items) = input.items()? else { return Ok(None) };
    let mut keyed = Vec::with_capacity(items.len());
    for item in items.iter() {
        let Some(value) = value_at(item, key)? else { return Ok(None) };
        keyed.push((value, item));
    }
    let wanted = if is_reversed { Ordering::Greater } else { Ordering::Less };
    let sorted = merge_sorted(keyed, wanted);
    meter::step()?;
    Ok(sorted.map(|sorted| Value::list(sorted.into_iter().map(|(_, item)| item.clone()))))
}

/// A number is an index, and text is a path of keys. Unlike in a variable, `"0"` is no index and `keys` no method.
fn value_at(item: &Value, key: &Value) -> Outcome<Option<Value>> {
    let field = |value: Value, name: &str| match value {
        Value::Map(fields) => fields.get(name).cloned(),
        _ => None,
    };
    let is_number = key.to_float().is_some();
    let found = match (key, item) {
        (Value::Text(path, _), _) if !is_number => return Ok(path.split('.').try_fold(item.clone(), field)),
        (Value::Text(name, _), Value::Map(_)) => field(item.clone(), name),
        (_, Value::Map(_)) if is_number => None,
        (&Value::Integer(index), Value::List(_) | Value::Text(..)) => {
            let Some(parts) = item.items()? else { return Ok(None) };
            let from_start = if index < 0 { index + parts.len() as i64 } else { index };
            usize::try_from(from_start).ok().and_then(|at| parts.get(at)).cloned()
        }
        _ => return Ok(None),
    };
    match found {
        Some(found) => Ok(Some(found)),
        None => Err(format!("an item to sort has nothing at {}", key.literal(false)?).into()),
    }
}

/// A stable sort that gives up on two keys with no order, where the standard one may panic.
fn merge_sorted<T>(mut entries: Vec<(Value, T)>, wanted: Ordering) -> Option<Vec<(Value, T)>> {
    let count = entries.len();
    if count < 2 {
        return Some(entries);
    }
    let mut later = merge_sorted(entries.split_off(count / 2), wanted)?.into_iter().peekable();
    let mut merged = Vec::with_capacity(count);
    for entry in merge_sorted(entries, wanted)? {
        while let Some((key, _)) = later.peek()
            && key.order(&entry.0)? == wanted
        {
            merged.extend(later.next());
        }
        merged.push(entry);
    }
    merged.extend(later);
    Some(merged)
}
