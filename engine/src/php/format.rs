//! `sprintf` and `number_format`.

use super::{Value, numbers};
use crate::error::Outcome;
use crate::meter;

/// PHP's own limit for the decimals of a float.
const MAX_DECIMALS: usize = 53;

struct Mark {
    is_left_aligned: bool,
    shows_plus: bool,
    padding: u8,
    width: usize,
    precision: Option<usize>,
}

fn take_number(rest: &mut &[u8]) -> Option<usize> {
    let digits = rest.split_off(..rest.iter().take_while(|byte| byte.is_ascii_digit()).count())?;
    (!digits.is_empty()).then(|| String::from_utf8_lossy(digits).parse().unwrap_or(usize::MAX))
}

fn take_mark(rest: &mut &[u8]) -> Mark {
    let mut mark = Mark { is_left_aligned: false, shows_plus: false, padding: b' ', width: 0, precision: None };
    loop {
        match **rest {
            [b'-', ..] => mark.is_left_aligned = true,
            [b'+', ..] => mark.shows_plus = true,
            [padding @ (b'0' | b' '), ..] => mark.padding = padding,
            [b'\'', padding, ..] => (mark.padding, *rest) = (padding, &rest[1..]),
            _ => break,
        }
        *rest = &rest[1..];
    }
    mark.width = take_number(rest).unwrap_or_default();
    if let Some(after) = rest.strip_prefix(b".") {
        *rest = after;
        mark.precision = Some(take_number(rest).unwrap_or_default());
    }
    *rest = rest.strip_prefix(b"l").unwrap_or(rest);
    mark
}

pub(crate) fn sprintf(format: &[u8], values: &[Value]) -> Outcome<Vec<u8>> {
    let (mut out, mut rest, mut unnumbered) = (Vec::with_capacity(format.len()), format, 0..);
    while let Some(at) = memchr::memchr(b'%', rest) {
        out.extend(&rest[..at]);
        rest = &rest[at + 1..];
        let mut after_position = rest;
        let position = take_number(&mut after_position).filter(|_| after_position.starts_with(b"$"));
        rest = if position.is_some() { &after_position[1..] } else { rest };
        let mark = take_mark(&mut rest);
        let &letter = rest.split_off_first().ok_or("the format ends in a `%`; write `%%` to print one")?;
        if letter == b'%' {
            out.push(b'%');
            continue;
        }
        let index = position.map_or_else(|| unnumbered.next(), |position| position.checked_sub(1));
        let value = index.and_then(|index| values.get(index));
        let value = value.ok_or_else(|| format!("the format needs more values than the {} given", values.len()))?;
        let text = converted(value, letter, &mark)?;
        meter::reserve(out.len().saturating_add(text.len().max(mark.width)))?;
        let gap = mark.width.saturating_sub(text.len());
        let is_number = letter != b's' && mark.padding == b'0';
        let (before, padding) = match mark.is_left_aligned {
            true => (text.len(), if is_number && letter == b'd' { b' ' } else { mark.padding }),
            false => (usize::from(is_number && matches!(text.first(), Some(b'-' | b'+'))), mark.padding),
        };
        out.extend(&text[..before]);
        out.resize(out.len() + gap, padding);
        out.extend(&text[before..]);
    }
    out.extend(rest);
    Ok(out)
}

fn converted(value: &Value, letter: u8, mark: &Mark) -> Outcome<Vec<u8>> {
    let decimals = mark.precision.unwrap_or(6).min(MAX_DECIMALS);
    let signed = |text: String| if mark.shows_plus && !text.starts_with('-') { format!("+{text}") } else { text };
    let text = match letter {
        b's' => {
            let text = value.text()?;
            return Ok(text[..mark.precision.unwrap_or(usize::MAX).min(text.len())].to_vec());
        }
        b'c' => return Ok(vec![value.to_integer() as u8]),
        b'd' => signed(value.to_integer().to_string()),
        b'u' => (value.to_integer() as u64).to_string(),
        b'b' => format!("{:b}", value.to_integer()),
        b'o' => format!("{:o}", value.to_integer()),
        b'x' => format!("{:x}", value.to_integer()),
        b'X' => format!("{:X}", value.to_integer()),
        b'f' | b'F' => signed(format!("{:.decimals$}", value.to_float())),
        b'e' | b'E' => {
            let text = format!("{:.decimals$e}", value.to_float()).replace('e', "e+").replace("+-", "-");
            signed(if letter == b'E' { text.to_uppercase() } else { text })
        }
        b'g' | b'G' => signed(numbers::printed(value.to_float(), Some(decimals), char::from(letter - 2))),
        b'*' | b'h' | b'H' => return Err(format!("`{}` in a format is not supported", char::from(letter)).into()),
        _ => {
            return Err(
                format!("`%{}` is no mark of a format; write `%%` to print a `%`", letter.escape_ascii()).into()
            );
        }
    };
    Ok(text.into_bytes())
}

pub(crate) fn number_format(number: f64, decimals: i64, point: &[u8], separator: &[u8]) -> Outcome<Vec<u8>> {
    let decimals = decimals.clamp(0, 320);
    let rounded = numbers::round(number, decimals);
    let digits = format!("{:.*}", decimals as usize, rounded.abs());
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    meter::reserve(whole.len() * separator.len())?;
    let (sign, point) = (if rounded < 0.0 { "-" } else { "" }, if fraction.is_empty() { &[] } else { point });
    Ok([sign.as_bytes(), &numbers::grouped(whole, separator), point, fraction.as_bytes()].concat())
}
