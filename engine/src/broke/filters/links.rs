//! `urlize`.

use neutral_syntax::entities;

use super::text::percent_encoded;
use crate::broke::value::escape;
use crate::php::url;

/// A bare host with one of these endings is taken for an address.
const ENDINGS: [&str; 7] = [".com", ".edu", ".gov", ".int", ".mil", ".net", ".org"];

pub(super) fn urlize(text: &str, most: Option<usize>, escapes: bool) -> String {
    let shown = |text: &str| if escapes { escape(text) } else { text.to_owned() };
    let is_gap = |character: char| character.is_whitespace() || "<>\"'".contains(character);
    let mut out = String::with_capacity(text.len());
    for piece in text.split_inclusive(is_gap) {
        crate::meter::work(2);
        let word = without_punctuation(piece.trim_end_matches(is_gap));
        let Some((address, relation)) = target(word) else {
            out += &shown(piece);
            continue;
        };
        let place = neutral_syntax::Span::of(word, piece);
        let label = match most.filter(|&most| word.chars().count() > most) {
            Some(most) => word.chars().take(most.saturating_sub(1)).chain(['…']).collect(),
            None => word.to_owned(),
        };
        let (before, after) = (shown(&piece[..place.start()]), shown(&piece[place.end()..]));
        out += &format!(r#"{before}<a href="{}"{relation}>{}</a>{after}"#, escape(&address), shown(&label));
    }
    out
}

/// A closing bracket stays if the address opened it.
fn without_punctuation(word: &str) -> &str {
    let mut word = word.trim_start_matches(['(', '[']);
    let mut unopened = [('(', ')'), ('[', ']')]
        .map(|(open, close)| (close, word.matches(close).count().saturating_sub(word.matches(open).count())));
    while let Some(last) = word.chars().next_back() {
        match unopened.iter_mut().find(|(close, count)| *close == last && *count > 0) {
            Some((_, count)) => *count -= 1,
            None if ".,:;!".contains(last) => {}
            None => break,
        }
        word = &word[..word.len() - 1];
    }
    word
}

/// The address that a word stands for, and the `rel` of its link.
fn target(word: &str) -> Option<(String, &'static str)> {
    let lower = word.to_ascii_lowercase();
    let starts_with_name = |rest: &str| rest.starts_with(|first: char| first.is_alphanumeric() || first == '_');
    let host = lower.split('/').next().unwrap_or_default();
    let is_bare_host = starts_with_name(host)
        && !lower.starts_with("http")
        && !host.contains('@')
        && ENDINGS.iter().any(|ending| host.ends_with(ending));
    let scheme =
        if ["http://", "https://"].iter().any(|scheme| lower.strip_prefix(scheme).is_some_and(starts_with_name)) {
            ""
        } else if lower.starts_with("www.") || is_bare_host {
            "http://"
        } else {
            let (user, domain) = word.split_once('@').filter(|_| !word.contains(':'))?;
            let is_email =
                !user.is_empty() && !domain.contains('@') && domain.contains('.') && !domain.starts_with('.');
            return is_email.then(|| (format!("mailto:{word}"), ""));
        };
    let plain = url::decode_raw(entities::decode(word, |_| true).as_bytes());
    Some((
        scheme.to_owned() + &percent_encoded(&String::from_utf8_lossy(&plain), "!$&'()*+,;=:/?#[]@"),
        r#" rel="nofollow""#,
    ))
}
