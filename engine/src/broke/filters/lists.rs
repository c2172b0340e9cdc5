//! Filters on lists, and those that choose between values.

use super::{Use, plain, sorting};
use crate::Host;
use crate::broke::value::Value;
use crate::error::Outcome;
use crate::meter;

pub(super) fn apply(given: &Use, host: &dyn Host) -> Outcome<Option<Value>> {
    let (input, argument) = (given.input, given.argument.unwrap_or(&Value::Null));
    Ok(Some(match given.name {
        "default" => if input.is_true() { input } else { argument }.clone(),
        "default_if_none" | "default_if_null" => if *input == Value::Null { argument } else { input }.clone(),
        "yesno" => {
            let words = given.argument_or("yes,no,maybe")?;
            match (&Vec::from_iter(words.split(','))[..], input) {
                ([_, _, maybe], Value::Null) => plain(*maybe),
                ([yes, no, ..], _) => plain(if input.is_true() { *yes } else { *no }),
                _ => input.clone(),
            }
        }
        "length" => Value::Integer(input.len().unwrap_or_default() as i64),
        "length_is" => {
            input.len().zip(given.integer()).map_or(plain(""), |(len, wanted)| Value::Bool(len as i64 == wanted))
        }
        name @ ("first" | "last" | "random") => {
            let items = input.items()?.filter(|_| !matches!(input, Value::Map(_)));
            let items = items.ok_or_else(|| format!("`{name}` needs a list or text"))?;
            let chosen = match name {
                "first" => items.first(),
                "last" => items.last(),
                _ => items.get(host.random() as usize % items.len().max(1)),
            };
            chosen.cloned().unwrap_or(plain(""))
        }
        "make_list" => plain(&**given.text()?).items()?.map_or(Value::Null, Value::List),
        "safeseq" => {
            let items = input.items()?.ok_or("`safeseq` needs a list")?;
            Value::list(items.iter().map(|item| Ok(Value::Text(item.printed()?, true))).collect::<Outcome<Vec<_>>>()?)
        }
        "join" => {
            let Some(items) = input.items()? else { return Ok(Some(input.clone())) };
            let (separator, mut joined) = (argument.rendered(given.escapes)?, String::new());
            for (index, item) in items.iter().enumerate() {
                joined.extend([if index == 0 { "" } else { &separator }, &item.rendered(given.escapes)?]);
                meter::reserve(joined.len())?;
            }
            Value::text(joined, true)
        }
        "slice" => slice(input, &given.argument_or("")?)?.unwrap_or_else(|| input.clone()),
        "dictsort" | "dictsortreversed" => {
            sorting::sorted(input, argument, given.name == "dictsortreversed")?.unwrap_or(plain(""))
        }
        "add" => add(input, argument)?,
        _ => return Ok(None),
    }))
}

fn add(left: &Value, right: &Value) -> Outcome<Value> {
    meter::reserve(
        [left, right].map(|side| side.as_str().map_or_else(|| 32 * side.len().unwrap_or(0), str::len)).iter().sum(),
    )?;
    Ok(match (left.to_integer().zip(right.to_integer()), left, right) {
        (Some((left, right)), ..) => {
            left.checked_add(right).map_or(Value::Float(left as f64 + right as f64), Value::Integer)
        }
        (_, Value::Text(left, left_safe), Value::Text(right, right_safe)) => {
            Value::text(format!("{}{}", **left, **right), *left_safe && *right_safe)
        }
        (_, Value::List(left), Value::List(right)) => Value::list(left.iter().chain(right.iter()).cloned()),
        _ => plain(""),
    })
}

/// `None` if the input or the range is not fit for it.
fn slice(input: &Value, range: &str) -> Outcome<Option<Value>> {
    let bound = |text: &str| if text.is_empty() { Some(None) } else { text.trim().parse::<i64>().ok().map(Some) };
    let (start, stop, step) = match range.split(':').map(bound).collect::<Option<Vec<_>>>().as_deref() {
        Some(&[stop]) => (None, stop, 1),
        Some(&[start, stop]) => (start, stop, 1),
        Some(&[start, stop, step]) if step != Some(0) => (start, stop, step.unwrap_or(1)),
        _ => return Ok(None),
    };
    let indexes = |len: usize| {
        let len = len as i64;
        let (low, high) = if step < 0 { (-1, len - 1) } else { (0, len) };
        let place = |bound: Option<i64>, default| {
            bound.map_or(default, |at| (if at < 0 { at + len } else { at }).clamp(low, high))
        };
        let (first, end) =
            if step < 0 { (place(start, high), place(stop, low)) } else { (place(start, low), place(stop, high)) };
        let all = std::iter::successors(Some(first), |at| at.checked_add(step));
        all.take_while(move |at| if step < 0 { *at > end } else { *at < end }).map(|at| at as usize)
    };
    Ok(match input {
        Value::List(items) => Some(Value::list(indexes(items.len()).map(|at| items[at].clone()))),
        Value::Text(text, _) => {
            meter::work(text.len() / 32);
            meter::reserve(4 * text.len())?;
            let characters = Vec::from_iter(text.chars());
            Some(plain(String::from_iter(indexes(characters.len()).map(|at| characters[at]))))
        }
        _ => None,
    })
}
