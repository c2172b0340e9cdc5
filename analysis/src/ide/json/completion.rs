//! Completes the keys that an object lacks.

use neutral_syntax::Span;
use rustc_hash::FxHashSet;

use super::{JsonProject, variables};
use crate::base::json::{self, Entry, Outline};
use crate::model::answers::{Completion, CompletionKind, Piece};
use crate::model::json_files::ProjectJson;
use crate::model::json_formats::{self, Field, Form};

/// How a key's value starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Opening {
    Text,
    Object,
    List,
    /// A number or a truth value.
    Bare,
}

pub(crate) struct KeyOffer {
    pub(crate) key: String,
    pub(crate) kind: CompletionKind,
    pub(crate) opening: Opening,
    pub(crate) detail: String,
    /// Markdown.
    pub(crate) documentation: String,
}

impl KeyOffer {
    pub(crate) fn new(key: &str, kind: CompletionKind, opening: Opening, detail: String) -> KeyOffer {
        KeyOffer { key: key.to_owned(), kind, opening, detail, documentation: String::new() }
    }

    fn of_field(field: &Field) -> KeyOffer {
        let opening = match field.form {
            Form::Text | Form::Choice(_) => Opening::Text,
            Form::Switch | Form::Count => Opening::Bare,
            _ => Opening::Object,
        };
        let offer = KeyOffer::new(field.name, CompletionKind::Keyword, opening, String::new());
        KeyOffer { documentation: field.doc.to_owned(), ..offer }
    }
}

/// How much of an entry is there already.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Typed {
    NoQuote,
    FirstQuote,
    BothQuotes,
    Colon,
}

/// A cursor where a key can stand.
struct KeyCursor<'a> {
    /// The object's.
    path: &'a [String],
    siblings: Vec<&'a Entry>,
    /// What a completion replaces.
    span: Span,
    typed: Typed,
}

pub(crate) fn complete(project: &JsonProject, json: &ProjectJson, offset: usize) -> Vec<Completion> {
    let outline = &*json.outline;
    let Some(cursor) = KeyCursor::at(outline, offset) else { return Vec::new() };
    let fields = match json_formats::find(&json.fields(), cursor.path) {
        _ if cursor.path.is_empty() => json.fields(),
        Some(field) => field.inner().iter().collect(),
        None => Vec::new(),
    };
    let mut offers: Vec<KeyOffer> = fields.into_iter().map(KeyOffer::of_field).collect();
    offers.extend(variables::offers(project, json, cursor.path));
    for language in &project.languages {
        offers.extend(language.json_keys(project.cx, json, cursor.path));
    }
    let mut taken: FxHashSet<String> = cursor.siblings.iter().map(|entry| entry.name().to_owned()).collect();
    offers.retain(|offer| taken.insert(offer.key.clone()));

    let mut items: Vec<Completion> = offers.into_iter().map(|offer| cursor.item(outline, offer)).collect();
    let typed = outline.text(Span::new(cursor.span.start(), offset));
    items.sort_by_key(|item| !item.filter_text().starts_with(typed));
    items
}

impl<'a> KeyCursor<'a> {
    fn at(outline: &'a Outline, offset: usize) -> Option<KeyCursor<'a>> {
        let text = &*outline.source.text;
        if let Some(own) = outline.key_at(offset) {
            let (typed, end) = match text[own.key.end()..].strip_prefix('"') {
                Some(rest) if rest.trim_start().starts_with(':') => (Typed::Colon, own.key.end()),
                Some(_) => (Typed::BothQuotes, own.key.end()),
                None => (Typed::FirstQuote, offset),
            };
            let path = &own.path[..own.path.len() - 1];
            let siblings = outline.children(outline.value_at(path)?).filter(|entry| entry.key != own.key).collect();
            return Some(KeyCursor { path, siblings, span: Span::new(own.key.start(), end), typed });
        }
        let is_around = |value: Span| value.start() < offset && offset < value.end();
        let (path, object) = match outline.entries.iter().rfind(|entry| is_around(entry.value)) {
            Some(parent) => (&parent.path[..], parent.value),
            None if is_around(outline.root) => (&[][..], outline.root),
            None => return None,
        };
        let start = text[..offset].trim_end_matches(|last: char| last.is_alphanumeric() || last == '_').len();
        let before = text[..start].trim_end();
        let starts_line = text[before.len()..start].contains('\n');
        let can_start_entry = before.ends_with(['{', ',']) || (starts_line && !before.ends_with(':'));
        if !outline.is_object(object) || !can_start_entry {
            return None;
        }
        let siblings = outline.children(object).collect();
        Some(KeyCursor { path, siblings, span: Span::new(start, offset), typed: Typed::NoQuote })
    }

    fn item(&self, outline: &Outline, offer: KeyOffer) -> Completion {
        let key = json::escaped(&offer.key);
        let (open, close) = match offer.opening {
            Opening::Text => ("\"", "\""),
            Opening::Object => ("{", "}"),
            Opening::List => ("[", "]"),
            Opening::Bare => ("", ""),
        };
        let up_to_value =
            |quote: &str| vec![Piece::Text(format!("{quote}{key}\": {open}")), Piece::Placeholder(String::new())];
        let insert = match self.typed {
            // The quote that the editor has closed goes on to end the value. Neovim could not replace it.
            Typed::BothQuotes if offer.opening == Opening::Text => up_to_value(""),
            Typed::BothQuotes | Typed::Colon => vec![Piece::Text(key.clone())],
            Typed::FirstQuote | Typed::NoQuote => {
                let mut pieces = up_to_value(if self.typed == Typed::NoQuote { "\"" } else { "" });
                pieces.push(Piece::Text(format!("{close}{}", if self.lacks_comma_after(outline) { "," } else { "" })));
                pieces
            }
        };
        let item =
            Completion::new(offer.key, offer.kind, self.span).detail(offer.detail).documented(offer.documentation);
        let earlier_edit = self.missing_comma_before(outline).map(|at| (Span::at(at, 0), ",".to_owned()));
        Completion { insert, filter: Some(key), earlier_edit, ..item }
    }

    fn missing_comma_before(&self, outline: &Outline) -> Option<usize> {
        let end = self.siblings.iter().rfind(|entry| entry.value.end() < self.span.start())?.value.end();
        (!outline.text(Span::new(end, self.span.start())).contains(',')).then_some(end)
    }

    fn lacks_comma_after(&self, outline: &Outline) -> bool {
        let next = self.siblings.iter().find(|entry| entry.key.start() > self.span.end());
        next.is_some_and(|next| !outline.text(Span::new(self.span.end(), next.key.start())).contains(','))
    }
}
