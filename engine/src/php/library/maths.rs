//! Functions on numbers, and on the types of values.

use super::Arguments;
use crate::error::Outcome;
use crate::php::{Value, arithmetic, format, numbers};

pub(super) fn call(given: &Arguments) -> Outcome<Option<Value>> {
    Ok(Some(match given.function {
        "abs" => match given.number(0)? {
            Value::Integer(integer) if integer != i64::MIN => integer.abs().into(),
            other => other.to_float().abs().into(),
        },
        "round" => numbers::round(given.float(0)?, given.integer_or(1, 0)?).into(),
        "pow" => arithmetic::power(given.value(0)?, given.value(1)?)?,
        "intdiv" => given.integer(0)?.checked_div(given.integer(1)?).ok_or("division by zero")?.into(),
        "fmod" => (given.float(0)? % given.float(1)?).into(),
        "atan2" => given.float(0)?.atan2(given.float(1)?).into(),
        "log" if given.has(1) => (given.float(0)?.ln() / given.float(1)?.ln()).into(),
        "pi" => std::f64::consts::PI.into(),
        "dechex" => format!("{:x}", given.integer(0)?).into(),
        "decbin" => format!("{:b}", given.integer(0)?).into(),
        "hexdec" | "bindec" => {
            let radix = if given.function == "hexdec" { 16 } else { 2 };
            let (text, base) = (given.string(0)?, Value::Integer(radix.into()));
            let mut digits =
                text.chars().filter_map(|digit| digit.to_digit(radix).map(|digit| Value::Integer(digit.into())));
            digits.try_fold(Value::Integer(0), |sum, digit| {
                arithmetic::add(&arithmetic::multiply(&sum, &base)?, &digit)
            })?
        }
        "number_format" => {
            let (point, separator) = (given.text_or(2, ".")?, given.text_or(3, ",")?);
            format::number_format(given.float(0)?, given.integer_or(1, 0)?, &point, &separator)?.into()
        }
        "intval" => given.value(0)?.to_integer().into(),
        "floatval" => given.value(0)?.to_float().into(),
        "boolval" => given.value(0)?.is_true().into(),
        "strval" => given.text(0)?.into(),
        "gettype" => type_name(given.value(0)?).into(),
        "is_numeric" => numbers::numeric(given.value(0)?).is_some().into(),
        "is_scalar" => given.value(0)?.is_scalar().into(),
        name => {
            let types = [
                ("null", "NULL"),
                ("bool", "boolean"),
                ("int", "integer"),
                ("float", "double"),
                ("string", "string"),
                ("array", "array"),
                ("object", "object"),
            ];
            match types.iter().find(|(short, _)| name.strip_prefix("is_") == Some(short)) {
                Some((_, wanted)) => (type_name(given.value(0)?) == *wanted).into(),
                None => return on_float(name).map(|function| Ok(function(given.float(0)?).into())).transpose(),
            }
        }
    }))
}

fn type_name(value: &Value) -> &'static str {
    match value {
        Value::Null => "NULL",
        Value::Bool(_) => "boolean",
        Value::Integer(_) => "integer",
        Value::Float(_) => "double",
        Value::Text(_) => "string",
        Value::Array(_) => "array",
        Value::Object(_) => "object",
    }
}

fn on_float(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "floor" => f64::floor,
        "ceil" => f64::ceil,
        "sqrt" => f64::sqrt,
        "exp" => f64::exp,
        "log" => f64::ln,
        "log10" => f64::log10,
        "sin" => f64::sin,
        "cos" => f64::cos,
        "tan" => f64::tan,
        "asin" => f64::asin,
        "acos" => f64::acos,
        "atan" => f64::atan,
        "sinh" => f64::sinh,
        "cosh" => f64::cosh,
        "tanh" => f64::tanh,
        "deg2rad" => f64::to_radians,
        "rad2deg" => f64::to_degrees,
        _ => return None,
    })
}
