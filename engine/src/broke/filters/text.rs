//! Filters on plain text.

use std::fmt::Write;

use unicode_normalization::UnicodeNormalization;

use super::{Use, plain};
use crate::broke::value::Value;
use crate::error::Outcome;
use crate::meter;

pub(super) fn apply(given: &Use) -> Outcome<Option<Value>> {
    Ok(Some(plain(match given.name {
        "lower" => given.text()?.to_lowercase(),
        "upper" => given.text()?.to_uppercase(),
        "capfirst" => {
            let text = given.text()?;
            let (first, rest) = text.split_at(text.ceil_char_boundary(1));
            first.to_uppercase() + rest
        }
        "title" => without_odd_capitals(&title(&given.text()?)),
        "addslashes" => add_slashes(&given.text()?),
        "cut" => given.text()?.replace(&given.argument_or("")?, ""),
        "wordcount" => return Ok(Some(Value::Integer(given.text()?.split_whitespace().count() as i64))),
        "center" | "ljust" | "rjust" => pad(given)?,
        "slugify" => slugify(&given.text()?),
        "phone2numeric" => {
            let key = |letter: char| char::from(b"22233344455566677778889999"[usize::from(letter as u8 - b'a')]);
            given
                .text()?
                .to_lowercase()
                .chars()
                .map(|letter| if letter.is_ascii_lowercase() { key(letter) } else { letter })
                .collect()
        }
        "truncatechars" | "truncatewords" | "truncatechars_html" | "truncatewords_html"
            if given.integer().is_none() =>
        {
            given.text()?.to_string()
        }
        "truncatechars" => {
            let (text, most) = (given.text()?.nfc().collect::<String>(), given.required_integer()?.max(0) as usize);
            if text.chars().count() > most {
                text.chars().take(most.saturating_sub(1)).chain(['…']).collect()
            } else {
                text
            }
        }
        "truncatewords" => {
            let (text, most) = (given.text()?, given.required_integer()?.max(0) as usize);
            let mut words = text.split_whitespace();
            let kept = Vec::from_iter(words.by_ref().take(most)).join(" ");
            if words.next().is_some() && !kept.ends_with(" …") { kept + " …" } else { kept }
        }
        "wordwrap" => wrap(&given.text()?, given.required_integer()?.max(0) as usize),
        "urlencode" => percent_encoded(&given.text()?, &given.argument_or("/")?),
        "iriencode" => percent_encoded(&given.text()?, "/#%[]=:;$&()+,!?*@'"),
        "escapejs" => return Ok(Some(Value::text(for_script(&given.text()?, "\\'\"><&=-;`\u{2028}\u{2029}"), true))),
        "pprint" => given.input.literal(true)?,
        _ => return Ok(None),
    })))
}

/// Python's `str.title()`.
pub(in crate::broke) fn title(text: &str) -> String {
    crate::casing::title_case(text, |character, _| character.is_lowercase() || character.is_uppercase())
}

/// Undoes the capitals in `It'S` and `1St`.
fn without_odd_capitals(title: &str) -> String {
    let mut before = [' '; 2];
    let mend = |character: char| {
        let is_odd = before[1].is_ascii_digit() || (before[1] == '\'' && before[0].is_ascii_lowercase());
        before = [before[1], character];
        if is_odd { character.to_ascii_lowercase() } else { character }
    };
    title.chars().map(mend).collect()
}

fn pad(given: &Use) -> Outcome<String> {
    let (text, width) = (given.text()?, given.required_integer()?.max(0) as usize);
    let gap = width.saturating_sub(text.chars().count());
    meter::reserve(gap)?;
    let before = match given.name {
        "ljust" => 0,
        "rjust" => gap,
        _ => gap / 2 + (gap & width & 1),
    };
    Ok(" ".repeat(before) + &text + &" ".repeat(gap - before))
}

fn add_slashes(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        escaped.extend(matches!(character, '\\' | '"' | '\'').then_some('\\'));
        escaped.push(character);
    }
    escaped
}

fn slugify(text: &str) -> String {
    let is_gap = |character: char| character == '-' || character.is_ascii_whitespace();
    let kept =
        text.nfkd().filter(|&character| character.is_ascii_alphanumeric() || character == '_' || is_gap(character));
    let kept = kept.collect::<String>().to_ascii_lowercase();
    Vec::from_iter(kept.split(is_gap).filter(|word| !word.is_empty())).join("-").trim_matches(['-', '_']).to_owned()
}

/// A word that is longer than a line gets one to itself.
fn wrap(text: &str, width: usize) -> String {
    let mut wrapped = String::with_capacity(text.len());
    for mut line in text.split_inclusive('\n') {
        while let Some((at, character)) = line.char_indices().nth(width).filter(|&(at, _)| &line[at..] != "\n") {
            let Some(space) = line[..at + character.len_utf8()].rfind(' ').or_else(|| line.find(' ')) else { break };
            wrapped.extend([&line[..space], "\n"]);
            line = &line[space + 1..];
            meter::work(width / 32);
        }
        wrapped += line;
    }
    wrapped
}

pub(in crate::broke) fn percent_encoded(text: &str, kept: &str) -> String {
    let is_kept: [bool; 128] = std::array::from_fn(|byte| {
        let character = char::from(byte as u8);
        character.is_ascii_alphanumeric() || "_.-~".contains(character) || kept.contains(character)
    });
    let mut encoded = String::with_capacity(text.len());
    for byte in text.bytes() {
        if is_kept.get(usize::from(byte)) == Some(&true) {
            encoded.push(char::from(byte))
        } else {
            encoded += percent_encoding::percent_encode_byte(byte)
        }
    }
    encoded
}

/// Writes control characters and those in `special` as `\u` escapes.
pub(super) fn for_script(text: &str, special: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if character < ' ' || special.contains(character) {
            _ = write!(escaped, "\\u{:04X}", u32::from(character))
        } else {
            escaped.push(character)
        }
    }
    escaped
}
