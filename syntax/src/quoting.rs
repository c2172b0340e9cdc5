//! Users' text in messages.

const QUOTED_CHARACTERS: usize = 60;

/// The first characters, with `…` in place of the rest.
pub fn shortened(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or_else(|| text.to_owned(), |(cut, _)| format!("{}…", &text[..cut]))
}

/// On one line, and not too long.
pub fn quoted(text: &str) -> String {
    let line = text.trim().lines().next().unwrap_or_default();
    let end = line.char_indices().nth(QUOTED_CHARACTERS).map_or(line.len(), |(cut, _)| cut);
    format!("`{}{}`", &line[..end], if end < text.trim().len() { "…" } else { "" })
}
