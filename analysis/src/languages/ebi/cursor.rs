//! What can stand at the cursor, from the tokens of the tag, value or script that it is in.

use std::sync::Arc;

use neutral_syntax::Span;
use neutral_syntax::catalogue::{Builtin, Category};
use neutral_syntax::ebi::{self, CATALOGUE, META, Node, THIS, Template, each_node};
use neutral_syntax::parts::{Kind, SyntaxNode};

use super::facts::blocks_of;
use crate::base::Source;
use crate::languages::dialect::name_in_folders;
use crate::model::answers::{Completion, CompletionKind};
use crate::model::cursor::{Active, Cursor, Wanted, is_name_character, word_at};
use crate::model::tokens::{Token, Typed, nodes_before};
use crate::model::{File, Frontend, Indexed, Namespace, Role};

const WITH_EXPRESSION: [&str; 5] = ["x-if", "x-each", "x-with", "x-tag", "x-include"];

fn is_tag_character(part: char) -> bool {
    is_name_character(part) || "-.".contains(part)
}

fn form(builtin: &Builtin) -> String {
    builtin.usage.unwrap_or(builtin.name).to_owned()
}

fn span_of(node: &SyntaxNode) -> Span {
    node.text_range().into()
}

/// Whether the cursor is in a node, or behind one that lacks its `closer`.
fn is_open(node: &SyntaxNode, closer: char, text: &str, offset: usize) -> bool {
    let span = span_of(node);
    offset < span.end() || span.len() == 1 || !text[span].ends_with(closer)
}

/// An open quote swallows the tags below, and an open brace is only text. So what holds at the cursor is asked of a copy
/// of the file in which they are closed.
pub(super) fn at(file: File<Template>, offset: usize) -> Option<Cursor> {
    let closers = missing_closers(file, offset);
    if closers.is_empty() {
        return in_closed_text(file, offset);
    }
    let word_end = word_at(file.text(), offset, is_name_character).end();
    let text = [&file.text()[..word_end], &closers, &file.text()[word_end..]].concat();
    let source = Source::new(file.path().clone(), text.into(), file.source().encoding);
    let (document, _) = <Template as Indexed>::read(file.cx.settings, Arc::new(source));
    let mended = File { cx: file.cx, index: file.index, document: &document };
    let mut cursor = in_closed_text(mended, offset)?;
    if let Some(Wanted::Variables(path)) = cursor.wanted.first() {
        let item = |(name, detail): (String, String)| {
            Completion::new(name, CompletionKind::Variable, cursor.span).detail(detail)
        };
        let items = Template::variables(mended, cursor.span, path).into_iter().map(item).collect();
        cursor.wanted.insert(0, Wanted::Items(items));
    }
    Some(cursor)
}

/// What the value or the expression at the cursor lacks on its line.
fn missing_closers(file: File<Template>, offset: usize) -> String {
    let text = file.text();
    let rest_of_line = text[offset..].lines().next().unwrap_or_default();
    let last_end = text[..offset].trim_end_matches([' ', '\t']).len();
    for node in nodes_before(&file.syntax(), last_end) {
        let start = span_of(&node).start();
        if node.kind() == Kind::Unfinished {
            return "}".to_owned();
        } else if node.kind() != Kind::Value {
            continue;
        }
        let (quote, value) = text[start..offset].split_at(1);
        // The quote that seems to close it may be the one that opens a later value.
        let is_closed = value.contains(quote)
            || rest_of_line.contains(quote)
            || text[offset..span_of(&node).end().max(offset)]
                .strip_suffix(quote)
                .is_some_and(|rest| !rest.ends_with('='));
        if !is_closed {
            let braces = value.matches('{').count().saturating_sub(value.matches('}').count());
            let end_of_tag = if rest_of_line.contains('>') { "" } else { ">" };
            return "}".repeat(braces) + quote + end_of_tag;
        }
    }
    String::new()
}

fn in_closed_text(file: File<Template>, offset: usize) -> Option<Cursor> {
    let text = file.text();
    let tree = file.syntax();
    // What is unfinished ends at its last token, and the cursor may be some spaces further.
    let last_end = text[..offset].trim_end().len();
    for node in nodes_before(&tree, last_end) {
        let span = span_of(&node);
        let opener = text[span].chars().next()?;
        match (node.kind(), opener) {
            (Kind::Unfinished, _) if !text[last_end..offset].contains('\n') => {
                return in_expression(text, &node, span.start() + 1, offset);
            }
            (Kind::Tag, '{') if is_open(&node, '}', text, offset) => {
                return in_expression(text, &node, span.start() + 1, offset);
            }
            (Kind::Value, quote) if is_open(&node, quote, text, offset) => return in_value(file, &node, offset),
            (Kind::Tag, '<') if is_open(&node, '>', text, offset) => return Some(in_start_tag(file, &node, offset)),
            (Kind::Script, _) => return in_expression(text, &node, span_of(&node.first_child()?).end(), offset),
            _ => {}
        }
    }
    // With nothing after it yet, such a sign is plain text.
    match text[..offset].chars().next_back()? {
        '<' => Some(components(file, offset)),
        '{' => Some(names(text, offset, "")),
        _ => None,
    }
}

fn in_start_tag(file: File<Template>, tag: &SyntaxNode, offset: usize) -> Cursor {
    let text = file.text();
    let typed = Typed::of(tag, text, offset);
    let is_past_name = (0..typed.tokens.len()).any(|index| typed.has_gap_after(index));
    if !is_past_name {
        return components(file, offset);
    }
    let word = word_at(text, offset, is_tag_character);
    if text[word.end()..].starts_with('=') {
        Cursor::new(word, [Wanted::Builtins(Category::Attribute)])
    } else {
        Cursor::new(word, [Wanted::Forms(Category::Attribute, form)])
    }
}

fn components(file: File<Template>, offset: usize) -> Cursor {
    let others = file.project().filter(|other| *other != file);
    let names = others.map(|other| name_in_folders(other).replace('/', ".")).filter(|name| ebi::is_component(name));
    Cursor::new(
        word_at(file.text(), offset, is_tag_character),
        [Wanted::Names(Namespace::Component, &[Role::Defines]), Wanted::Words(names.collect())],
    )
}

fn in_value(file: File<Template>, value: &SyntaxNode, offset: usize) -> Option<Cursor> {
    let text = file.text();
    let quote = span_of(value).start();
    let before = Typed::of(&value.parent()?, text, quote);
    // A name that the parser gave no kind is one token with its `=`.
    let attribute = match before.tokens[..] {
        [.., name, equals] if equals.text == "=" => name.text,
        [.., name] => name.text.trim_end_matches('='),
        [] => "",
    };
    if WITH_EXPRESSION.contains(&attribute) {
        in_expression(text, value, quote + 1, offset)
    } else if attribute == "x-block" {
        Some(Cursor::new(word_at(text, offset, is_tag_character), [Wanted::Words(blocks(file, offset))]))
    } else if text.get(quote + 1..offset) == Some("{") {
        Some(names(text, offset, ""))
    } else {
        None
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
    let Some((_, nodes)) = last.and_then(|name| super::component(file, name)) else { return Vec::new() };
    blocks_of(nodes).into_iter().filter(|name| !name.text.is_empty()).map(|name| name.text.to_string()).collect()
}

/// For the expression that begins at `start` in a node.
fn in_expression(text: &str, node: &SyntaxNode, start: usize, offset: usize) -> Option<Cursor> {
    let mut typed = Typed::of(node, text, offset);
    typed.tokens.retain(|token| token.span.start() >= start);
    if typed.tokens.last().is_some_and(|last| last.open_string().is_some()) {
        return None;
    }
    let mut path_start = offset;
    for token in typed.tokens.iter().rev() {
        let is_in_path = token.text.chars().all(|part| is_name_character(part) || "@.".contains(part));
        if token.span.end() < path_start || !is_in_path {
            break;
        }
        path_start = token.span.start();
    }
    let cursor = names(text, offset, &text[path_start..offset]);
    Some(match open_call(&typed.tokens) {
        Some(call) => cursor.within(CATALOGUE.find(Category::Function, call.name), Active::Index(call.commas)),
        None => cursor,
    })
}

/// The variables and functions that can go on from `path`.
fn names(text: &str, offset: usize, path: &str) -> Cursor {
    let from_root = match path.strip_prefix('@') {
        Some(name) => format!("{META}.{name}"),
        None => path.strip_prefix(&format!("{THIS}.")).unwrap_or(path).to_owned(),
    };
    let mut cursor = Cursor::in_variable(text, offset, &from_root);
    if !path.contains(['.', '@']) {
        cursor.wanted.push(Wanted::Builtins(Category::Function));
    }
    cursor
}

/// A bracket that is not closed yet.
struct Bracket<'a> {
    /// The function that it calls, if any.
    name: &'a str,
    commas: usize,
}

/// The innermost call that is open after these tokens.
fn open_call<'a>(tokens: &[Token<'a>]) -> Option<Bracket<'a>> {
    let mut open: Vec<Bracket> = Vec::new();
    for (index, token) in tokens.iter().enumerate().filter(|(_, token)| token.kind == Kind::Operator) {
        match token.text {
            "(" | "[" | "{" => {
                let function = tokens[..index].last().filter(|previous| previous.kind == Kind::Function);
                open.push(Bracket { name: function.map_or("", |function| function.text), commas: 0 });
            }
            ")" | "]" | "}" => {
                open.pop();
            }
            "," if let Some(innermost) = open.last_mut() => innermost.commas += 1,
            _ => {}
        }
    }
    open.into_iter().rfind(|bracket| !bracket.name.is_empty())
}
