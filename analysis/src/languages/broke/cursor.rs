//! What can stand at the cursor, from the tokens of the tag that it is in.

use neutral_syntax::broke::{CATALOGUE, Template};
use neutral_syntax::catalogue::{Builtin, Category, Trait, Type};
use neutral_syntax::parts::{Kind, SyntaxNode};

use crate::model::cursor::{Active, Cursor, Wanted, is_name_character, word_at};
use crate::model::tokens::{Token, Typed, tag_heads};
use crate::model::{File, Namespace, Role};

/// All that follows the `{% ` of a built-in.
fn form(builtin: &Builtin) -> String {
    let name = builtin.name;
    match builtin.usage {
        Some(usage) => usage["{% ".len()..].to_owned(),
        None if builtin.is(Trait::Paired) => format!("{name} %}}‹›{{% end{name} %}}"),
        None => format!("{name} %}}"),
    }
}

/// The closing tag of the innermost block that is open at `offset`.
fn closer(tree: &SyntaxNode, text: &str, offset: usize) -> Option<String> {
    let mut open = Vec::new();
    for head in tag_heads(tree, text, offset).into_iter().filter(|head| head.kind == Kind::Keyword) {
        if let Some(ended) = head.text.strip_prefix("end") {
            if let Some(depth) = open.iter().rposition(|name| *name == ended) {
                open.truncate(depth);
            }
        } else if CATALOGUE.find(Category::Tag, head.text).is_some_and(|tag| tag.is(Trait::Paired)) {
            open.push(head.text);
        }
    }
    open.pop().map(|name| format!("end{name}"))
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
    let tree = file.syntax();
    let (opener, typed) = Typed::in_tag(&tree, text, offset, &["{{", "{%"])?;
    if opener.text == "{{" {
        return Some(in_arguments(text, &typed, ""));
    }
    if !typed.is_at_first_token() {
        return Some(in_arguments(text, &typed, typed.tokens[0].text));
    }
    let word = word_at(text, offset, is_name_character);
    let rest_of_line = text[word.end()..].lines().next().unwrap_or_default();
    let has_arguments = rest_of_line.find("%}").is_some_and(|end| !matches!(&rest_of_line[..end], "" | " "));
    let tags = if has_arguments { Wanted::Builtins(Category::Tag) } else { Wanted::Forms(Category::Tag, form) };
    let closer = Wanted::Words(Vec::from_iter(closer(&tree, text, opener.span.start())));
    Some(Cursor::new(word, [closer, tags]))
}

/// `tag` is empty for a printed value.
fn in_arguments(text: &str, typed: &Typed, tag: &str) -> Cursor {
    let offset = typed.offset;
    let string = typed.current().and_then(Token::open_string);
    let is_path = |token: &Token| token.text.chars().all(|part| is_name_character(part) || part == '.');
    let path = typed.current().filter(is_path).map(|token| token.text);
    // The tokens before the string or the path that is being typed.
    let mut before = &typed.tokens[..];
    if string.is_some() || path.is_some() {
        before.split_off_last();
    }
    let path = path.unwrap_or_default();
    let gaps = (0..typed.tokens.len()).filter(|&index| typed.has_gap_after(index)).count();
    let position = gaps.saturating_sub(1);

    let builtin = CATALOGUE.find(Category::Tag, tag);
    let takes = builtin.and_then(|builtin| builtin.parameter_at(position)).map(|parameter| parameter.takes);
    let word = word_at(text, offset, is_name_character);
    let follows_bar = before.last().is_some_and(|last| last.is_operator("|"));
    let follows_name = before.len() == 1;
    let cursor = match (string, takes) {
        (Some(name), Some(Type::Template)) => Cursor::in_file_name(text, offset, name),
        (Some(_), _) => Cursor::default(),
        _ if follows_bar || (tag == "filter" && follows_name) => {
            Cursor::new(word, [Wanted::Builtins(Category::Filter)])
        }
        (_, Some(choice @ Type::Choice(_))) => Cursor::new(word, [Wanted::words(choice.choices())]),
        _ if tag == "block" => Cursor::new(word, [Wanted::Names(Namespace::Block, &[Role::Defines])]),
        _ if tag.starts_with("end") || (tag == "for" && position == 0) => Cursor::default(),
        _ => {
            let mut cursor = Cursor::in_variable(text, offset, path);
            if !path.contains('.') {
                cursor.wanted.push(Wanted::words(keywords(tag, position).iter().copied()));
            }
            cursor
        }
    };

    if let [.., name, colon] = before
        && colon.is_operator(":")
        && let Some(filter) = CATALOGUE.find(Category::Filter, name.text)
    {
        return cursor.within(Some(filter), Active::Index(0));
    }
    // All that follows a loop's first word belongs to its second parameter, the list.
    let index = if tag == "for" { position.min(1) } else { position };
    cursor.within(builtin, Active::Index(index))
}
