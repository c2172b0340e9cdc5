//! Reading, rounding and printing numbers.

use super::Value;
use crate::meter;

/// The significant digits with which a float becomes text.
pub(crate) const PRECISION: usize = 14;

fn is_space(byte: &u8) -> bool {
    byte.is_ascii_whitespace() || *byte == 0x0b
}

/// The number that a text starts with, and whether it is all of the text but whitespace.
pub(crate) fn leading(text: &[u8]) -> Option<(Value, bool)> {
    let skip =
        |at: usize, is_wanted: fn(&u8) -> bool| at + text[at..].iter().take_while(|byte| is_wanted(byte)).count();
    let sign = |at: usize| at + usize::from(matches!(text.get(at), Some(b'+' | b'-')));
    let start = skip(0, is_space);
    let whole_end = skip(sign(start), u8::is_ascii_digit);
    let mut end = if text.get(whole_end) == Some(&b'.') { skip(whole_end + 1, u8::is_ascii_digit) } else { whole_end };
    if matches!(text.get(end), Some(b'e' | b'E')) && text.get(sign(end + 1)).is_some_and(u8::is_ascii_digit) {
        end = skip(sign(end + 1), u8::is_ascii_digit);
    }
    meter::work(end / 32);
    let written = str::from_utf8(&text[start..end]).ok()?;
    let number = written.parse().map(Value::Integer).or_else(|_| written.parse().map(Value::Float)).ok()?;
    Some((number, text[end..].iter().all(is_space)))
}

/// The value as a number, if it is one or is text that is nothing else.
pub(crate) fn numeric(value: &Value) -> Option<Value> {
    match value {
        Value::Integer(_) | Value::Float(_) => Some(value.clone()),
        Value::Text(text) => leading(text).filter(|(_, is_whole)| *is_whole).map(|(number, _)| number),
        _ => None,
    }
}

/// A float that is too large wraps around.
pub(crate) fn wrapped(float: f64) -> i64 {
    if float.is_finite() { (float % 2f64.powi(64)) as i128 as i64 } else { 0 }
}

/// Halves go away from zero, and a number counts as what it is to 15 digits: 1.005 rounds to 1.01.
pub(crate) fn round(float: f64, decimals: i64) -> f64 {
    let scale = 10f64.powi(decimals.unsigned_abs().min(308) as i32);
    let scaled = if decimals < 0 { float / scale } else { float * scale };
    if !scaled.is_finite() || scaled.abs() >= 1e15 {
        return float;
    }
    let rounded = format!("{scaled:.14e}").parse().unwrap_or(scaled).round();
    if decimals < 0 { rounded * scale } else { rounded / scale }
}

/// With no `precision`, it has the fewest digits that read back the same.
pub(crate) fn printed(float: f64, precision: Option<usize>, exponent_mark: char) -> String {
    if !float.is_finite() {
        return if float.is_nan() { "NAN".to_owned() } else { float.to_string().to_uppercase() };
    }
    let scientific = match precision {
        Some(precision) => format!("{float:.*e}", precision.max(1) - 1),
        None => format!("{float:e}"),
    };
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or_default();
    let exponent: i32 = exponent.parse().unwrap_or_default();
    let sign = if float.is_sign_negative() { "-" } else { "" };
    let digits = mantissa.replace(['-', '.'], "");
    let digits = digits.trim_end_matches('0');
    if exponent < -5 + 1 || exponent >= precision.unwrap_or(15).max(1) as i32 {
        let (first, rest) = digits.split_at(1);
        format!("{sign}{first}.{rest:0<1}{exponent_mark}{exponent:+}")
    } else if exponent < 0 {
        format!("{sign}0.{}{digits}", "0".repeat(exponent.unsigned_abs() as usize - 1))
    } else {
        let width = exponent as usize + 1;
        match digits.split_at_checked(width).filter(|(_, fraction)| !fraction.is_empty()) {
            Some((whole, fraction)) => format!("{sign}{whole}.{fraction}"),
            None => format!("{sign}{digits:0<width$}"),
        }
    }
}

/// Digits with a separator between each three.
pub(crate) fn grouped(digits: &str, separator: &[u8]) -> Vec<u8> {
    digits.as_bytes().rchunks(3).rev().collect::<Vec<_>>().join(separator)
}
