//! The operators on numbers.

use super::{Value, numbers};
use crate::error::Outcome;

pub(crate) fn number(value: &Value) -> Outcome<Value> {
    match value {
        Value::Integer(_) | Value::Float(_) => Ok(value.clone()),
        Value::Null | Value::Bool(_) => Ok(value.to_integer().into()),
        Value::Text(text) => match numbers::leading(text) {
            Some((number, _)) => Ok(number),
            None => Err(format!("{} is not a number", neutral_syntax::quoted(&text.lossy())).into()),
        },
        _ => Err(format!("{} is not a number", value.described()).into()),
    }
}

/// Integers give an integer if the result is one that fits.
fn calculate(
    left: &Value,
    right: &Value,
    exact: fn(i64, i64) -> Option<i64>,
    inexact: fn(f64, f64) -> f64,
) -> Outcome<Value> {
    let (left, right) = (number(left)?, number(right)?);
    let integer =
        if let (Value::Integer(left), Value::Integer(right)) = (&left, &right) { exact(*left, *right) } else { None };
    Ok(integer.map_or_else(|| inexact(left.to_float(), right.to_float()).into(), Value::Integer))
}

pub(crate) fn add(left: &Value, right: &Value) -> Outcome<Value> {
    if let (Value::Array(left), Value::Array(right)) = (left, right) {
        return Ok(left.cloned().chain(right.cloned().filter(|(key, _)| left.get(key).is_none())).collect());
    }
    calculate(left, right, i64::checked_add, |left, right| left + right)
}

pub(crate) fn subtract(left: &Value, right: &Value) -> Outcome<Value> {
    calculate(left, right, i64::checked_sub, |left, right| left - right)
}

pub(crate) fn multiply(left: &Value, right: &Value) -> Outcome<Value> {
    calculate(left, right, i64::checked_mul, |left, right| left * right)
}

pub(crate) fn negate(value: &Value) -> Outcome<Value> {
    multiply(value, &Value::Integer(-1))
}

pub(crate) fn divide(left: &Value, right: &Value) -> Outcome<Value> {
    if number(right)?.to_float() == 0.0 {
        return Err("division by zero".into());
    }
    let exact = |left: i64, right: i64| left.checked_div(right).filter(|_| left % right == 0);
    calculate(left, right, exact, |left, right| left / right)
}

pub(crate) fn remainder(left: &Value, right: &Value) -> Outcome<Value> {
    match (number(left)?.to_integer(), number(right)?.to_integer()) {
        (_, 0) => Err("division by zero".into()),
        (left, right) => Ok(left.wrapping_rem(right).into()),
    }
}

pub(crate) fn power(left: &Value, right: &Value) -> Outcome<Value> {
    calculate(left, right, |base, exponent| base.checked_pow(exponent.try_into().ok()?), f64::powf)
}
