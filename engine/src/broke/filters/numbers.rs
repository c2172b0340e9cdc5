//! Filters on numbers.

use super::{Use, plain};
use crate::broke::value::{Value, with_long_exponent};
use crate::error::Outcome;
use crate::meter;
use crate::php::numbers;

/// More decimals than this are zeros that nobody wants.
const MOST_DECIMALS: usize = 1_000;

pub(super) fn apply(given: &Use) -> Outcome<Option<Value>> {
    let input = given.input;
    Ok(Some(match given.name {
        "floatformat" => float_format(input, &given.argument_or("-1")?)?,
        "filesizeformat" => plain(file_size(input.to_integer().unwrap_or_default())),
        "stringformat" => plain(string_format(input, &given.argument_or("")?)?.unwrap_or_default()),
        "localize" | "unlocalize" => plain(input.rendered(false)?),
        "divisibleby" => {
            let number = input.to_integer().ok_or("`divisibleby` needs an integer")?;
            Value::Bool(number.checked_rem(given.required_integer()?).ok_or("division by zero")? == 0)
        }
        "get_digit" => match input.to_integer().zip(given.integer()) {
            Some((number, position @ 1..)) => {
                let digit =
                    number.to_string().chars().rev().nth(position as usize - 1).and_then(|digit| digit.to_digit(10));
                Value::Integer(digit.unwrap_or_default().into())
            }
            _ => input.clone(),
        },
        "pluralize" => {
            let endings = given.argument_or("s")?;
            let (singular, plural) = endings.split_once(',').unwrap_or(("", &endings));
            let count = input.to_float().or(input.len().filter(|_| input.as_str().is_none()).map(|len| len as f64));
            plain(
                count
                    .filter(|_| !plural.contains(','))
                    .map_or("", |count| if count == 1.0 { singular } else { plural }),
            )
        }
        _ => return Ok(None),
    }))
}

/// Rounds the number as it is written in decimal, with halves going up.
fn float_format(input: &Value, argument: &str) -> Outcome<Value> {
    let Some(number) = input.to_float() else { return Ok(plain("")) };
    // A final `g` groups thousands only where a locale says how, and here there is none.
    let decimals = if argument == "g" { "-1" } else { argument.trim_end_matches('g') };
    let Some(decimals) = decimals.parse::<i64>().ok().filter(|_| number.is_finite()) else {
        return Ok(plain(&**input.printed()?));
    };
    let written =
        if let Value::Integer(integer) = input { integer.unsigned_abs().to_string() } else { number.abs().to_string() };
    let (whole, fraction) = written.split_once('.').unwrap_or((&written, ""));
    let kept =
        if decimals < 0 && fraction.is_empty() { 0 } else { (decimals.unsigned_abs() as usize).min(MOST_DECIMALS) };
    let mut digits = format!("0{whole}{fraction:0<kept$.kept$}").into_bytes();
    if fraction.as_bytes().get(kept) >= Some(&b'5') {
        let nines = digits.iter().rev().take_while(|&&digit| digit == b'9').count();
        let last = digits.len() - nines - 1;
        digits[last] += 1;
        digits[last + 1..].fill(b'0');
    }
    let digits = String::from_utf8_lossy(&digits[usize::from(digits[0] == b'0')..]);
    let (whole, fraction) = digits.split_at(digits.len() - kept);
    let sign = if number < 0.0 && digits.bytes().any(|digit| digit != b'0') { "-" } else { "" };
    Ok(Value::text(format!("{sign}{whole}{}{fraction}", if kept > 0 { "." } else { "" }), true))
}

fn file_size(bytes: i64) -> String {
    let (sign, size) = (if bytes < 0 { "-" } else { "" }, bytes.unsigned_abs());
    let units = ["PB", "TB", "GB", "MB", "KB"].into_iter().zip((1..=5).rev().map(|power| 1u64 << (10 * power)));
    match units.into_iter().find(|(_, unit)| size >= *unit) {
        Some((name, unit)) => format!("{sign}{:.1}\u{a0}{name}", size as f64 / unit as f64),
        None => format!("{sign}{size}\u{a0}byte{}", if size == 1 { "" } else { "s" }),
    }
}

/// Python's `%` with one mark, which text may follow. `None` if the mark does not suit the value.
fn string_format(input: &Value, format: &str) -> Outcome<Option<String>> {
    let Some(at) = format.find(|character| !"0123456789.-+ #".contains(character)) else { return Ok(None) };
    let (mark, rest) = format.split_at(at);
    let sizes = mark.trim_start_matches(['0', '-', '+', ' ', '#']);
    let (flags, (width, precision)) = (&mark[..mark.len() - sizes.len()], sizes.split_once('.').unwrap_or((sizes, "")));
    let precision = sizes.contains('.').then(|| precision.parse().unwrap_or(0).min(MOST_DECIMALS));
    let (letter, decimals) = (rest.chars().next().unwrap_or_default(), precision.unwrap_or(6));
    let integer = || input.to_integer().unwrap_or_default().unsigned_abs();
    let prefix = |prefix| if flags.contains('#') { prefix } else { "" };
    let body = match (letter.to_ascii_lowercase(), input.as_number().map(f64::abs)) {
        ('s', _) => input.printed()?.chars().take(precision.unwrap_or(usize::MAX)).collect(),
        ('r', _) => input.literal(false)?,
        ('d' | 'i' | 'u', Some(_)) => format!("{:0digits$}", integer(), digits = precision.unwrap_or(0)),
        ('x', Some(_)) if !matches!(input, Value::Float(_)) => format!("{}{:x}", prefix("0x"), integer()),
        ('o', Some(_)) if !matches!(input, Value::Float(_)) => format!("{}{:o}", prefix("0o"), integer()),
        ('f', Some(number)) => format!("{number:.decimals$}"),
        ('e', Some(number)) => {
            with_long_exponent(&format!("{number:.decimals$e}").replace('e', "e+").replace("+-", "-"))
        }
        ('g', Some(number)) => with_long_exponent(&numbers::printed(number, Some(decimals), 'e').replace(".0e", "e")),
        _ => return Ok(None),
    };
    let is_number = !"sr".contains(letter.to_ascii_lowercase());
    let negative = (input.as_number() < Some(0.0)).then_some("-");
    let sign =
        negative.or(["+", " "].into_iter().find(|sign| flags.contains(sign))).filter(|_| is_number).unwrap_or_default();
    let body = if letter.is_ascii_uppercase() { body.to_uppercase() } else { body };
    let gap = width.parse().unwrap_or(0usize).saturating_sub(sign.len() + body.chars().count());
    meter::reserve(gap)?;
    let padded = match (flags.contains('-'), flags.contains('0') && is_number) {
        (true, _) => [sign, &body, &" ".repeat(gap)].concat(),
        (_, true) => [sign, &"0".repeat(gap), &body].concat(),
        _ => [&" ".repeat(gap), sign, &body].concat(),
    };
    Ok(Some(padded + &rest[1..].replace("%%", "%")))
}
