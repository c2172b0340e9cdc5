//! What can stand at the cursor, from the tokens of the statement that it is in.

use neutral_syntax::Span;
use neutral_syntax::catalogue::{Builtin, Category};
use neutral_syntax::layout::{self, Template};
use neutral_syntax::parts::{Kind, SyntaxNode};

use super::samples::passed_for;
use crate::languages::dialect::name_in_folders;
use crate::model::answers::{Completion, CompletionKind};
use crate::model::cursor::{Cursor, Wanted, is_name_character, word_at};
use crate::model::tokens::{Typed, nodes_before};
use crate::model::{File, Frontend, Key};
use crate::model::{Namespace, Role};

/// How many calls of a layout say what its parameter holds.
const MOST_CALLS: usize = 8;
const SCOPES: [&str; 4] = ["caller", "from", "global", "parent"];

/// All that follows the `!` of a command.
fn form(builtin: &Builtin) -> String {
    builtin.usage.map_or(builtin.name, |usage| &usage[1..]).to_owned()
}

pub(super) fn at(file: File<Template>, offset: usize) -> Option<Cursor> {
    let text = file.text();
    let tree = file.syntax();
    let word = word_at(text, offset, is_name_character);
    // A statement ends at its last token, and the cursor may be some spaces further.
    let before = text[..offset].trim_end_matches([' ', '\t']);
    let starts_line = before.is_empty() || before.ends_with('\n');
    let Some(statement) = nodes_before(&tree, before.len()).into_iter().find(|node| node.kind() == Kind::Block) else {
        return starts_line.then(|| layouts(file, offset, word));
    };
    let typed = Typed::of(&statement, text, offset);
    let head = *typed.tokens.first()?;
    let last = *typed.tokens.last()?;
    let is_behind_colon = last.text == ":" && matches!(head.text, "=" | "!else");
    if is_behind_colon || (starts_line && has_body(&statement)) {
        return Some(layouts(file, offset, word));
    }
    let is_in_comment = last.kind == Kind::Comment && !starts_line;
    let is_literal = matches!(head.text, "'" | "=") || head.text.starts_with('<');
    if is_in_comment || is_literal {
        return None;
    }

    let is_command = head.kind == Kind::Keyword;
    if is_command && typed.is_at_first_token() && head.text[1..].chars().all(is_name_character) {
        return Some(commands(text, word));
    }
    let variable = keys_before(last_word(text, &typed));
    match (head.text, variable) {
        ("!param", Some(_)) => None,
        ("!param", None) => {
            Some(Cursor::new(word, [Category::Transformation, Category::Separator].map(Wanted::Builtins)))
        }
        (_, Some(keys)) => {
            let passed = keys_of_arguments(file, word, &keys);
            Some(Cursor::new(word, [Wanted::Variables(keys), Wanted::Items(passed)]))
        }
        ("!scope", None) => in_scope(file, &typed, word),
        ("!loop" | "!foreach", None) if lacks_as(&typed, word) => Some(Cursor::new(word, [Wanted::words(["as"])])),
        _ if is_command || head.text.starts_with('$') => {
            let is_in_string = last.kind == Kind::String && typed.current().is_some();
            let is_at_name = !word.is_empty() && !is_in_string;
            is_at_name.then(|| Cursor::new(word, [Wanted::words(layout::functions())]))
        }
        _ => {
            let is_in_call_name = head.kind == Kind::Name && typed.tokens.len() == 1;
            let is_on_first_line = !text[head.span.start()..offset].contains('\n');
            (is_in_call_name && is_on_first_line).then(|| layouts(file, head.span.start(), word))
        }
    }
}

/// If `path` starts with a layout's parameter, the keys below it in what the layout's calls pass.
fn keys_of_arguments(file: File<Template>, word: Span, path: &[Key]) -> Vec<Completion> {
    let Some((name, keys)) = path.split_first() else { return Vec::new() };
    let mut items = Vec::new();
    for (caller, call, passed) in passed_for(file, word.start(), name).into_iter().take(MOST_CALLS) {
        for (key, detail) in Template::variables(caller, call, &[&passed[..], keys].concat()) {
            items.push(Completion::new(key, CompletionKind::Variable, word).detail(detail));
        }
    }
    items
}

/// Whether a loop's list is complete before the `word` at the cursor, and nothing else is there yet.
fn lacks_as(typed: &Typed, word: Span) -> bool {
    let before: Vec<_> = typed.tokens[1..].iter().filter(|token| token.span.end() < word.start()).collect();
    let ends_value = before.last().is_some_and(|last| last.kind == Kind::Variable || last.text.ends_with([')', ']']));
    ends_value && before.iter().all(|token| token.text != "as")
}

fn has_body(statement: &SyntaxNode) -> bool {
    statement.children().any(|child| child.kind() == Kind::Block)
}

fn commands(text: &str, word: Span) -> Cursor {
    let rest_of_line = text[word.end()..].lines().next().unwrap_or_default();
    if rest_of_line.trim().is_empty() {
        Cursor::new(word, [Wanted::Forms(Category::Command, form)])
    } else {
        Cursor::new(word, [Wanted::Builtins(Category::Command)])
    }
}

/// A layout's name may have spaces, so it can start before the `word` at the cursor.
fn layouts(file: File<Template>, start: usize, word: Span) -> Cursor {
    let files = file.project().filter(|other| *other != file).map(name_in_folders);
    Cursor::new(
        Span::new(start, word.end()),
        [Wanted::Names(Namespace::Layout, &[Role::Defines]), Wanted::Words(files.collect())],
    )
}

fn in_scope(file: File<Template>, typed: &Typed, word: Span) -> Option<Cursor> {
    match &typed.tokens[1..] {
        [kind, name @ ..] if kind.text == "from" && typed.has_gap_after(1) => {
            let start = name.first().map_or(typed.offset, |first| first.span.start());
            let is_in_name = !file.text()[start..typed.offset].contains([':', '\n']);
            is_in_name.then(|| layouts(file, start, word))
        }
        [] => Some(Cursor::new(word, [Wanted::words(SCOPES)])),
        [kind] if kind.kind == Kind::Keyword && !typed.has_gap_after(1) => {
            Some(Cursor::new(word, [Wanted::words(SCOPES)]))
        }
        _ => None,
    }
}

/// The tokens that reach the cursor with no gap between them. A variable can span several, or lie inside one: a call's
/// parameter is only text until the layout transforms it.
fn last_word<'a>(text: &'a str, typed: &Typed) -> &'a str {
    let mut start = typed.offset;
    for token in typed.tokens.iter().rev() {
        if token.span.end() < start {
            break;
        }
        start = token.span.start();
    }
    &text[start..typed.offset]
}

/// The keys before the one that is being typed, if `word` ends in a variable such as `$a['b']['c`.
fn keys_before(word: &str) -> Option<Vec<Key>> {
    let (_, path) = word.rsplit_once('$')?;
    let is_path = path.chars().all(|part| is_name_character(part) || "[]'".contains(part));
    if !is_path || path.ends_with(']') {
        return None;
    }
    let mut keys = Vec::from_iter(path.split('[').map(|key| Key::from(key.trim_matches([']', '\'']))));
    keys.pop();
    Some(keys)
}
