//! Where the application's own files may name a key of the data. They are only searched, never parsed.

use std::path::Path;

use neutral_syntax::Span;

use crate::base::context::Context;
use crate::base::{Place, words};
use crate::ide::likelihood::folders_between;
use crate::model::json_files::ProjectJson;

/// The first place in each file, the nearest to `from` first. A key below another counts only where that is too.
pub(super) fn mentions(cx: &Context, from: &Path, key: &str, parent: Option<&str>, own: &[ProjectJson]) -> Vec<Place> {
    let mut places = Vec::new();
    for path in cx.application_files().filter(|path| own.iter().all(|json| json.path() != *path)) {
        let Some(text) = cx.peek(path) else { continue };
        if let Some(span) = naming(&text, key)
            && parent.is_none_or(|parent| words::count(&text, parent) > 0)
        {
            places.push(Place { path: path.clone(), span });
        }
    }
    places.sort_by_cached_key(|place| folders_between(from, &place.path));
    places
}

/// `"key"`, or `key=` and `key:` as an argument or a field.
fn naming(text: &str, key: &str) -> Option<Span> {
    let is_naming = |start: usize| {
        let (before, after) = (&text[..start], &text[start + key.len()..]);
        let is_quoted = ['"', '\''].iter().any(|&quote| before.ends_with(quote) && after.starts_with(quote));
        let starts_an_entry = before.trim_end().ends_with(['(', '{', ',']);
        let gets_a_value = after.starts_with(['=', ':']) && !after[1..].starts_with(['=', ':']);
        is_quoted || (starts_an_entry && gets_a_value)
    };
    text.match_indices(key).find(|&(start, _)| is_naming(start)).map(|(start, _)| Span::at(start, key.len()))
}
