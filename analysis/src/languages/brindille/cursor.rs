//! What can stand at the cursor, from the tokens of the tag that it is in.

use neutral_syntax::brindille::{CATALOGUE, Template};
use neutral_syntax::catalogue::{Builtin, Category, Type};
use neutral_syntax::parts::{Kind, SyntaxNode};

use super::data;
use crate::model::File;
use crate::model::cursor::{Active, Cursor, Wanted, is_name_character, word_at};
use crate::model::tokens::{Typed, tag_heads};

const KEYWORDS: [&str; 4] = ["if", "elseif", "else", "literal"];

/// Where the cursor is among a tag's parameters and filters.
#[derive(Default)]
struct Position<'a> {
    /// The parameter whose value it is in.
    parameter: Option<&'a str>,
    filter: Option<FilterPosition<'a>>,
    /// The parameters before it.
    given: Vec<String>,
}

#[derive(Clone, Copy, Default)]
struct FilterPosition<'a> {
    name: &'a str,
    /// How many `:` have followed the name.
    colons: usize,
}

impl<'a> Position<'a> {
    /// Only a tag that prints can have spaces inside a value.
    fn after(typed: &Typed<'a>, allows_spaces: bool) -> Position<'a> {
        let mut position = Position::default();
        for (index, token) in typed.tokens.iter().enumerate() {
            let previous = typed.tokens[..index].last();
            match (token.kind, token.text, &mut position.filter) {
                (Kind::Operator, "|", filter) => *filter = Some(FilterPosition::default()),
                (Kind::Function, name, Some(filter)) => filter.name = name,
                (Kind::Operator, ":", Some(filter)) => filter.colons += 1,
                (Kind::Operator, "=", _) if let Some(name) = previous.filter(|name| name.kind == Kind::Parameter) => {
                    position.given.push(name.text.to_owned());
                    position.parameter = Some(name.text);
                    position.filter = None;
                }
                (Kind::Operator, ..) | (Kind::Text, "{" | "}" | ";", _) => position.leave_value(),
                _ => {}
            }
            if typed.has_gap_after(index) && !allows_spaces {
                position.leave_value();
            }
        }
        position
    }

    fn leave_value(&mut self) {
        self.parameter = None;
        self.filter = None;
    }
}

/// All that follows the `{{:` or `{{#` of a built-in.
fn form(builtin: &Builtin) -> String {
    if let Some(usage) = builtin.usage {
        return usage["{{:".len()..].to_owned();
    }
    let mut form = builtin.name.to_owned();
    for parameter in builtin.parameters.iter().filter(|parameter| parameter.is_required) {
        form += &format!(" {0}=\"‹{0}›\"", parameter.name);
    }
    form += "}}";
    if builtin.category == Category::Section {
        form.extend(["‹›{{/", builtin.name, "}}"]);
    }
    form
}

/// The innermost block that is open at `offset`.
fn open_block(tree: &SyntaxNode, text: &str, offset: usize) -> Option<String> {
    let mut open = Vec::new();
    for head in tag_heads(tree, text, offset).into_iter().filter(|head| head.kind == Kind::Keyword) {
        if head.text.starts_with('/') {
            open.pop();
        } else if let Some(section) = head.text.strip_prefix('#') {
            open.push(section);
        } else if matches!(head.text, "if" | "literal") {
            open.push(head.text);
        }
    }
    open.pop().map(str::to_owned)
}

/// The category and the name in `:name` or `#name`.
fn called(head: &str) -> Option<(Category, &str)> {
    match head.split_at_checked(1)? {
        (":", name) => Some((Category::Function, name)),
        ("#", name) => Some((Category::Section, name)),
        _ => None,
    }
}

pub(super) fn at(file: File<Template>, offset: usize) -> Option<Cursor> {
    let text = file.text();
    let tree = file.syntax();
    let (opener, typed) = Typed::in_tag(&tree, text, offset, &["{{"])?;
    let head = typed.tokens.first().map_or("", |head| head.text);
    let is_print = head.starts_with(['$', '"', '\'']);
    if is_print || !typed.is_at_first_token() {
        let mut cursor = in_arguments(file, &typed, head, is_print)?;
        cursor.wanted.insert(0, Wanted::Items(data::of_rows(file, &cursor)));
        return Some(cursor);
    }
    let word = word_at(text, offset, is_name_character);
    let wanted = if let Some((category, _)) = called(head) {
        let rest_of_line = text[word.end()..].lines().next().unwrap_or_default();
        let has_parameters = rest_of_line.contains("}}") && !rest_of_line.starts_with("}}");
        if has_parameters { Wanted::Builtins(category) } else { Wanted::Forms(category, form) }
    } else if head.starts_with('/') {
        Wanted::Words(Vec::from_iter(open_block(&tree, text, opener.span.start())))
    } else {
        Wanted::words(KEYWORDS)
    };
    Some(Cursor::new(word, [wanted]))
}

fn in_arguments(file: File<Template>, typed: &Typed, head: &str, is_print: bool) -> Option<Cursor> {
    let (text, offset) = (file.text(), typed.offset);
    let after_head = &text[typed.tokens.first()?.span.end()..offset];
    let is_in_query = head == "#select" && !after_head.contains(';');
    if is_in_query && after_head.rfind('{') <= after_head.rfind('}') {
        return Some(data::in_sql(file, offset, after_head));
    }
    let builtin = called(head).and_then(|(category, name)| CATALOGUE.find(category, name));
    let position = Position::after(typed, is_print);
    let is_at_filter_name = position.filter.is_some_and(|filter| filter.colons == 0);
    let filter = match position.filter {
        Some(FilterPosition { name, colons: colons @ 1.. }) => {
            CATALOGUE.find(Category::Filter, name).map(|filter| (filter, colons))
        }
        _ => None,
    };
    let parameter = match filter {
        Some((filter, colons)) => filter.parameter_at(colons),
        None => position.parameter.and_then(|name| builtin?.parameter(name)),
    };

    let word = word_at(text, offset, is_name_character);
    let variable = typed.current().and_then(|token| token.text.strip_prefix('$'));
    let string = typed.current().and_then(|token| token.open_string());
    let cursor = if let Some(path) = variable {
        Cursor::in_variable(text, offset, path)
    } else if is_at_filter_name {
        Cursor::new(word, [Wanted::Builtins(Category::Filter)])
    } else if let Some(string) = string {
        match parameter.map(|parameter| parameter.takes) {
            Some(Type::Template | Type::File) => Cursor::in_file_name(text, offset, string),
            Some(Type::Sql) => data::in_sql(file, offset, string),
            Some(takes) => Cursor::new(word, [Wanted::words(takes.choices())]),
            None => Cursor::default(),
        }
    } else if parameter.is_some_and(|parameter| parameter.takes == Type::Flag) {
        Cursor::new(word, [Wanted::words(["true", "false"])])
    } else if position.parameter.is_some() || is_in_query {
        Cursor::default()
    } else {
        Cursor::new(word, builtin.map(|builtin| Wanted::Parameters(builtin, position.given)))
    };
    Some(match filter {
        Some((filter, colons)) => cursor.within(Some(filter), Active::Index(colons - 1)),
        None => cursor.within(builtin, Active::Name(position.parameter.unwrap_or_default().to_owned())),
    })
}
