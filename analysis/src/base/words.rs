//! The words of a text in any language, as evidence of which names a project knows.

use memchr::{memchr_iter, memchr3_iter, memmem};
use neutral_syntax::Span;

fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

#[inline]
fn end_of_run(bytes: &[u8], mut at: usize, joiners: &[u8]) -> usize {
    while let Some(&byte) = bytes.get(at) {
        let joins = || joiners.contains(&byte) && bytes.get(at + 1).is_some_and(|&next| is_letter(next));
        if !is_letter(byte) && !joins() {
            break;
        }
        at += 1;
    }
    at
}

/// The runs of letters and digits, which go on past any one of `joiners`.
pub(crate) fn runs<'t>(text: &'t str, joiners: &'t [u8]) -> impl Iterator<Item = Span> + 't {
    let bytes = text.as_bytes();
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at + bytes[at..].iter().position(|&byte| is_letter(byte))?;
        at = end_of_run(bytes, start, joiners);
        Some(Span::new(start, at))
    })
}

/// The words that stand where a name is given to something: `name=`, `"name"`, `"a.name"`, `$$.name` or `AS name`.
/// They are not in order, and one may come twice.
pub(crate) fn given(text: &str) -> Vec<Span> {
    let mut words = words_beside_signs(text);
    words.retain(|&word| is_given(text, word));
    words
}

fn is_given(text: &str, word: Span) -> bool {
    let (before, after) = (&text.as_bytes()[..word.start()], &text.as_bytes()[word.end()..]);
    let rest = &after[after.iter().take_while(|&&byte| byte == b' ').count()..];
    let is_set = rest.starts_with(b"=") && !rest.starts_with(b"==");
    let is_quoted = matches!((before, after), ([.., b'"' | b'\'' | b'.'], [b'"' | b'\'' | b'.' | b'[', ..]));
    let is_column = before.ends_with(b"$$.") || before.ends_with(b" AS ") || before.ends_with(b" as ");
    (is_set || is_quoted || is_column) && can_be_misspelt(&text[word])
}

/// All the words that can be given ones. Most of a page is prose, and finding the signs is much quicker than reading it.
fn words_beside_signs(text: &str) -> Vec<Span> {
    let bytes = text.as_bytes();
    let after_signs = memchr3_iter(b'"', b'\'', b'.', bytes).map(|sign| sign + 1);
    // Without the second space, which may be the first of the next.
    let keywords = [" AS", " as"].into_iter().flat_map(|keyword| memmem::find_iter(bytes, keyword));
    let after_as = keywords.map(|at| at + " as ".len()).filter(|&start| bytes.get(start - 1) == Some(&b' '));
    let mut words = Vec::new();
    for start in after_signs.chain(after_as) {
        if bytes.get(start).is_some_and(|&first| is_letter(first)) {
            words.push(Span::new(start, end_of_run(bytes, start, b"-")));
        }
    }
    for sign in memchr_iter(b'=', bytes) {
        let before = text[..sign].trim_end_matches(' ');
        let mut start = before.len();
        while matches!(bytes[..start], [.., last] if is_letter(last))
            || (start < before.len() && matches!(bytes[..start], [.., last, b'-'] if is_letter(last)))
        {
            start -= 1;
        }
        words.push(Span::new(start, before.len()));
    }
    words
}

/// Shorter words and numbers are never compared with others.
pub(crate) fn can_be_misspelt(word: &str) -> bool {
    (3..100).contains(&word.len()) && !word.starts_with(|first: char| first.is_ascii_digit())
}

/// How often a word stands in a text by itself.
pub(crate) fn count(text: &str, word: &str) -> usize {
    let bytes = text.as_bytes();
    let stands_alone = |at: usize| {
        let before = at.checked_sub(1).map(|before| bytes[before]);
        !before.is_some_and(is_letter) && !bytes.get(at + word.len()).copied().is_some_and(is_letter)
    };
    text.match_indices(word).filter(|&(at, _)| stands_alone(at)).count()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_search_for_signs_misses_no_word() {
        const PIECES: [&str; 14] = ["name", "é", "-", " ", "=", "\"", "'", ".", "[", "$$", " as", " AS", "1", "x"];
        let mut random = fastrand::Rng::with_seed(1);
        let mut found = 0;
        for _ in 0..20_000 {
            let text: String = (0..10).map(|_| PIECES[random.usize(..PIECES.len())]).collect();
            let expected = Vec::from_iter(runs(&text, b"-").filter(|&word| is_given(&text, word)));
            assert!(BTreeSet::from_iter(given(&text)).iter().eq(&expected), "{text}");
            found += expected.len();
        }
        assert!(found > 1000, "{found}");
    }

    #[test]
    fn a_name_is_given_in_quotes_before_an_equals_sign_or_as_a_column() {
        let text = r#"some prose, ?page=2 {"first-name": "two words"} var="order.total" if left == $$.due AS année"#;
        let words = Vec::from_iter(BTreeSet::from_iter(given(text)).into_iter().map(|word| &text[word]));
        assert_eq!(words, ["page", "first-name", "var", "order", "total", "due", "année"]);
        assert_eq!(count("total subtotal a->total totals", "total"), 2);
    }
}
