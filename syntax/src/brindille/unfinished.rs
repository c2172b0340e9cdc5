//! The tokens of tags that are broken, or still being typed. Only editors need them.

use super::is_name_byte;
use crate::Span;
use crate::parts::loose::{self, Shape};
use crate::parts::{Kind, Parts};

const LONG_SIGNS: [&str; 9] = ["===", "!==", "==", "!=", "<=", ">=", "&&", "||", "{{"];

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || "_.$".contains(character)
}

/// Marks what each token in `span` looks like.
pub(super) fn mark_tokens(text: &str, span: Span, parts: &mut Parts) {
    let lexemes = loose::lexemes(text, span, is_in_word, &LONG_SIGNS);
    let mut index = 0;
    while let Some(lexeme) = lexemes.get(index) {
        let previous = lexemes[..index].last().map_or("", |previous| previous.text);
        let next = lexemes.get(index + 1);
        let mut token = lexeme.span;
        let kind = match (lexeme.shape, lexeme.text) {
            (Shape::String, _) => Kind::String,
            (Shape::Sign, "{{") => Kind::Delimiter,
            (Shape::Sign, ":" | "#" | "/") if previous == "{{" => {
                if let Some(name) = next.filter(|name| name.shape == Shape::Word && name.span.start() == token.end()) {
                    token = Span::new(token.start(), name.span.end());
                    index += 1;
                }
                if lexeme.text == ":" { Kind::Function } else { Kind::Keyword }
            }
            (Shape::Sign, sign) if sign.starts_with(['|', ':', '=', '!', '<', '>', '&']) => Kind::Operator,
            (Shape::Sign, _) => Kind::Text,
            (Shape::Word, word) if word.starts_with('$') => Kind::Variable,
            (Shape::Word, _) if previous == "{{" => Kind::Keyword,
            (Shape::Word, _) if previous == "|" => Kind::Function,
            (Shape::Word, _) if next.is_some_and(|next| next.text == "=") => Kind::Parameter,
            (Shape::Word, "true" | "false" | "null") => Kind::Constant,
            (Shape::Word, word) if word.bytes().all(|byte| byte.is_ascii_digit()) => Kind::Constant,
            (Shape::Word, _) => Kind::Text,
        };
        parts.mark(kind, token);
        index += 1;
    }
}

/// Marks a tag that has no `}}`. It is taken to reach to the next tag, or to the next line of HTML.
pub(super) fn mark_unclosed(text: &str, start: usize, parts: &mut Parts) {
    let inside = &text[start + 2..];
    let inside = &inside[..inside.find("{{").unwrap_or(inside.len())];
    let html = inside.split('\n').skip(1).find(|line| line.trim_start().starts_with('<'));
    let end = match html {
        Some(line) => Span::of(line, text).start(),
        None => Span::of(inside, text).end(),
    };
    parts.mark(Kind::Unfinished, Span::new(start, end));
    mark_tokens(text, Span::new(start, end), parts);
}

/// Marks a `{{` that starts no tag, and the word after it. They may well be meant as text, so they get no other kind.
pub(super) fn mark_nameless(text: &str, start: usize, parts: &mut Parts) {
    let head = text[start + 2..].trim_ascii_start();
    if head.starts_with(['{', '*']) && head.len() == text.len() - start - 2 {
        return;
    }
    let sigil_len = usize::from(head.starts_with([':', '#', '/', '$']));
    let name_len = head.bytes().skip(sigil_len).take_while(|&byte| is_name_byte(byte)).count();
    let end = Span::of(&head[..sigil_len + name_len], text).end();
    parts.mark(Kind::Unfinished, Span::new(start, end));
    parts.mark(Kind::Text, Span::at(start, 2));
}
