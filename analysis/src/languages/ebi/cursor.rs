//! What can stand at the cursor. It reads the text, because a tag that is being typed has no tree yet.

use neutral_syntax::catalogue::{Builtin, Category};
use neutral_syntax::ebi::{self, CATALOGUE, META, Node, THIS, Template, each_node};

use super::facts::blocks_of;
use crate::languages::dialect::name_in_folders;
use crate::model::File;
use crate::model::cursor::{Active, Cursor, Wanted, is_name_character, open_call, word_at};

/// How far back a tag's or an expression's start is looked for.
const REACH: usize = 4_000;
const WITH_EXPRESSION: [&str; 5] = ["x-if", "x-each", "x-with", "x-tag", "x-include"];

fn is_tag_character(part: char) -> bool {
    is_name_character(part) || "-.".contains(part)
}

fn form(builtin: &Builtin) -> String {
    builtin.usage.unwrap_or(builtin.name).to_owned()
}

/// The start tag that is open at the end of `before`, without its `<`, and the attribute whose value is open in it.
fn open_tag(before: &str) -> Option<(&str, Option<(&str, &str)>)> {
    let (mut tag, mut quote) = (None, None);
    for (at, next) in before.char_indices() {
        match (tag, quote, next) {
            (None, _, '<') if before[at + 1..].chars().next().is_none_or(|first| first.is_ascii_alphabetic()) => {
                tag = Some(at + 1)
            }
            (Some(_), None, '>') => tag = None,
            (Some(_), None, '"' | '\'') if before[..at].ends_with('=') => quote = Some(at),
            (_, Some(start), _) if before[start..].starts_with(next) => quote = None,
            _ => {}
        }
    }
    let value =
        quote.map(|at| (&before[before[..at - 1].trim_end_matches(is_tag_character).len()..at - 1], &before[at + 1..]));
    Some((&before[tag?..], value))
}

pub(super) fn at(file: File<Template>, offset: usize) -> Option<Cursor> {
    let text = file.text();
    let (before, word) =
        (&text[text.ceil_char_boundary(offset.saturating_sub(REACH))..offset], word_at(text, offset, is_tag_character));
    let script = before
        .rsplit_once("<script")
        .and_then(|(_, rest)| rest.split_once('>'))
        .filter(|(_, body)| !body.contains("</"));
    match open_tag(before) {
        _ if let Some((_, body)) =
            script.filter(|(tag, _)| ["\"ebi\"", "x-as", "x-unescape"].iter().any(|mark| tag.contains(mark))) =>
        {
            expression(text, offset, body)
        }
        Some((_, Some((name, typed)))) if WITH_EXPRESSION.contains(&name) => expression(text, offset, typed),
        Some((_, Some(("x-block", _)))) => Some(Cursor::new(word, [Wanted::Words(blocks(file, offset))])),
        Some((_, Some((_, typed)))) => expression(text, offset, typed.strip_prefix('{')?),
        Some((tag, None)) if tag.chars().all(is_tag_character) => {
            let files =
                file.project().filter(|other| *other != file).map(|other| name_in_folders(other).replace('/', "."));
            Some(Cursor::new(
                word,
                [Wanted::Names, Wanted::Words(files.filter(|name| ebi::is_component(name)).collect())],
            ))
        }
        Some(_) if text[word.end()..].starts_with('=') => {
            Some(Cursor::new(word, [Wanted::Builtins(Category::Attribute)]))
        }
        Some(_) => Some(Cursor::new(word, [Wanted::Forms(Category::Attribute, form)])),
        None => expression(
            text,
            offset,
            before
                .rsplit_once('{')
                .map(|(_, typed)| typed)
                .filter(|typed| !typed.contains('}') && !typed.starts_with(char::is_whitespace))?,
        ),
    }
}

/// The blocks of the last component whose tag starts before the cursor.
fn blocks(file: File<Template>, offset: usize) -> Vec<String> {
    let mut last = None;
    for body in file.tree().bodies() {
        each_node(body, &mut |node| {
            if let Node::Use(used) = node
                && used.span.end() <= offset
                && used.blocks.iter().any(|(name, _)| name.span.touches(offset))
            {
                last = Some(&*used.name.text);
            }
        });
    }
    let nodes = last.and_then(|name| super::component(file, name)).map_or(&[][..], |(_, nodes)| nodes);
    blocks_of(nodes).into_iter().filter(|name| !name.text.is_empty()).map(|name| name.text.to_string()).collect()
}

fn expression(text: &str, offset: usize, typed: &str) -> Option<Cursor> {
    let call = open_call(typed)?;
    let path = &typed[typed.trim_end_matches(|part| is_name_character(part) || "@.".contains(part)).len()..];
    let spelt = path
        .strip_prefix('@')
        .map_or(path.strip_prefix(&format!("{THIS}.")).unwrap_or(path).to_owned(), |name| format!("{META}.{name}"));
    let mut cursor = Cursor::in_variable(text, offset, &spelt);
    cursor.wanted.extend((!path.contains(['.', '@'])).then_some(Wanted::Builtins(Category::Function)));
    let (name, index) = call.unwrap_or_default();
    Some(cursor.within(CATALOGUE.find(Category::Function, name), Active::Index(index)))
}
