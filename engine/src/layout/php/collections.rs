//! The functions on arrays that change their argument, or call back.

use std::cmp::Ordering;

use super::unsupported;
use crate::error::Outcome;
use crate::layout::render::Page;
use crate::meter;
use crate::php::library::Arguments;
use crate::php::{Array, Key, Value, compare};

/// They take their first argument by reference.
pub(super) const CHANGERS: [&str; 14] = [
    "array_pop",
    "array_push",
    "array_shift",
    "array_splice",
    "array_unshift",
    "arsort",
    "asort",
    "krsort",
    "ksort",
    "rsort",
    "sort",
    "uasort",
    "uksort",
    "usort",
];

fn ordered(flags: i64, left: &Value, right: &Value) -> Outcome<Ordering> {
    match flags {
        0 => compare::ranked(left, right),
        1 => compare::ranked(&left.to_float().into(), &right.to_float().into()),
        2 => Ok(left.text()?[..].cmp(&right.text()?)),
        6 => Ok(compare::naturally(&left.text()?, &right.text()?)),
        _ => Err(unsupported("this flag for sorting")),
    }
}

impl Page<'_> {
    pub(super) fn change_array(&mut self, name: &str, array: &mut Value, rest: &[Value]) -> Outcome<Value> {
        let (given, described) = (Arguments { function: name, values: rest }, array.described());
        let old = array.as_array().ok_or_else(|| format!("`{name}` needs an array, not {described}"))?;
        let numbered = |values: &[Value]| Vec::from_iter(Array::from_iter(values.iter().cloned()).cloned());
        if name == "array_push" {
            rest.iter().for_each(|value| array.array_mut().push(value.clone()));
            return Ok(array.array_mut().len().into());
        }
        meter::work(old.len() / 4);
        let mut entries = Vec::from_iter(old.cloned());
        let (new, result) = match name {
            "array_pop" => {
                let last = entries.pop().map(|(_, value)| value);
                (Array::from_iter(entries), last.into())
            }
            "array_shift" => (Array::renumbered(old.cloned().skip(1)), old.values().next().cloned().into()),
            "array_unshift" => {
                (Array::renumbered(numbered(rest).into_iter().chain(entries)), (old.len() + rest.len()).into())
            }
            "array_splice" => {
                let added = Vec::from_iter(rest.get(2).cloned().unwrap_or_default().to_array().values().cloned());
                let removed = Array::renumbered(entries.splice(given.window(0, old.len())?, numbered(&added)));
                (Array::renumbered(entries), removed.into())
            }
            _ => {
                let pick =
                    |(key, value): &(Key, Value)| if name.contains('k') { key.to_value() } else { value.clone() };
                let sorted = old.sorted(|left, right| match name {
                    "usort" | "uasort" | "uksort" => {
                        Ok(self.call_value(given.value(0)?, vec![pick(left), pick(right)])?.to_integer().cmp(&0))
                    }
                    "rsort" | "arsort" | "krsort" => ordered(given.integer_or(0, 0)?, &pick(right), &pick(left)),
                    _ => ordered(given.integer_or(0, 0)?, &pick(left), &pick(right)),
                })?;
                (if name.contains(['a', 'k']) { sorted } else { sorted.values().cloned().collect() }, true.into())
            }
        };
        *array = new.into();
        Ok(result)
    }

    pub(super) fn mapped(&mut self, given: &Arguments) -> Outcome<Value> {
        let callback = given.value(0)?;
        if given.values.len() <= 2 {
            return given
                .array(1)?
                .cloned()
                .map(|(key, item)| Ok((key, self.call_value(callback, vec![item])?)))
                .collect();
        }
        let lists = (1..given.values.len())
            .map(|index| Ok(Vec::from_iter(given.array(index)?.values().cloned())))
            .collect::<Outcome<Vec<_>>>()?;
        let row = |index: usize| Vec::from_iter(lists.iter().map(|list| list.get(index).cloned().unwrap_or_default()));
        let rows = (0..lists.iter().map(Vec::len).max().unwrap_or(0)).map(row);
        rows.map(|row| {
            if callback.is_null() {
                meter::step().map(|()| row.into_iter().collect())
            } else {
                self.call_value(callback, row)
            }
        })
        .collect()
    }

    pub(super) fn filtered(&mut self, given: &Arguments) -> Outcome<Value> {
        let mut kept = Array::default();
        for (key, item) in given.array(0)?.cloned() {
            let values = match given.integer_or(2, 0)? {
                1 => vec![item.clone(), key.to_value()],
                2 => vec![key.to_value()],
                _ => vec![item.clone()],
            };
            if if given.has(1) { self.call_value(given.value(1)?, values)?.is_true() } else { item.is_true() } {
                kept.insert(key, item);
            }
        }
        Ok(kept.into())
    }
}
