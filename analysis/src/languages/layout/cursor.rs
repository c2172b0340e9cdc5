//! What can stand at the cursor. It reads the line, because a statement that is being typed has no tree yet.

use neutral_syntax::Span;
use neutral_syntax::catalogue::{Builtin, Category};
use neutral_syntax::layout::{self, Action, Template, each_statement};

use crate::languages::dialect::name_in_folders;
use crate::model::cursor::{Cursor, Wanted, is_name_character, leading_name, open_call, word_at};
use crate::model::{File, Key};

fn form(builtin: &Builtin) -> String {
    builtin.usage.map_or(builtin.name, |usage| &usage[1..]).to_owned()
}

/// The keys before the one that is being typed, if `typed` ends in a variable such as `$a['b']['c`.
fn keys_before(typed: &str) -> Option<Vec<Key>> {
    let path = typed.rsplit_once('$')?.1;
    let is_open = path.chars().all(|part| is_name_character(part) || "[]'".contains(part)) && !path.ends_with(']');
    let mut keys = Vec::from_iter(path.split('[').map(|key| Key::from(key.trim_matches([']', '\'']))));
    keys.pop().filter(|_| is_open).map(|_| keys)
}

fn layouts(file: File<Template>, span: Span) -> Cursor {
    let files = file.project().filter(|other| *other != file).map(name_in_folders);
    Cursor::new(span, [Wanted::Names, Wanted::Words(files.collect())])
}

pub(super) fn at(file: File<Template>, offset: usize) -> Option<Cursor> {
    let (text, word) = (file.text(), word_at(file.text(), offset, is_name_character));
    let mut typed = text[..offset].rsplit('\n').next().unwrap_or_default().trim_start();
    // On a later line of a statement, its first line says what it is.
    each_statement(&file.tree().statements, &mut |statement| {
        let has_body = matches!(
            statement.action,
            Action::Definition(_) | Action::If(_) | Action::Loop { .. } | Action::While(..) | Action::Invalid(_)
        );
        if !has_body && statement.span.touches(offset) && offset - statement.span.start() > typed.len() {
            typed = &text[statement.span.start()..offset];
        }
    });
    while let Some((_, body)) = typed.split_once(':').filter(|(head, _)| head.starts_with('=') || *head == "!else") {
        typed = body.trim_start();
    }
    let command = typed.strip_prefix('!').map(|rest| rest.split_at(leading_name(rest).len()));
    let variable = keys_before(typed).map(|keys| Cursor::new(word, [Wanted::Variables(keys)]));
    let words =
        |words: &mut dyn Iterator<Item = &str>| Cursor::new(word, [Wanted::Words(words.map(str::to_owned).collect())]);
    match (typed.chars().next(), command) {
        (Some('\'' | '<' | '#' | '='), _) => None,
        (_, Some((_, ""))) if text[word.end()..].lines().next().is_some_and(|rest| !rest.trim().is_empty()) => {
            Some(Cursor::new(word, [Wanted::Builtins(Category::Command)]))
        }
        (_, Some((_, ""))) => Some(Cursor::new(word, [Wanted::Forms(Category::Command, form)])),
        (_, Some(("param", _))) => variable
            .is_none()
            .then(|| Cursor::new(word, [Category::Transformation, Category::Separator].map(Wanted::Builtins))),
        _ if variable.is_some() => variable,
        (_, Some(("scope", rest))) => match rest.trim_start().strip_prefix("from ") {
            Some(name) if !name.contains(':') => Some(layouts(file, Span::new(offset - name.len(), word.end()))),
            _ => rest
                .trim_start()
                .chars()
                .all(is_name_character)
                .then(|| words(&mut ["caller", "from", "global", "parent"].into_iter())),
        },
        (Some('"'), _) => None,
        (Some('$' | '!'), _) => open_call(typed).filter(|_| !word.is_empty()).map(|_| words(&mut layout::functions())),
        _ => (!typed.contains([':', '\n'])).then(|| layouts(file, Span::new(offset - typed.len(), word.end()))),
    }
}
