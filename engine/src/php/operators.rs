//! PHP's operators, but for those that may skip their right side.

use std::cmp::Ordering;

use neutral_syntax::code::{Form, Operator, Unary};

use super::pattern::Pattern;
use super::{Text, Value, arithmetic, compare, library};
use crate::error::Outcome;
use crate::meter;

/// The value of what is written out.
pub(crate) fn literal(form: &Form) -> Option<Value> {
    Some(match form {
        Form::Nothing | Form::Null => Value::Null,
        Form::Bool(flag) => Value::Bool(*flag),
        Form::Integer(integer) => Value::Integer(*integer),
        Form::Float(float) => Value::Float(*float),
        Form::Text(text) => text[..].into(),
        _ => return None,
    })
}

fn integer(value: &Value) -> Outcome<i64> {
    Ok(arithmetic::number(value)?.to_integer())
}

pub(crate) fn unary(operator: Unary, value: Value) -> Outcome<Value> {
    Ok(match operator {
        Unary::Not => (!value.is_true()).into(),
        Unary::Negate => arithmetic::negate(&value)?,
        Unary::Plus => arithmetic::number(&value)?,
        Unary::Complement => (!integer(&value)?).into(),
        Unary::ToInteger => value.to_integer().into(),
        Unary::ToFloat => value.to_float().into(),
        Unary::ToText => value.text()?.into(),
        Unary::ToBool => value.is_true().into(),
        Unary::ToArray => Value::Array(value.to_array()),
        Unary::Silence | Unary::Reference | Unary::Clone | Unary::ToObject => value,
    })
}

/// The result, if the left side alone decides it.
pub(crate) fn decided(operator: Operator, left: &Value) -> Option<Value> {
    match operator {
        Operator::And if !left.is_true() => Some(false.into()),
        Operator::Or if left.is_true() => Some(true.into()),
        Operator::Coalesce if !left.is_null() => Some(left.clone()),
        _ => None,
    }
}

pub(crate) fn binary(operator: Operator, left: Value, right: &Value) -> Outcome<Value> {
    let order = |left, right| compare::loosely(left, right);
    let bits = |combine: fn(i64, i64) -> i64| -> Outcome<Value> {
        if let (Value::Text(left), Value::Text(right)) = (&left, right) {
            let len =
                if operator == Operator::BitOr { left.len().max(right.len()) } else { left.len().min(right.len()) };
            let byte = |text: &Text, index| i64::from(text.get(index).copied().unwrap_or(0u8));
            return Ok(
                Vec::from_iter((0..len).map(|index| combine(byte(left, index), byte(right, index)) as u8)).into()
            );
        }
        Ok(combine(integer(&left)?, integer(right)?).into())
    };
    let shift = || -> Outcome<u32> {
        Ok(u64::try_from(integer(right)?).map_err(|_| "a shift cannot be negative")?.min(64) as u32)
    };
    Ok(match operator {
        Operator::Add => arithmetic::add(&left, right)?,
        Operator::Subtract => arithmetic::subtract(&left, right)?,
        Operator::Multiply => arithmetic::multiply(&left, right)?,
        Operator::Divide => arithmetic::divide(&left, right)?,
        Operator::Remainder => arithmetic::remainder(&left, right)?,
        Operator::Power => arithmetic::power(&left, right)?,
        Operator::Concatenate => {
            let mut text = left.to_text();
            // With no other owner, it grows in place.
            drop(left);
            text.append(&right.to_text())?;
            text.into()
        }
        Operator::BitAnd => bits(|left, right| left & right)?,
        Operator::BitOr => bits(|left, right| left | right)?,
        Operator::BitXor => bits(|left, right| left ^ right)?,
        Operator::ShiftLeft => integer(&left)?.checked_shl(shift()?).unwrap_or(0).into(),
        Operator::ShiftRight => (integer(&left)? >> shift()?.min(63)).into(),
        Operator::Equal => compare::equal(&left, right)?.into(),
        Operator::NotEqual => (!compare::equal(&left, right)?).into(),
        Operator::Identical => compare::identical(&left, right)?.into(),
        Operator::NotIdentical => (!compare::identical(&left, right)?).into(),
        Operator::Less => order(&left, right)?.is_some_and(Ordering::is_lt).into(),
        Operator::AtMost => order(&left, right)?.is_some_and(Ordering::is_le).into(),
        Operator::Greater => order(right, &left)?.is_some_and(Ordering::is_lt).into(),
        Operator::AtLeast => order(right, &left)?.is_some_and(Ordering::is_le).into(),
        Operator::Compare => (compare::ranked(&left, right)? as i64).into(),
        Operator::And => (left.is_true() && right.is_true()).into(),
        Operator::Or => (left.is_true() || right.is_true()).into(),
        Operator::Xor => (left.is_true() != right.is_true()).into(),
        Operator::Coalesce => {
            if left.is_null() {
                right.clone()
            } else {
                left
            }
        }
        Operator::In | Operator::NotIn => {
            let array = right.as_array().ok_or_else(|| format!("`in` needs an array, not {}", right.described()))?;
            meter::work(array.len() / 4);
            (library::search(array, &left, false)?.is_some() == (operator == Operator::In)).into()
        }
        Operator::Matches => usize::from(Pattern::get(&right.text()?)?.is_match(&left.text()?)?).into(),
        Operator::Range => library::range(&left, right, None)?,
    })
}

/// The index of a text's byte, which counts from the end if it is negative. `None` if it is before the start.
pub(crate) fn byte_index(text: &[u8], key: &Value) -> Outcome<Option<usize>> {
    let index = super::numbers::numeric(key).ok_or("a text can only be indexed by a number")?.to_integer();
    Ok(usize::try_from(if index < 0 { index + text.len() as i64 } else { index }).ok())
}

/// What `container[key]` holds.
pub(crate) fn item(container: &Value, key: &Value) -> Outcome<Option<Value>> {
    Ok(match container {
        Value::Array(array) => array.get(&super::Key::of(key)?).cloned(),
        Value::Text(text) => byte_index(text, key)?.and_then(|index| text.get(index..=index)).map(Value::from),
        _ => None,
    })
}
