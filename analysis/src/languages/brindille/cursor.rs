//! What can stand at the cursor. It reads the text, because a tag that is being typed has no tree yet.

use neutral_syntax::brindille::{CATALOGUE, Template};
use neutral_syntax::catalogue::{Builtin, Category, Type};

use crate::model::File;
use crate::model::cursor::{Active, Cursor, Wanted, code_before, is_name_character, leading_name, word_at};

/// The end of what has been typed of a tag.
#[derive(Default)]
struct Tail<'a> {
    /// The parameter whose value it is in.
    parameter: Option<&'a str>,
    /// The filter whose name or arguments it is in, and how many `:` have followed that.
    filter: Option<(&'a str, usize)>,
    /// The operand, filter name or parameter name so far, with its quote or `$`.
    word: &'a str,
    is_in_string: bool,
    given: Vec<String>,
}

fn read_tail(typed: &str, splits_at_spaces: bool) -> Tail<'_> {
    let (mut tail, mut start, mut quote) = (Tail::default(), 0, None);
    let mut characters = typed.char_indices();
    while let Some((at, character)) = characters.next() {
        let word = typed[start..at].trim();
        match (quote, character) {
            (Some(_), '\\') => drop(characters.next()),
            (Some(open), _) => quote = Some(open).filter(|&open| open != character),
            (None, '"' | '\'') => quote = Some(character),
            (None, '|') if !typed[at + 1..].starts_with('|') && !typed[..at].ends_with('|') => {
                (tail.filter, start) = (Some(("", 0)), at + 1)
            }
            (None, ':') if let Some((name, count)) = tail.filter => {
                (tail.filter, start) = (Some((if count == 0 { word } else { name }, count + 1)), at + 1);
            }
            (None, '=') if !word.is_empty() && tail.parameter.is_none() => {
                tail.given.push(word.to_owned());
                (tail.parameter, tail.filter, start) = (Some(word), None, at + 1);
            }
            (None, _) if (character.is_whitespace() && splits_at_spaces) || "{}!&|=<>".contains(character) => {
                (tail.parameter, tail.filter, start) = (None, None, at + character.len_utf8());
            }
            _ => {}
        }
    }
    Tail { word: typed[start..].trim_start(), is_in_string: quote.is_some(), ..tail }
}

fn form(builtin: &Builtin) -> String {
    let required = builtin.parameters.iter().filter(|parameter| parameter.is_required);
    let parameters: String = required.map(|parameter| format!(" {0}=\"‹{0}›\"", parameter.name)).collect();
    let end =
        if builtin.category == Category::Section { format!("‹›{{{{/{}}}}}", builtin.name) } else { String::new() };
    builtin.usage.map_or(format!("{}{parameters}}}}}{end}", builtin.name), |usage| usage[3..].to_owned())
}

/// The innermost block that is open at the end of `text`.
fn open_block(text: &str) -> Option<&str> {
    let mut open = Vec::new();
    for tag in text.split("{{").skip(1).map(str::trim_start) {
        let name = tag.get(1..).map(leading_name);
        match tag.as_bytes() {
            [b'#', ..] => open.extend(name),
            [b'i', b'f', ..] => open.push("if"),
            [b'/', ..] => drop(open.pop()),
            _ => {}
        }
    }
    open.pop()
}

pub(super) fn at(file: File<Template>, offset: usize) -> Option<Cursor> {
    let text = file.text();
    let opener = text[..offset].rfind("{{")?;
    let typed = Some(text[opener + 2..offset].trim_start()).filter(|typed| !typed.contains("}}"))?;
    let (sigil, rest) = typed.split_at(usize::from(typed.starts_with([':', '#', '/'])));
    let (name, arguments) = rest.split_at(leading_name(rest).len());
    let (span, category) =
        (word_at(text, offset, is_name_character), if sigil == ":" { Category::Function } else { Category::Section });
    if arguments.is_empty() {
        let after = &text[span.end()..];
        let wanted = match sigil {
            "/" => Wanted::Words(Vec::from_iter(open_block(&code_before(file, opener)).map(str::to_owned))),
            "" => Wanted::Words(["if", "elseif", "else", "literal"].map(str::to_owned).into()),
            _ if after.starts_with("}}") => Wanted::Forms(category, form),
            _ if after.lines().next().is_some_and(|line| line.contains("}}")) => Wanted::Builtins(category),
            _ => Wanted::Forms(category, form),
        };
        return Some(Cursor::new(span, [wanted]));
    }
    let builtin = CATALOGUE.find(category, name).filter(|_| !sigil.is_empty());
    let is_in_query = name == "select" && !arguments.contains(';');
    let arguments = if is_in_query {
        arguments.rsplit_once('{')?.1
    } else {
        arguments.rsplit_once(';').filter(|_| name == "select").map_or(arguments, |(_, rest)| rest)
    };
    let tail = read_tail(arguments, !name.is_empty());
    let filter = tail.filter.and_then(|(name, count)| Some((CATALOGUE.find(Category::Filter, name)?, count)));
    let parameter = match filter {
        Some((filter, count)) => filter.parameter_at(count),
        None => tail.parameter.and_then(|name| builtin?.parameter(name)),
    };
    let cursor = match (tail.word.strip_prefix('$'), parameter.map(|parameter| parameter.takes)) {
        (Some(path), _) => Cursor::in_variable(text, offset, path),
        _ if tail.filter.is_some_and(|(_, count)| count == 0) => {
            Cursor::new(span, [Wanted::Builtins(Category::Filter)])
        }
        (_, Some(Type::Template | Type::File)) if tail.is_in_string => {
            Cursor::in_file_name(text, offset, tail.word.trim_start_matches(['"', '\'']))
        }
        (_, Some(takes)) if tail.is_in_string => {
            Cursor::new(span, [Wanted::Words(takes.choices().map(str::to_owned).collect())])
        }
        _ if tail.is_in_string || tail.parameter.is_some() || is_in_query => Cursor::default(),
        _ => Cursor::new(span, builtin.map(|builtin| Wanted::Parameters(builtin, tail.given))),
    };
    Some(match filter {
        Some((filter, count)) => cursor.within(Some(filter), Active::Index(count - 1)),
        None => cursor.within(builtin, Active::Name(tail.parameter.unwrap_or_default().to_owned())),
    })
}
