//! Where the application's own files may name a key of the data. Code is only searched, never parsed.

use std::path::Path;

use neutral_syntax::Span;

use crate::base::context::Context;
use crate::base::{Place, json, words};
use crate::ide::likelihood::folders_between;
use crate::model::json_files::ProjectJson;

/// The first place in each file, the nearest to `from` first. A key below another counts only where that is too.
pub(super) fn mentions(cx: &Context, from: &Path, key: &str, parent: Option<&str>, own: &[ProjectJson]) -> Vec<Place> {
    let mut places = Vec::new();
    for path in cx.application_files().filter(|path| own.iter().all(|json| json.path() != *path)) {
        let Some(text) = cx.peek(path) else { continue };
        if !text.contains(key) || parent.is_some_and(|parent| words::count(&text, parent) == 0) {
            continue;
        }
        let is_json = path.extension().is_some_and(|extension| extension == "json");
        let span = if is_json { key_below(&text, key, parent.unwrap_or("data")) } else { naming(&text, key) };
        places.extend(span.map(|span| Place { path: path.clone(), span }));
    }
    places.sort_by_cached_key(|place| folders_between(from, &place.path));
    places
}

/// The application may merge any JSON into its schema.
fn key_below(text: &str, key: &str, parent: &str) -> Option<Span> {
    let mut entries = json::entries(text, 0).into_iter();
    entries.find(|entry| entry.name() == key && entry.path.iter().any(|above| above == parent)).map(|entry| entry.key)
}

/// `"key"`, `key=` and `key:` as an argument or a field, or a variable in a BIF.
fn naming(text: &str, key: &str) -> Option<Span> {
    let has_bifs = text.contains("{:");
    let is_naming = |start: usize| {
        let (before, after) = (&text[..start], &text[start + key.len()..]);
        let is_quoted = ['"', '\''].iter().any(|&quote| before.ends_with(quote) && after.starts_with(quote));
        let starts_an_entry = before.trim_end().ends_with(['(', '{', ',']);
        let gets_a_value = after.starts_with(['=', ':']) && !after[1..].starts_with(['=', ':']);
        // The application may render any of its files as a template.
        let is_in_bif = has_bifs && before.ends_with([';', '>']) && after.starts_with([':', '-']);
        is_quoted || (starts_an_entry && gets_a_value) || is_in_bif
    };
    text.match_indices(key).find(|&(start, _)| is_naming(start)).map(|(start, _)| Span::at(start, key.len()))
}
