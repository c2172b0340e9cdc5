//! `==`, `===` and `<`, as in PHP 8, and natural order.

use std::cmp::Ordering;
use std::rc::Rc;

use super::{Array, Value, deeper, numbers};
use crate::error::Outcome;
use crate::meter;

/// `None` if neither is the lesser and they are not equal, as with NaN or arrays of different keys.
pub(crate) fn loosely(left: &Value, right: &Value) -> Outcome<Option<Ordering>> {
    order(left, right, 0)
}

pub(crate) fn equal(left: &Value, right: &Value) -> Outcome<bool> {
    Ok(loosely(left, right)? == Some(Ordering::Equal))
}

/// `<=>`.
pub(crate) fn ranked(left: &Value, right: &Value) -> Outcome<Ordering> {
    Ok(loosely(left, right)?.unwrap_or(Ordering::Greater))
}

fn order(left: &Value, right: &Value, depth: usize) -> Outcome<Option<Ordering>> {
    Ok(match (left, right) {
        (Value::Integer(left), Value::Integer(right)) => Some(left.cmp(right)),
        (Value::Null, Value::Text(text)) => Some(0.cmp(&text.len())),
        (Value::Text(text), Value::Null) => Some(text.len().cmp(&0)),
        (Value::Null | Value::Bool(_), _) | (_, Value::Null | Value::Bool(_)) => {
            Some(left.is_true().cmp(&right.is_true()))
        }
        (Value::Array(left), Value::Array(right)) => return order_arrays(left, right, depth),
        (Value::Object(left), Value::Object(right)) if Rc::ptr_eq(left, right) => Some(Ordering::Equal),
        (Value::Object(left), Value::Object(right)) if left.class == right.class && left.closure.is_none() => {
            return order_arrays(&left.properties.borrow(), &right.properties.borrow(), depth);
        }
        (Value::Object(_), _) | (_, Value::Object(_)) => None,
        (Value::Array(_), _) => Some(Ordering::Greater),
        (_, Value::Array(_)) => Some(Ordering::Less),
        _ => match (numbers::numeric(left), numbers::numeric(right)) {
            (Some(Value::Integer(left)), Some(Value::Integer(right))) => Some(left.cmp(&right)),
            (Some(left), Some(right)) => left.to_float().partial_cmp(&right.to_float()),
            _ => {
                let (left, right) = (left.to_text(), right.to_text());
                meter::work_on_bytes(left.len().min(right.len()));
                Some(left.cmp(&right))
            }
        },
    })
}

fn order_arrays(left: &Array, right: &Array, depth: usize) -> Outcome<Option<Ordering>> {
    if left.len() != right.len() {
        return Ok(Some(left.len().cmp(&right.len())));
    }
    for (key, value) in left.iter() {
        let Some(other) = right.get(key) else { return Ok(None) };
        match deeper(depth, |depth| order(value, other, depth))? {
            Some(Ordering::Equal) => {}
            unequal => return Ok(unequal),
        }
    }
    Ok(Some(Ordering::Equal))
}

pub(crate) fn identical(left: &Value, right: &Value) -> Outcome<bool> {
    is_same(left, right, 0)
}

fn is_same(left: &Value, right: &Value, depth: usize) -> Outcome<bool> {
    Ok(match (left, right) {
        (Value::Null, Value::Null) => true,
        (Value::Bool(left), Value::Bool(right)) => left == right,
        (Value::Integer(left), Value::Integer(right)) => left == right,
        (Value::Float(left), Value::Float(right)) => left == right,
        (Value::Text(left), Value::Text(right)) => {
            meter::work_on_bytes(left.len().min(right.len()));
            left == right
        }
        (Value::Object(left), Value::Object(right)) => Rc::ptr_eq(left, right),
        (Value::Array(left), Value::Array(right)) if left.len() == right.len() => {
            for ((key, value), (other_key, other)) in left.iter().zip(right.iter()) {
                if key != other_key || !deeper(depth, |depth| is_same(value, other, depth))? {
                    return Ok(false);
                }
            }
            true
        }
        _ => false,
    })
}

/// Runs of digits count as numbers, unless one starts with a zero. Whitespace is skipped.
pub(crate) fn naturally(left: &[u8], right: &[u8]) -> Ordering {
    fn digits(text: &[u8]) -> &[u8] {
        &text[..text.iter().take_while(|byte| byte.is_ascii_digit()).count()]
    }
    fn without_zeros(text: &[u8]) -> &[u8] {
        &text[text.windows(2).take_while(|pair| pair[0] == b'0' && pair[1].is_ascii_digit()).count()..]
    }
    meter::work((left.len() + right.len()) / 32);
    let (mut left, mut right) = (without_zeros(left), without_zeros(right));
    while !left.is_empty() && !right.is_empty() {
        (left, right) = (left.trim_ascii_start(), right.trim_ascii_start());
        let (order, len) = match (digits(left), digits(right)) {
            ([], _) | (_, []) => (left.first().cmp(&right.first()), 1),
            (one, other) if one[0] == b'0' || other[0] == b'0' => (one.cmp(other), one.len()),
            (one, other) => ((one.len(), one).cmp(&(other.len(), other)), one.len()),
        };
        if order.is_ne() || left.is_empty() {
            return order;
        }
        (left, right) = (&left[len..], &right[len..]);
    }
    left.len().cmp(&right.len())
}
