//! Cutting, searching, replacing and recasing text.

use bstr::ByteSlice;

use super::{Arguments, list_of, or_false};
use crate::error::Outcome;
use crate::meter;
use crate::php::{Array, Text, Value, compare, format};

const WHITESPACE: &str = " \n\r\t\x0b\0";

pub(super) fn call(given: &Arguments) -> Outcome<Option<Value>> {
    let name = given.function;
    Ok(Some(match name {
        "strlen" => given.unread_text(0)?.len().into(),
        "mb_strlen" => given.string(0)?.chars().count().into(),
        "strtolower" => given.text(0)?.to_ascii_lowercase().into(),
        "strtoupper" => given.text(0)?.to_ascii_uppercase().into(),
        "mb_strtolower" => lower(&given.string(0)?).into(),
        "mb_strtoupper" => given.string(0)?.to_uppercase().into(),
        "ucfirst" | "lcfirst" => {
            let mut text = given.text(0)?.to_vec();
            text.iter_mut().take(1).for_each(if name == "ucfirst" {
                u8::make_ascii_uppercase
            } else {
                u8::make_ascii_lowercase
            });
            text.into()
        }
        "ucwords" => {
            let (mut text, separators) = (given.text(0)?.to_vec(), byte_set(&given.text_or(1, " \t\r\n\x0c\x0b")?));
            text.split_inclusive_mut(|&byte| separators[usize::from(byte)])
                .for_each(|word| word[0].make_ascii_uppercase());
            text.into()
        }
        "trim" | "ltrim" | "rtrim" => {
            trimmed(&given.text(0)?, &given.text_or(1, WHITESPACE)?, name != "rtrim", name != "ltrim").into()
        }
        "substr" => {
            let text = given.unread_text(0)?;
            text[given.window(1, text.len())?].into()
        }
        "mb_substr" => {
            let text = given.string(0)?;
            let window = given.window(1, text.chars().count())?;
            text.chars().skip(window.start).take(window.len()).collect::<String>().into()
        }
        "substr_replace" => {
            let mut text = given.text(0)?.to_vec();
            text.splice(given.window(2, text.len())?, given.text(1)?.iter().copied());
            text.into()
        }
        "substr_count" => given.text(0)?.find_iter(&*filled(given, 1)?).count().into(),
        "strrev" => Vec::from_iter(given.text(0)?.iter().rev().copied()).into(),
        "strpos" | "stripos" | "strrpos" => position(given)?,
        "strstr" => {
            let (text, before) = (given.text(0)?, given.flag(2));
            or_false(text.find(&*given.text(1)?).map(|at| if before { &text[..at] } else { &text[at..] }))
        }
        "strrchr" => {
            let (text, wanted) = (given.text(0)?, given.text(1)?);
            or_false(wanted.first().and_then(|&byte| text.rfind_byte(byte)).map(|at| &text[at..]))
        }
        "str_contains" => given.text(0)?.contains_str(&*given.text(1)?).into(),
        "str_starts_with" => given.unread_text(0)?.starts_with(&given.text(1)?).into(),
        "str_ends_with" => given.unread_text(0)?.ends_with(&given.text(1)?).into(),
        name @ ("ctype_digit" | "ctype_alpha" | "ctype_alnum") => {
            let fits = |byte: &u8| {
                (name != "ctype_alpha" && byte.is_ascii_digit())
                    || (name != "ctype_digit" && byte.is_ascii_alphabetic())
            };
            (given.value(0)?.as_text().is_some_and(|text| !text.is_empty()) && given.text(0)?.iter().all(fits)).into()
        }
        "mb_strpos" => {
            let (text, skipped) = (given.string(0)?, if given.has(2) { given.count(2, 0)? } else { 0 });
            let start = text.char_indices().nth(skipped).map_or(text.len(), |(at, _)| at);
            or_false(text[start..].find(&given.string(1)?).map(|at| text[..start + at].chars().count()))
        }
        "strcmp" => (given.text(0)?.cmp(&given.text(1)?) as i64).into(),
        "strcasecmp" => {
            let (left, right) = (given.text(0)?.to_ascii_lowercase(), given.text(1)?.to_ascii_lowercase());
            let gap =
                left.iter().zip(&right).map(|(&left, &right)| i64::from(left) - i64::from(right)).find(|&gap| gap != 0);
            gap.unwrap_or(left.len().cmp(&right.len()) as i64).into()
        }
        "strnatcmp" => (compare::naturally(&given.text(0)?, &given.text(1)?) as i64).into(),
        "str_replace" | "str_ireplace" => replace_all(given)?,
        "strtr" if given.values.len() == 2 => replace_pairs(&given.text(0)?, given.array(1)?)?.into(),
        "strtr" => {
            let mut table: [u8; 256] = std::array::from_fn(|byte| byte as u8);
            given.text(1)?.iter().zip(&*given.text(2)?).for_each(|(&from, &to)| table[usize::from(from)] = to);
            Vec::from_iter(given.text(0)?.iter().map(|&byte| table[usize::from(byte)])).into()
        }
        "str_repeat" => {
            let (text, times) = (given.text(0)?, given.count(1, 0)?);
            meter::reserve(text.len().saturating_mul(times))?;
            text.repeat(times).into()
        }
        "str_pad" => pad(given)?.into(),
        "str_split" => list_of(given.text(0)?.chunks(if given.has(1) { given.count(1, 1)? } else { 1 }))?,
        "mb_str_split" => {
            let characters = Vec::from_iter(given.string(0)?.chars());
            list_of(characters.chunks(if given.has(1) { given.count(1, 1)? } else { 1 }).map(String::from_iter))?
        }
        "explode" => explode(given)?,
        "implode" | "join" if given.values.len() == 1 => implode(given.array(0)?, b"")?.into(),
        "implode" | "join" => implode(given.array(1)?, &given.text(0)?)?.into(),
        "str_word_count" => {
            let text = given.text(0)?;
            let words = text.split(|byte| !byte.is_ascii_alphabetic() && !b"'-".contains(byte));
            words.filter(|word| !word.is_empty()).count().into()
        }
        "wordwrap" => wrap(given)?.into(),
        "sprintf" => format::sprintf(&given.text(0)?, &given.values[1..])?.into(),
        "vsprintf" => format::sprintf(&given.text(0)?, &Vec::from_iter(given.array(1)?.values().cloned()))?.into(),
        "chr" => vec![given.integer(0)? as u8].into(),
        "ord" => i64::from(given.unread_text(0)?.first().copied().unwrap_or_default()).into(),
        _ => {
            let test: fn(&u8) -> bool = match name {
                "ctype_alnum" => u8::is_ascii_alphanumeric,
                "ctype_alpha" => u8::is_ascii_alphabetic,
                "ctype_digit" => u8::is_ascii_digit,
                "ctype_lower" => u8::is_ascii_lowercase,
                "ctype_upper" => u8::is_ascii_uppercase,
                _ => return Ok(None),
            };
            let text = given.value(0)?.as_text().map(|_| given.text(0)).transpose()?;
            text.is_some_and(|text| !text.is_empty() && text.iter().all(test)).into()
        }
    }))
}

/// Letter by letter, so that a final sigma is no different.
fn lower(text: &str) -> String {
    text.chars().flat_map(char::to_lowercase).collect()
}

fn filled(given: &Arguments, index: usize) -> Outcome<Text> {
    Some(given.text(index)?)
        .filter(|text| !text.is_empty())
        .ok_or_else(|| given.refuse(index, "text that is not empty"))
}

/// `a..z` is a range.
fn byte_set(mut list: &[u8]) -> [bool; 256] {
    let mut set = [false; 256];
    loop {
        let (first, last, rest) = match list {
            [first, b'.', b'.', last, rest @ ..] if first <= last => (first, last, rest),
            [only, rest @ ..] => (only, only, rest),
            [] => return set,
        };
        set[usize::from(*first)..=usize::from(*last)].fill(true);
        list = rest;
    }
}

fn trimmed<'a>(text: &'a [u8], characters: &[u8], at_start: bool, at_end: bool) -> &'a [u8] {
    let set = byte_set(characters);
    let rest = &text[text.iter().take_while(|&&byte| at_start && set[usize::from(byte)]).count()..];
    &rest[..rest.len() - rest.iter().rev().take_while(|&&byte| at_end && set[usize::from(byte)]).count()]
}

pub(crate) fn trim(text: &[u8]) -> &[u8] {
    trimmed(text, WHITESPACE.as_bytes(), true, true)
}

fn position(given: &Arguments) -> Outcome<Value> {
    let fold = |text: Text| if given.function == "stripos" { text.to_ascii_lowercase().into() } else { text };
    let (text, part, offset) = (fold(given.text(0)?), fold(given.text(1)?), given.integer_or(2, 0)?);
    let start = usize::try_from(if offset < 0 { offset + text.len() as i64 } else { offset }).ok();
    let start = start.filter(|&start| start <= text.len()).ok_or_else(|| given.refuse(2, "inside the text"))?;
    Ok(or_false(match given.function {
        "strrpos" if offset < 0 => text[..text.len().min(start + part.len())].rfind(&*part),
        "strrpos" => text[start..].rfind(&*part).map(|at| start + at),
        _ => text[start..].find(&*part).map(|at| start + at),
    }))
}

fn replace_all(given: &Arguments) -> Outcome<Value> {
    let fold =
        |text: &Text| if given.function == "str_ireplace" { text.to_ascii_lowercase().into() } else { text.clone() };
    let (wanted, replacements) = (given.value(0)?.to_array(), given.value(1)?);
    let replace = |subject: &Value| {
        let (mut text, mut listed) = (subject.text()?, replacements.as_array().map(Array::values));
        for part in wanted.values() {
            let replacement =
                listed.as_mut().map_or(Some(replacements), Iterator::next).unwrap_or(&Value::Null).text()?;
            let (part, mut out, mut copied) = (fold(&part.text()?), Vec::new(), 0);
            for at in fold(&text).find_iter(&*part).take_while(|_| !part.is_empty()) {
                meter::reserve(out.len() + replacement.len())?;
                out.extend(&text[copied..at]);
                out.extend(&*replacement);
                copied = at + part.len();
            }
            out.extend(&text[copied..]);
            text = out.into();
        }
        Ok(Value::Text(text))
    };
    match given.value(2)? {
        Value::Array(subjects) => subjects.iter().map(|(key, subject)| Ok((key.clone(), replace(subject)?))).collect(),
        subject => replace(subject),
    }
}

/// The longest key wins, and what has been replaced is left alone.
pub(crate) fn replace_pairs(mut text: &[u8], pairs: &Array) -> Outcome<Vec<u8>> {
    let pairs = pairs.iter().map(|(key, value)| Ok((key.to_text(), value.text()?)));
    let mut pairs = pairs.collect::<Outcome<Vec<_>>>()?;
    pairs.retain(|(key, _)| !key.is_empty());
    pairs.sort_by_key(|(key, _)| std::cmp::Reverse(key.len()));
    let key_bytes: usize = pairs.iter().map(|(key, _)| key.len() + 16).sum();
    meter::work_on_bytes(text.len().saturating_mul(key_bytes));
    meter::step()?;
    let mut out = Vec::new();
    while !text.is_empty() {
        match pairs.iter().find(|(key, _)| text.starts_with(key)) {
            Some((key, value)) => {
                meter::reserve(out.len() + value.len())?;
                out.extend(&**value);
                text = &text[key.len()..];
            }
            None => out.extend(text.split_off_first()),
        }
    }
    Ok(out)
}

fn pad(given: &Arguments) -> Outcome<Vec<u8>> {
    let (text, padding) = (given.text(0)?, if given.has(2) { filled(given, 2)? } else { " ".into() });
    let gap = usize::try_from(given.integer(1)?).unwrap_or_default().saturating_sub(text.len());
    meter::reserve(gap)?;
    let before = match given.integer_or(3, 1)? {
        0 => gap,
        2 => gap / 2,
        _ => 0,
    };
    let fill = |len| padding.iter().cycle().take(len);
    Ok(fill(before).chain(&*text).chain(fill(gap - before)).copied().collect())
}

fn explode(given: &Arguments) -> Outcome<Value> {
    let (separator, text, limit) = (filled(given, 0)?, given.text(1)?, given.integer_or(2, i64::MAX)?);
    let parts = || text.split_str(&*separator);
    match usize::try_from(limit) {
        Ok(limit) => list_of(text.splitn_str(limit.max(1), &*separator)),
        Err(_) => list_of(parts().take(parts().count().saturating_sub(limit.unsigned_abs() as usize))),
    }
}

fn implode(items: &Array, separator: &[u8]) -> Outcome<Text> {
    let mut joined = Text::default();
    for (index, item) in items.values().enumerate() {
        joined.append(if index == 0 { b"" } else { separator })?;
        joined.append(&item.text()?)?;
    }
    Ok(joined)
}

fn wrap(given: &Arguments) -> Outcome<Vec<u8>> {
    let (text, width, cuts) = (given.text(0)?, given.integer_or(1, 75)?.max(0) as usize, given.flag(3));
    let ending = if given.has(2) { filled(given, 2)? } else { "\n".into() };
    if cuts && width == 0 {
        return Err(given.refuse(1, "at least 1 if words are cut"));
    }
    let (mut out, mut start, mut space, mut at) = (Vec::new(), 0, 0, 0);
    while at < text.len() {
        let is_full = at - start >= width;
        // Where the line ends, and where the next starts.
        let split = match text[at] {
            _ if text[at..].starts_with(&ending) && at + ending.len() < text.len() => Some((at, at + ending.len())),
            b' ' if is_full => Some((at, at + 1)),
            b' ' => {
                space = at;
                None
            }
            _ if is_full && start < space => Some((space, space + 1)),
            _ => (is_full && cuts).then_some((at, at)),
        };
        if let Some((end, next)) = split {
            meter::reserve(out.len() + ending.len())?;
            out.extend(text[start..end].iter().chain(&*ending));
            start = next;
        }
        at = start.max(at + 1);
    }
    out.extend(&text[start..]);
    Ok(out)
}
