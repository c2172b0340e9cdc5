//! The names under which a project's own pages send values, so that a request's key completes before anything reads it.

use super::likelihood::nearest_files;
use crate::model::cursor::is_name_character;
use crate::model::{File, Indexed};

/// What the tag of a form's field starts with, in HTML and in Brindille.
const FIELDS: [&str; 6] = ["<input", "<select", "<textarea", "<button", "{{:input", "{{:button"];
/// How far before its `name` the start of a tag is looked for.
const LONGEST_TAG: usize = 400;

/// Each key with a line about it. `part` is that of the request, such as `GET`.
pub(crate) fn keys_sent<L: Indexed>(file: File<L>, part: &str) -> Vec<(String, String)> {
    let mut found = Vec::new();
    if !matches!(part, "GET" | "POST") {
        return found;
    }
    let others = nearest_files(file, |_| true).into_iter().map(|(_, other)| other);
    for text in std::iter::once(file).chain(others).map(File::text) {
        for (equals, _) in text.match_indices('=') {
            let before = text[..equals].trim_end_matches(is_in_key);
            let word = &text[before.len()..equals];
            let is_in_query = before.ends_with(['?', '&']) || before.ends_with("&amp;");
            if part == "GET" && is_in_query && !word.is_empty() {
                found.push((word.to_owned(), "sent by a link".to_owned()));
            } else if word == "name" && is_in_field(before) {
                found.extend(quoted_key(&text[equals + 1..]).map(|key| (key.to_owned(), "sent by a form".to_owned())));
            }
        }
    }
    found
}

fn is_in_key(character: char) -> bool {
    is_name_character(character) || character == '-'
}

fn is_in_field(before: &str) -> bool {
    let near = &before[before.ceil_char_boundary(before.len().saturating_sub(LONGEST_TAG))..];
    let start = near.rfind('<').max(near.rfind("{{:"));
    start.is_some_and(|start| FIELDS.iter().any(|field| near[start..].starts_with(field)))
}

/// Of `"tags[]"` it is `tags`. A name that is computed has none.
fn quoted_key(value: &str) -> Option<&str> {
    let value = value.strip_prefix(['"', '\''])?;
    let (key, rest) = value.split_at(value.find(|character| !is_in_key(character))?);
    (!key.is_empty() && rest.starts_with(['"', '\'', '['])).then_some(key)
}
