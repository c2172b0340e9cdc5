//! Fits the completions of any language to the text around the cursor.

use neutral_syntax::Span;

use crate::model::answers::{Completion, Piece};

/// What an insertion may end with that can be there already, because editors close brackets as they are opened.
/// The longest come first.
const ENDINGS: [&str; 6] = [" %}", "%}", "}}", "}", "=", "/"];

/// Takes items whose span is the whole word at the cursor, and whose insertion is written out to its end.
pub(crate) fn fit(mut items: Vec<Completion>, text: &str, offset: usize) -> Vec<Completion> {
    let is_on_a_name = items.iter().any(|item| item.label == text[item.span]);
    for item in &mut items {
        // What follows the cursor may be the page's own text, as in `{:tr` typed in front of `Hello`.
        if !is_on_a_name && !has_in_order(&item.label, &text[item.span]) {
            item.span = Span::new(item.span.start(), offset);
        }
        leave_out_ending(&mut item.insert, &text[item.span.end()..]);
    }
    // Neovim filters nothing if what was typed has no ASCII letter or digit, and inserts the first item.
    items.sort_by_key(|item| !item.filter_text().starts_with(&text[item.span.start()..offset]));
    items
}

/// Whether `name` has all the characters of `word`, so that none is lost if it replaces the word.
fn has_in_order(name: &str, word: &str) -> bool {
    let mut rest = name.chars();
    word.chars().all(|wanted| rest.any(|character| character == wanted))
}

fn leave_out_ending(insert: &mut [Piece], following: &str) {
    let Some(Piece::Text(last)) = insert.last_mut() else { return };
    if let Some(ending) = ENDINGS.iter().find(|ending| last.ends_with(*ending) && following.starts_with(*ending)) {
        last.truncate(last.len() - ending.len());
    }
}
