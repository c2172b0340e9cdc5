//! The tokens of tags that are broken, or still being typed. Only editors need them.

use super::expressions::is_name_character;
use crate::Span;
use crate::parts::loose::{self, Shape};
use crate::parts::{Kind, Parts};

const LONG_SIGNS: [&str; 6] = ["==", "!=", "<=", ">=", "{{", "{%"];
const KEYWORDS: [&str; 10] = ["and", "as", "by", "in", "is", "not", "only", "or", "reversed", "with"];

/// Marks what each token in `span` looks like.
pub(super) fn mark_tokens(text: &str, span: Span, parts: &mut Parts) {
    let lexemes = loose::lexemes(text, span, |part| is_name_character(part) || part == '.', &LONG_SIGNS);
    for (index, lexeme) in lexemes.iter().enumerate() {
        let previous = lexemes[..index].last().map_or("", |previous| previous.text);
        let next = lexemes.get(index + 1).map_or("", |next| next.text);
        let kind = match (lexeme.shape, lexeme.text) {
            (Shape::String, _) => Kind::String,
            (Shape::Sign, "{{" | "{%") => Kind::Delimiter,
            (Shape::Sign, "|" | ":" | "==" | "!=" | "<" | "<=" | ">" | ">=") => Kind::Operator,
            (Shape::Sign, _) => Kind::Text,
            (Shape::Word, _) if previous == "|" => Kind::Function,
            (Shape::Word, word) if previous == "{%" || KEYWORDS.contains(&word) => Kind::Keyword,
            (Shape::Word, _) if next == "=" => Kind::Parameter,
            (Shape::Word, "True" | "False" | "None") => Kind::Constant,
            (Shape::Word, word) if word.starts_with(|first: char| first.is_ascii_digit()) => Kind::Constant,
            (Shape::Word, _) => Kind::Variable,
        };
        parts.mark(kind, lexeme.span);
    }
}

/// Marks a `{{` or `{%` that is read as text. It is taken to reach to the next delimiter, or to the end of its line.
pub(super) fn mark_unread(text: &str, start: usize, parts: &mut Parts) {
    let bytes = text.as_bytes();
    let ends_it =
        |at: &usize| matches!(bytes[*at..], [b'\n', ..] | [b'{', b'{' | b'%' | b'#', ..] | [b'%' | b'}', b'}', ..]);
    let end = (start + 1..text.len()).find(ends_it).unwrap_or(text.len());
    if end >= start + 2 {
        parts.mark(Kind::Unfinished, Span::new(start, end));
        mark_tokens(text, Span::new(start, end), parts);
    }
}
