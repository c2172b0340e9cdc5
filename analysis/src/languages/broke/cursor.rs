//! What can stand at the cursor. It reads the text, because a tag that is being typed has no tree yet.

use neutral_syntax::broke::{CATALOGUE, Template};
use neutral_syntax::catalogue::{Builtin, Category, Trait, Type};

use crate::model::File;
use crate::model::cursor::{Active, Cursor, Wanted, code_before, is_name_character, word_at};

fn form(builtin: &Builtin) -> String {
    let end = if builtin.is(Trait::Paired) { format!("‹›{{% end{} %}}", builtin.name) } else { String::new() };
    builtin.usage.map_or(format!("{} %}}{end}", builtin.name), |usage| usage[3..].to_owned())
}

/// The closing tag of the innermost block that is open at the end of `text`.
fn closer(text: &str) -> Option<String> {
    let mut open = Vec::new();
    for name in text
        .split("{%")
        .skip(1)
        .filter_map(|tag| tag.split(|gap: char| gap.is_whitespace() || gap == '%').find(|word| !word.is_empty()))
    {
        match name.strip_prefix("end") {
            Some(ended) => open.truncate(open.iter().rposition(|known| *known == ended).unwrap_or(open.len())),
            None => open.extend(CATALOGUE.find(Category::Tag, name).filter(|tag| tag.is(Trait::Paired)).map(|_| name)),
        }
    }
    open.pop().map(|name| format!("end{name}"))
}

/// The text after the quote that is open at the end of `typed`.
fn open_string(typed: &str) -> Option<&str> {
    let mut rest = typed;
    loop {
        let (quote, inside) = rest[rest.find(['"', '\''])?..].split_at(1);
        let Some((_, after)) = inside.split_once(quote) else { return Some(inside) };
        rest = after;
    }
}

fn keywords(tag: &str, position: usize) -> &'static [&'static str] {
    match (tag, position) {
        ("for", 1) => &["in"],
        ("for", 3..) => &["reversed"],
        ("if" | "elif", _) => &["and", "or", "not", "in", "is"],
        ("include", 1..) => &["with", "only"],
        ("regroup", 1) => &["by"],
        ("regroup", 3) => &["as"],
        ("trans" | "translate", 1..) => &["as", "context", "noop"],
        ("blocktrans" | "blocktranslate", _) => &["with", "count", "context", "asvar", "trimmed"],
        ("static", 1) => &["as"],
        _ => &[],
    }
}

pub(super) fn at(file: File<Template>, offset: usize) -> Option<Cursor> {
    let text = file.text();
    let line_start = text[..offset].rfind('\n').map_or(0, |at| at + 1);
    let opener = line_start + ["{{", "{%"].iter().filter_map(|opener| text[line_start..offset].rfind(opener)).max()?;
    let typed =
        Some(text[opener + 2..offset].trim_start()).filter(|typed| !typed.contains("}}") && !typed.contains("%}"))?;
    let (span, is_tag) = (word_at(text, offset, is_name_character), text[opener..].starts_with("{%"));
    let name = if is_tag { typed.split(char::is_whitespace).next().unwrap_or_default() } else { "" };
    if is_tag && name == typed {
        let line = text[span.end()..].lines().next().unwrap_or_default();
        let is_bare = line.starts_with("%}") || line.starts_with(" %}") || !line.contains("%}");
        let tags = if is_bare { Wanted::Forms(Category::Tag, form) } else { Wanted::Builtins(Category::Tag) };
        return Some(Cursor::new(span, [Wanted::Words(Vec::from_iter(closer(&code_before(file, opener)))), tags]));
    }
    let (builtin, string) = (CATALOGUE.find(Category::Tag, name), open_string(typed));
    let path = &typed[typed.trim_end_matches(|part| is_name_character(part) || part == '.').len()..];
    let before = &typed[..typed.len() - string.map_or(path.len(), |string| string.len() + 1)];
    let position = before.split_whitespace().count().saturating_sub(1);
    let takes = builtin.and_then(|builtin| builtin.parameter_at(position)).map(|parameter| parameter.takes);
    let words = |words: &mut dyn Iterator<Item = &str>| Wanted::Words(words.map(str::to_owned).collect());
    let cursor = match (string, takes) {
        (Some(typed), Some(Type::Template)) => Cursor::in_file_name(text, offset, typed),
        (Some(_), _) => Cursor::default(),
        _ if before.trim_end().ends_with('|') || (name, position) == ("filter", 0) => {
            Cursor::new(span, [Wanted::Builtins(Category::Filter)])
        }
        (_, Some(choice @ Type::Choice(_))) => Cursor::new(span, [words(&mut choice.choices())]),
        _ if name == "block" => Cursor::new(span, [Wanted::Names]),
        _ if name.starts_with("end") || (name, position) == ("for", 0) => Cursor::default(),
        _ => {
            let mut cursor = Cursor::in_variable(text, offset, path);
            cursor.wanted.extend((!path.contains('.')).then(|| words(&mut keywords(name, position).iter().copied())));
            cursor
        }
    };
    let filter =
        before.strip_suffix(':').and_then(|chain| CATALOGUE.find(Category::Filter, chain.rsplit('|').next()?.trim()));
    Some(cursor.within(
        filter.or(builtin),
        Active::Index(if filter.is_some() { 0 } else { position.min(if name == "for" { 1 } else { position }) }),
    ))
}
