//! Closing a delimiter, padding it, and typing over its closer.
//!
//! All goes by the text that a key has left, and nothing by who wrote it. So it comes out the same whether or not the
//! editor or a plugin has paired the braces.

use std::cmp::Ordering;

use neutral_syntax::Span;

use super::indentation::Line;
use super::scopes::Scopes;
use super::{Replacement, Typing};

/// In front of anything else, a delimiter is being put around text that is there. VS Code's `markup.json` has the same.
const CLOSED_BEFORE: &str = ";:.,=}])></|%#*\"'` \t\r\n";

/// `Greater` if more braces open than close.
fn balance(text: &str) -> Ordering {
    text.matches('{').count().cmp(&text.matches('}').count())
}

fn line_balance(text: &str, offset: usize) -> Ordering {
    let line = Line::at(text, offset);
    balance(&text[line.start..line.end])
}

/// What is missing of the closer, if the key has ended an opener.
pub(super) fn close(typing: &Typing, text: &str, since: Span) -> Option<Replacement> {
    let cursor = since.end();
    let (before, after) = (&text[..since.start()], &text[cursor..]);
    let &(opener, closer) = typing.delimiters.iter().find(|(opener, _)| before.ends_with(opener))?;
    // The typist has been quicker.
    if text[since].contains(closer) || text[since].contains(['}', '\n']) {
        return None;
    }
    let shorter = typing.delimiters.iter().find(|(other, _)| *other != opener && opener.starts_with(other));
    let missing = if let Some((_, shorter_closer)) = shorter {
        closer.strip_suffix(shorter_closer).filter(|_| after.starts_with(shorter_closer))?
    } else if after.starts_with(|next| !CLOSED_BEFORE.contains(next)) || before.ends_with("{{{") {
        return None;
    } else {
        let lacks_brace = [line_balance(text, cursor), balance(text)].map(|balance| balance == Ordering::Greater);
        let is_brace = closer.ends_with('}');
        let has_closer = after.lines().next().is_some_and(|rest| rest.contains(closer));
        let (all_but_last, last) = closer.split_at(closer.len() - 1);
        let follows_partner = after.starts_with(last) && !after.starts_with(closer);
        if has_closer && !follows_partner && !(is_brace && lacks_brace.contains(&true)) {
            return None;
        }
        let is_paired = after.starts_with(last) && !(is_brace && lacks_brace == [true, true]);
        if is_paired { all_but_last } else { closer }
    };
    (!missing.is_empty()).then(|| (Span::at(cursor, 0), missing.to_owned()))
}

/// The first space inside a pair is mirrored before its closer, as the formatter has it.
pub(super) fn pad(typing: &Typing, text: &str, since: Span) -> Option<Replacement> {
    let before = text[..since.start()].strip_suffix(' ')?;
    // In Neutral, the space follows the BIF's name.
    let is_in_head = |part: char| part.is_ascii_alphabetic() || "^!+&".contains(part);
    let before = before.strip_suffix(';').map_or(before, |head| head.trim_end_matches(is_in_head));
    let &(_, closer) = typing.delimiters.iter().find(|(opener, _)| before.ends_with(opener))?;
    let is_padded = !since.is_empty() && text[..since.end()].ends_with(char::is_whitespace);
    let is_wanted = closer.len() > 1 && text[since.end()..].starts_with(closer) && !is_padded;
    is_wanted.then(|| (Span::at(since.end(), 0), " ".to_owned()))
}

/// Takes away the closer after the cursor, if the one that was typed has left it with nothing to close.
pub(super) fn type_over(typing: &Typing, scopes: &Scopes, since: Span) -> Option<Replacement> {
    let text = scopes.text;
    let &(_, closer) = typing.delimiters.iter().find(|(_, closer)| text[..since.start()].ends_with(closer))?;
    let after = &text[since.end()..];
    let Some(rest) = after.trim_start().strip_prefix(closer) else {
        // The editor may have stepped over all of its own closer but the last brace.
        let is_left_over = closer.ends_with('}') && after.starts_with('}') && balance(text) == Ordering::Less;
        return is_left_over.then(|| (Span::at(since.end(), 1), String::new()));
    };
    let next = Span::at(text.len() - rest.len() - closer.len(), closer.len());
    let is_surplus = if scopes.has_nested_delimiters && closer.ends_with('}') {
        let is_stray = |stray: &Span| stray.end() >= next.end() && closer.ends_with(&text[*stray]);
        scopes.strays.iter().any(is_stray) || is_out_of_place(scopes, next)
    } else if closer.bytes().all(|sign| sign == b'}') {
        // Scripts and styles have such braces of their own.
        match balance(text) {
            Ordering::Less => true,
            Ordering::Equal => false,
            Ordering::Greater => {
                line_balance(text, since.end()) == Ordering::Less && !text[since.end()..next.start()].contains('\n')
            }
        }
    } else {
        true
    };
    is_surplus.then(|| (Span::new(since.end(), next.end()), String::new()))
}

/// A surplus closer seems to end a block that lacks its own. But a body that starts on a new line does not end within one.
fn is_out_of_place(scopes: &Scopes, closer: Span) -> bool {
    let mut closed = scopes.all.iter().filter(|scope| scope.closer.is_some_and(|own| own.end() == closer.end()));
    let Some(scope) = closed.next() else { return false };
    let opening_line = scopes.lines[scopes.line_of(scope.opener.end())];
    let starts_on_new_line =
        scopes.text[scope.opener.end()..opening_line.end.max(scope.opener.end())].trim().is_empty();
    starts_on_new_line && scopes.lines[scopes.line_of(closer.start())].first < closer.start()
}
