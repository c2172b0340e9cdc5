//! Cuts code that a parser cannot read into strings, words and signs, so that a tag has tokens while it is typed.

use crate::Span;

/// No tag that somebody is typing has more, and a broken one can be as long as its file.
const MOST_LEXEMES: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// With its quotes. If it is never closed, it takes all that is left.
    String,
    Word,
    Sign,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme<'a> {
    pub(crate) shape: Shape,
    pub(crate) span: Span,
    pub(crate) text: &'a str,
}

/// `long_signs` are those of several characters, the longest first.
pub(crate) fn lexemes<'a>(
    text: &'a str,
    span: Span,
    is_in_word: fn(char) -> bool,
    long_signs: &[&str],
) -> Vec<Lexeme<'a>> {
    let mut found = Vec::new();
    let mut rest = text[span].trim_start();
    while let Some(first) = rest.chars().next()
        && found.len() < MOST_LEXEMES
    {
        let (shape, len) = if first == '"' || first == '\'' {
            (Shape::String, string_len(rest.as_bytes()))
        } else if is_in_word(first) {
            (Shape::Word, rest.find(|next| !is_in_word(next)).unwrap_or(rest.len()))
        } else {
            let long = long_signs.iter().find(|sign| rest.starts_with(**sign));
            (Shape::Sign, long.map_or(first.len_utf8(), |sign| sign.len()))
        };
        found.push(Lexeme { shape, span: Span::of(&rest[..len], text), text: &rest[..len] });
        rest = rest[len..].trim_start();
    }
    found
}

fn string_len(bytes: &[u8]) -> usize {
    let mut at = 1;
    while let Some(&byte) = bytes.get(at) {
        if byte == bytes[0] {
            return at + 1;
        }
        at += if byte == b'\\' { 2 } else { 1 };
    }
    bytes.len()
}
